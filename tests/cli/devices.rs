//! Pins, time and interrupts, and the stimulus that drives them.

use crate::common::{Folder, hamblin, hamblin_with};

const HEADER: &str =
    "$timescale 1 us $end $scope module top $end $var wire 1 a pin3 $end $var wire 1 b D0 $end
$var wire 1 c irq2 $end $var wire 1 d button1 $end $upscope $end $enddefinitions $end\n";

/// What a command prints, which is the same on both engines, with and without `-O`.
fn printed(arguments: &[&str]) -> String {
    let ways: [&[&str]; 4] = [
        &[],
        &["-O"],
        &["--engine", "rtl"],
        &["-O", "--engine", "rtl"],
    ];
    let all = ways.map(|way| hamblin(&[arguments, way].concat()).ok());
    assert!(all.iter().all(|it| *it == all[0]), "{all:?}");
    all[0].trim_end().to_owned()
}

#[test]
fn each_word_does_what_it_says() {
    for (source, result) in [
        (
            "3 pin@ 3 output 0 3 pin! 1 us 3 pin@ 3 input clock-hz",
            "1 0 24000000",
        ),
        (
            "8 0 do i output i 2 and i pin! loop 1 us pins@ 255 and",
            "204",
        ),
        (
            "4 output 5 output 16 pins! 1 us 4 pin@ 5 pin@ 5 input 1 us 5 pin@",
            "1 0 1",
        ),
        (
            "0 value n : tick n 1+ to n ; 1000 every tick begin sleep n 5 = until n",
            "5",
        ),
        (
            "0 value n : tick n 1+ to n ; 100 every tick mask 1050 0 do loop 0 n unmask 20 us 0 every tick n 20 >",
            "0 0 -1",
        ),
        (
            "0 value n : tick n 1+ to n ; 240 every tick 1005 us 0 every tick 1 ms n",
            "100",
        ),
        (
            ": rescue ( kind -- ) drop 42 . ; on-trap rescue 1 0 div",
            "42",
        ),
        (
            "0 value n : again-from ( kind -- ) . n 1+ to n n 3 < if on-trap again-from n 1 and 0= 1 0 div 2drop then ; on-trap again-from 1 2 0x7FFFFFFF +",
            "2 3 3",
        ),
        (
            "7 value ms  : mask 2 ;  : every 3 ;  ms mask every",
            "7 2 3",
        ),
        ("key? key", "-1 -1"),
    ] {
        assert_eq!(printed(&["eval", source]), result, "{source}");
    }
}

#[test]
fn a_constant_pin_is_one_instruction() {
    let listed = hamblin(&["asm", "-e", "5 constant led  led pin@ 7 pin!"]).ok();
    assert_eq!(
        Vec::from_iter(listed.split_whitespace()).join(" "),
        "in.dev 5 ; pin@ out.dev 7 ; pin! halt"
    );
}

#[test]
fn one_image_keeps_time_on_every_board() {
    let folder = Folder::new();
    folder
        .hamblin(&["asm", "-e", "1003 ms 250 us clock-hz", "-o", "wait.img"])
        .ok();
    for board in ["hx8k", "tangnano9k"] {
        let report = folder
            .hamblin(&["run", "wait.img", "--json", "--board", board])
            .succeeds()
            .json();
        let late =
            report["cycles"].as_f64().unwrap() - 1.003_25 * report["stack"][0].as_f64().unwrap();
        assert!((0.0..200.0).contains(&late), "{board}: {late}");
    }
}

#[test]
fn a_word_that_is_misused_is_refused_with_its_place() {
    for (source, words) in [
        ("32 pin@", &["there is no pin 32", "0 to 31"][..]),
        (": h ; 4 on-irq h", &["no interrupt line 4"]),
        ("1.5 3 pin!", &["`pin!` cannot be a real"]),
        (": h 1 ; 9 every h", &["must be ( -- )", "leaves 1"]),
        (": h ; on-trap h", &["must be ( kind -- )"]),
        ("9 every dup", &["`dup` is not one"]),
        ("9 every", &["needs a name"]),
        (": h drop on-trap h ;", &["needs a stack comment"]),
        ("3 pin@ constant c", &["known before the program runs"]),
    ] {
        hamblin(&["eval", source]).fails(1, words);
    }
    hamblin(&["eval", "--board", "icebreaker", "24 output"])
        .fails(1, &["no pin 24", "1:4", "0 to 23"]);
    hamblin(&["verilog", "-e", "0 output"]).fails(1, &["no pin 0", "--mcu"]);
    hamblin(&["eval", "--board", "icebreaker", "24 value p p output"])
        .fails(3, &["bad-address", "no such pin"]);
    hamblin(&["eval", "32 value p p pin@"]).fails(3, &["domain", "0 to 31"]);
    hamblin(&["eval", "-1 ms"]).fails(3, &["cannot be negative"]);
}

#[test]
fn the_new_words_are_still_variables_in_a_formula() {
    assert_eq!(
        hamblin(&["convert", "--from", "rpn", "--to", "infix", "input ms *"]).ok(),
        "input * ms\n"
    );
    assert_eq!(
        hamblin(&["eval", "--infix", "--set", "mask=3", "mask + 1"]).ok(),
        "4\n"
    );
}

#[test]
fn the_example_programs_answer_their_stimuli() {
    for (name, result) in [
        ("thermostat", "++--trap 3, ++--"),
        ("debounce", "3"),
        ("encoder", "7"),
    ] {
        let [program, stimulus] = ["rpn", "vcd"].map(|kind| format!("programs/{name}.{kind}"));
        assert_eq!(printed(&["run", &program, "--stimulus", &stimulus]), result);
    }
}

#[test]
fn a_stimulus_drives_inputs_by_name_and_at_its_own_times() {
    let folder = Folder::new();
    let file = folder.file(
        "in.vcd",
        format!("{HEADER}#0 0a 0b 0c 0d #100 1a #200 1c 1d #201 0c #300 zb"),
    );
    let source = ": when cycles 24 div . ;  : line when buttons . 2 us ;  3 on-rise when  9 on-rise when  2 on-irq line  400 us";
    assert_eq!(
        printed(&["eval", source, "--stimulus", &file, "--connect", "pin9=D0"]),
        "100 200 2 300"
    );
}

#[test]
fn a_stimulus_that_drives_nothing_or_is_cut_short_says_so() {
    let folder = Folder::new();
    let refused = |text: &str, flags: &[&str], words: &[&str]| {
        hamblin(
            &[
                &["eval", "1", "--stimulus", &folder.file("in.vcd", text)],
                flags,
            ]
            .concat(),
        )
        .fails(1, words);
    };
    refused(
        "$timescale 1 ns $end $var wire 1 b D0 $end $enddefinitions $end #0 1b",
        &[],
        &["drives nothing", "D0", "--connect"],
    );
    refused(HEADER, &[], &["drives nothing"]);
    for text in [
        "",
        &HEADER[..70],
        &format!("{HEADER}#0 $dumpvars 0a"),
        &format!("{HEADER}#0 0a #10 1"),
    ] {
        refused(text, &[], &["cut short"]);
    }
    let whole = format!("{HEADER}#5 0a\n#4 1a\n#9");
    refused(&whole, &[], &["line 4", "backwards"]);
    refused(&whole, &["--connect", "pin1=D7"], &["no signal `D7`"]);
    refused(&whole, &["--connect", "led1=D0"], &["`led1` is not one of"]);
    refused(
        &whole,
        &["--connect", "pin20=D0", "--board", "hx8k"],
        &["has 16 pins"],
    );
}

#[test]
fn traces_profiles_and_traps_show_handlers() {
    let source =
        "0 value n : tick n 1+ to n ; 40 every tick 1.5 sin begin sleep n 9 > until 0 every tick";
    let report = hamblin(&["eval", source, "--json", "--trace", "--profile"])
        .succeeds()
        .json();
    let rows = report["trace"].as_array().unwrap();
    let entries = rows
        .iter()
        .filter(|row| row["word"] == "(interrupt)" && row["operation"] == "enter tick");
    assert_eq!(entries.count(), 10);
    assert!(rows.iter().filter(|row| row["word"] == "sin").count() > 1);
    let definitions = report["profile"]["definitions"].as_array().unwrap();
    assert_eq!(
        definitions.iter().find(|it| it["name"] == "tick").unwrap()["calls"],
        10
    );
    assert_eq!(
        definitions
            .iter()
            .map(|it| it["cycles"].as_u64().unwrap())
            .sum::<u64>(),
        report["cycles"]
    );

    let folder = Folder::new();
    folder
        .hamblin(&[
            "asm",
            "-o",
            "a.img",
            "-e",
            ": h 1 0 div drop ; 20 every h 1.5 begin again",
        ])
        .ok();
    folder.hamblin(&["run", "a.img"]).fails(
        3,
        &["stack: 1.5 1 0", "in the handler `h`", "in the top level"],
    );
}

#[test]
fn key_is_ready_while_input_is_there() {
    assert_eq!(
        hamblin_with(&["eval", "key? key key?"], "a").ok(),
        "-1 97 -1\n"
    );
    let mut waiting = crate::common::command(&["eval", "key?"]).spawn().unwrap();
    let _open = waiting.stdin.take();
    assert_eq!(crate::common::finish(waiting).ok(), "0\n");
}

#[test]
fn an_image_that_ends_with_reals_is_built_in_with_a_printer() {
    use hamblin_fpga::{Firmware, SimulatedBoard, System};
    let compiled = hamblin_rpn::compile(
        "2 ints a  1 a @ 1+ dup 1 a !  2 sqrt -7",
        &Default::default(),
    )
    .unwrap();
    let firmware = Firmware {
        image: compiled.assembly.assemble().unwrap(),
        printer: Some(hamblin_rpn::printer(&compiled.stack).unwrap()),
    };
    let mut sent = Vec::new();
    SimulatedBoard::new(&System::default(), &firmware)
        .unwrap()
        .run(100_000, &mut sent);
    assert_eq!(sent, b"1 1.414214 -7 ");
}
