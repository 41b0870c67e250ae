//! Arrays, code that changes itself, and the I/O region.

use hamblin_isa::{Trap, io};
use hamblin_sim::Settings;

use crate::harness::{LIMIT, MACHINE, assemble, run, run_on};

fn describe(base: u32, bytes: u32) -> String {
    format!("lit {} / describe a255", bytes << 16 | base)
}

#[test]
fn words_are_little_endian_and_bytes_are_unsigned() {
    let array = describe(4096, 12);
    let end = run(&format!(
        "{array} / lit 0x80FF0201 / lit 1 / store a255 / lit 4 / loadb a255 / lit 7 / loadb a255
         lit 0x1AB / lit 5 / storeb a255 / lit 1 / load a255 / lit 2 / load a255 / halt"
    ));
    assert_eq!(end.stack, [1, 0x80, 0x80FF_AB01_u32 as i32, 0]);
    let end = run(&format!(
        "{array} / lit 2 / set g9 / lit 11 / save / lit -1 / store g9, a255 / lit 3 / storeb r0, a255
         load g9, a255 / loadb r0, a255 / halt"
    ));
    assert_eq!(end.stack, [0x03FF_FFFF, 3]);
}

#[test]
fn two_and_four_bytes_move_at_any_address() {
    for (base, at) in (4096..4100).flat_map(|base| (1..5).map(move |at| (base, at))) {
        let end = run(&format!(
            "{} / lit {at} / set g0 / lit 0x7182F3C4 / store32 g0, a255 / load32 g0, a255
             load16 g0, a255 / load16s g0, a255 / lit {at} + 2 / load16s a255
             lit 0x1111A5B6 / lit {at} + 1 / store16 a255
             lit {at} - 1 / load32 a255 / lit {at} + 1 / load32 a255 / halt",
            describe(base, 12)
        ));
        let changed = [0xA5B6_C400_u32 as i32, 0x0071_A5B6];
        assert_eq!(end.stack[..4], [0x7182_F3C4, 0xF3C4, -0x0C3C, 0x7182]);
        assert_eq!(end.stack[4..], changed);
    }
    for (name, bytes) in [("load16", 2), ("load32", 4)] {
        for length in 0..6 {
            let end = run(&format!(
                "{} / lit 0 / {name} a255 / halt",
                describe(4096, length)
            ));
            assert_eq!(end.result().err(), (length < bytes).then_some(Trap::Bounds));
        }
    }
}

#[test]
fn every_access_checks_its_index() {
    for index in [
        0,
        2,
        3,
        8,
        9,
        10,
        11,
        12,
        -1,
        1 << 14,
        1 << 16,
        1 << 30,
        i32::MIN,
        i32::MAX,
    ] {
        let sized = [
            ("load16", 11),
            ("load16s", 11),
            ("store16", 11),
            ("load32", 9),
            ("store32", 9),
        ];
        for (name, length) in [("load", 3), ("store", 3), ("loadb", 12), ("storeb", 12)]
            .into_iter()
            .chain(sized)
        {
            for access in [format!("get g0 / {name} a255"), format!("{name} g0, a255")] {
                let text = format!(
                    "{} / lit {index} / set g0 / lit 0 / {access} / halt",
                    describe(4096, 12)
                );
                let expected = (!(0..length).contains(&index)).then_some(Trap::Bounds);
                assert_eq!(run(&text).result().err(), expected, "{text}");
            }
        }
    }
    assert_eq!(run("lit 0 / loadb a7").result(), Err(Trap::Bounds));
}

#[test]
fn arrays_lie_in_memory_and_words_are_aligned() {
    let size = MACHINE.memory_bytes;
    let result =
        |base, bytes, then| run(&format!("{} / {then} / halt", describe(base, bytes))).result();
    assert_eq!(result(size - 4, 4, "lit 0 / load a255"), Ok(vec![0]));
    assert_eq!(result(size - 4, 5, "nop"), Err(Trap::BadAddress));
    assert_eq!(result(0xFFFF, 0xFFFF, "nop"), Err(Trap::BadAddress));
    assert_eq!(result(4097, 8, "lit 0 / loadb a255"), Ok(vec![0]));
    assert_eq!(result(4097, 8, "lit 0 / load a255"), Err(Trap::BadAddress));
    assert_eq!(
        result(4098, 8, "lit 0 / dup / store a255"),
        Err(Trap::BadAddress)
    );
    assert_eq!(result(4097, 8, "lit 2 / load a255"), Err(Trap::Bounds));
}

#[test]
fn a_word_is_in_bounds_if_its_first_byte_is() {
    let load = |index| {
        run(&format!(
            "{} / lit {index} / load a255 / halt",
            describe(4096, 5)
        ))
    };
    assert_eq!(load(1).result(), Ok(vec![0]));
    assert_eq!(load(2).result(), Err(Trap::Bounds));
}

#[test]
fn only_the_instruction_after_a_store_misses_it() {
    let patch = |code: &str| {
        run(&format!(
            "{} / lit 9 / lit here + 1 / storeb a255 / {code} / halt",
            describe(0, 256)
        ))
        .stack
    };
    assert_eq!(patch("here: lit 100"), [100]);
    assert_eq!(patch("nop / here: lit 100"), [9]);
    assert_eq!(patch("here: lit 0x10000064"), [0x1000_0009]);
}

#[test]
fn a_loop_sees_each_change_to_its_own_code() {
    let end = run(&format!(
        "{} / lit 0 / lit 100 / lit 0 / do out
         turn: add 100 / get r0 / lit turn + 1 / storeb a255 / loop turn / out: halt",
        describe(0, 256)
    ));
    assert_eq!(end.stack, [100 + (0..99).sum::<i32>()]);
}

#[test]
fn the_registers_of_the_io_region() {
    let (console, leds, buttons) = (io::CONSOLE, io::LEDS, io::BUTTONS);
    let text = format!(
        "in {console} / lit {console} / in / in {console} / lit 0x141 / out {console}
         lit 0x1C3 / lit {leds} / out / in {leds} / lit 0 / out {buttons} / in {buttons} / halt"
    );
    let end = run_on(&MACHINE, &assemble(&text), b"x\xFF", LIMIT);
    assert_eq!(end.stack, [120, 255, -1, 0xC3, 0xA5]);
    assert_eq!((end.output, end.leds), (b"A".to_vec(), 0xC3));
    assert_eq!(
        run(&format!("nop / nop / in {} / halt", io::CYCLES)).stack,
        [3]
    );
    for address in [
        0,
        4,
        -1,
        -2,
        io::CAUSE,
        io::DEPTHS,
        io::SYSTEM,
        i32::MIN,
        i32::MAX - 3,
    ] {
        for name in ["in", "out"] {
            let end = run(&format!("lit 1 / lit {address} / {name}"));
            assert_eq!(
                (end.result(), end.stack),
                (Err(Trap::BadAddress), vec![1, address])
            );
        }
    }
}

#[test]
fn a_serial_line_takes_a_byte_in_each_frame() {
    let board = Settings::new(MACHINE.memory_bytes, true, Some(8));
    let cycles = |text: &str| run_on(&board, &assemble(text), b"", LIMIT).cycles;
    let forms = ["lit 1 / out -4 / ", "lit 1 / lit -4 / out / "];
    for (a, b) in forms.into_iter().flat_map(|a| forms.map(|b| (a, b))) {
        let once = cycles(&format!("{a} halt"));
        assert_eq!(once, run(&format!("{a} halt")).cycles);
        assert_eq!(
            cycles(&format!("{a} {b} {a} halt")),
            once + 2 * (10 * 8 + 1)
        );
    }
}
