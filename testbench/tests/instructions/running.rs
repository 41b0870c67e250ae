//! Cycle counts, limits, slices and copies of an engine.

use std::sync::Arc;

use hamblin_isa::{Binary, Op, divide_steps};
use hamblin_sim::rtl::Rtl;
use hamblin_sim::{Engine, LoadError, MemoryConsole, Model, Settings, Status};
use rand::rngs::SmallRng;
use rand::{Rng, SeedableRng};

use crate::harness::{End, LIMIT, MACHINE, assemble, run, run_on};

/// Recursion, division, a store and output, which ends in a trap.
const BUSY: &str = "lit 0x00401000 / describe a0 / lit 6 / call fib / dup / out -4 / lit 0 / div
    fib: jlt.keep 2, done / dup / dup / mod 5 / store a0 / dup / add -1 / call fib / swap / add -2
    call fib / add / done: ret r0";

#[test]
fn a_division_takes_its_steps() {
    let row = Op::Binary(Binary::Div).rows()[0];
    for (a, b) in [(0, 1), (15, 3), (16, 3), (-17, 3), (i32::MAX, 1), (1, -1)] {
        let cycles = |then: &str| run(&format!("lit {a} / lit {b} / {then} halt")).cycles;
        let expected = u32::from(row.cycles) + divide_steps(a, b);
        assert_eq!(cycles("div / ") - cycles(""), expected.into());
    }
}

#[test]
fn a_run_stops_at_exactly_its_limit() {
    let program = assemble(BUSY);
    let whole = run(BUSY);
    assert!(whole.cycles > 300 && whole.result().is_err());
    for limit in 0..=whole.cycles {
        let end = run_on(&MACHINE, &program, b"", limit);
        assert_eq!((end.status, end.cycles), (Status::Running, limit));
    }
    assert_eq!(run_on(&MACHINE, &program, b"", whole.cycles + 1), whole);
}

#[test]
fn slices_and_copies_change_nothing() {
    let text = BUSY.replace("lit 6", "lit 12");
    for slice in [1, 7, 129, 200, 1000] {
        let mut console = MemoryConsole::default();
        let mut model = Model::new(&MACHINE, &assemble(&text)).unwrap();
        while model.run(&mut console, model.cycles() + slice) == Status::Running {
            model = model.clone();
        }
        assert_eq!(End::of(&model, &console), run(&text));
    }
}

#[test]
fn a_run_to_an_address_stops_at_each_visit() {
    let program = assemble(BUSY);
    let mut total = 0;
    for address in 0..program.len() {
        let stops: Arc<[bool]> = (0..program.len()).map(|it| it == address).collect();
        let visits = |engine: &mut dyn Engine| {
            let mut console = MemoryConsole::default();
            let next = || {
                engine
                    .run_to(&mut console, LIMIT, &stops)
                    .then(|| engine.cycles())
            };
            Vec::from_iter(std::iter::from_fn(next))
        };
        let expected = visits(&mut Rtl::new(&MACHINE, &program).unwrap());
        assert_eq!(
            visits(&mut Model::new(&MACHINE, &program).unwrap()),
            expected
        );
        total += expected.len() as u64;
    }
    assert_eq!(total, run(BUSY).instructions);
}

#[test]
fn a_program_that_outgrows_the_cache_of_traces_still_runs() {
    // Each turn of the outer loop runs the same long body at a greater depth.
    let body = "addw 1 / ".repeat(2000);
    let text =
        format!("lit 0 / lit 200 / lit 0 / do out / turn: {body} dup / loop turn / out: halt");
    let mut model = Model::new(&MACHINE, &assemble(&text)).unwrap();
    assert_eq!(
        model.run(&mut MemoryConsole::default(), LIMIT),
        Status::Halted
    );
    assert_eq!(
        model.stack()[..200],
        Vec::from_iter((1..=200).map(|turn| 2000 * turn))
    );
}

#[test]
fn loops_that_rewrite_themselves_at_random_agree() {
    const CODE: [&str; 8] = [
        "addw 77",
        "xor 5",
        "neg",
        "nop",
        "invert",
        "shl 1",
        "lit 0x04030403 / xor",
        "addw r0",
    ];
    let mut random = SmallRng::seed_from_u64(1);
    let mut long_runs = 0;
    for _ in 0..300 {
        let mut text =
            "lit 0x00FF0000 / describe a0 / lit 1 / lit 40 / lit 0 / do turn / turn: nop"
                .to_owned();
        for _ in 0..8 {
            let byte = assemble(CODE[random.random_range(2..5)])[0];
            text += &match random.random_range(0..12) {
                choice @ 0..8 => format!(" / {}", CODE[choice]),
                _ => format!(
                    " / lit {byte} / lit turn + {} / storeb a0",
                    random.random_range(0..24)
                ),
            };
        }
        let end = run_on(
            &MACHINE,
            &assemble(&(text + " / loop turn / halt")),
            b"",
            3000,
        );
        long_runs += usize::from(end.cycles > 500);
    }
    assert!(
        long_runs > 50,
        "only {long_runs} programs survived their changes"
    );
}

#[test]
fn both_engines_refuse_the_same() {
    let refusal = |memory_bytes, program: &[u8]| {
        let settings = Settings::new(memory_bytes, true, None);
        let refusal = Model::new(&settings, program).err();
        assert_eq!(refusal, Rtl::new(&settings, program).err());
        refusal
    };
    for size in [0, 4, 1028, 65 << 10, u32::MAX] {
        assert!(matches!(refusal(size, &[]), Some(LoadError::Settings(_))));
    }
    assert_eq!(refusal(3072, &[3; 3072]), None);
    let (needed, available) = (3073, 3072);
    assert_eq!(
        refusal(available, &vec![3; needed]),
        Some(LoadError::TooLarge { needed, available })
    );
}

#[test]
#[should_panic = "there is no g128"]
fn the_model_has_no_global_past_the_last() {
    Model::new(&MACHINE, &[]).unwrap().global(128);
}

#[test]
#[should_panic = "there is no g128"]
fn the_hardware_has_no_global_past_the_last() {
    Rtl::new(&MACHINE, &[]).unwrap().global(128);
}
