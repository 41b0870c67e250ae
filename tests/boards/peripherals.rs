//! The user's own Verilog: a board folder that names it, `simulate`, and FuseSoC.

use crate::common::{Folder, HAMBLIN, hamblin, piped, run};

const FADE: [&str; 4] = [
    "simulate",
    "--board",
    "examples/pwm",
    "examples/pwm/fade.rpn",
];

#[test]
#[ignore = "needs iverilog and verilator"]
fn the_worked_example_runs_in_both_simulators() {
    let end = |with| {
        hamblin(&[&FADE[..], &["--json", "--with", with]].concat())
            .succeeds()
            .json()
    };
    let (icarus, verilator) = (end("icarus"), end("verilator"));
    assert_eq!(
        (&icarus["output"], &icarus["ending"]),
        (&"80 120 160 200 ".into(), &"halt".into())
    );
    assert_eq!(icarus, verilator);
}

#[test]
#[ignore = "needs iverilog"]
fn a_stimulus_drives_a_peripherals_input_and_the_waveform_shows_its_insides() {
    let folder = Folder::new();
    let stimulus = folder.file(
        "in.vcd",
        "$timescale 1 us $end $var wire 1 a D0 $end $enddefinitions $end #0 0a",
    );
    let flags = [
        "--stimulus",
        &stimulus,
        "--connect",
        "brake=D0",
        "--vcd",
        &folder.path("out.vcd"),
    ];
    assert_eq!(
        hamblin(&[&FADE[..], &flags].concat()).succeeds().stdout,
        "0 0 0 0\n"
    );
    assert!(folder.read("out.vcd").contains(" was_lit "));
}

#[test]
#[ignore = "needs iverilog"]
fn a_bus_error_is_a_trap_and_input_arrives() {
    let ended = hamblin(&[
        "simulate",
        "--board",
        "examples/pwm",
        "--input",
        "A",
        "-e",
        "key . 0x80000004 io@",
    ]);
    assert_eq!(ended.code, Some(3));
    assert!(
        ended.stdout.starts_with("65 \r\ntrap: bad-address"),
        "{ended:?}"
    );
}

#[test]
fn a_name_that_would_not_stay_a_name_is_refused() {
    for (old, new, message) in [
        ("\"pwm\"", "\"pwm; x\"", "no name in Verilog"),
        ("\"lamp\"", "\"wire\"", "no name in Verilog"),
        ("\"lamp\"", "\"pin3\"", "has already"),
        ("\"pwm.v\"", "\"../pwm.v\"", "must be in this folder"),
        ("\"pwm.v\"", "\"gone.v\"", "cannot read"),
    ] {
        let folder = Folder::new();
        folder.file(
            "board.toml",
            include_str!("../../examples/pwm/board.toml").replace(old, new),
        );
        folder.file("pins.pcf", include_str!("../../examples/pwm/pins.pcf"));
        folder
            .hamblin(&["eval", "1", "--board", "."])
            .fails(1, &[message]);
    }
}

#[test]
#[ignore = "needs fusesoc, make and verilator"]
fn fusesoc_generates_and_lints_the_mcu() {
    let (folder, root) = (
        Folder::new(),
        concat!(env!("CARGO_MANIFEST_DIR"), "/fusesoc"),
    );
    let ours = std::path::Path::new(HAMBLIN).parent().unwrap().display();
    let mut fusesoc = piped(
        "fusesoc",
        &["--cores-root", root, "run", "--target", "lint", "hamblin"],
    );
    fusesoc
        .current_dir(folder.path(""))
        .env("XDG_CACHE_HOME", folder.path("cache"));
    let said = run(
        fusesoc.env("PATH", format!("{ours}:{}", std::env::var("PATH").unwrap())),
        b"",
    )
    .succeeds();
    assert!(said.stdout.contains("verilator"), "{said:?}");
}
