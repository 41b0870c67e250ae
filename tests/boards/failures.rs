//! What `synth` and `flash` make of their tools' words. Real tools would take minutes, or a board.

use crate::common::{Folder, command, run};

/// A folder whose iCE40 tools do no work. The router ends with `verdict`, in which `$2` is its seed.
fn with_router(verdict: &str) -> Folder {
    let folder = Folder::new();
    let delays = r#"(INTERCONNECT r/Q r/D (1:1:1) (1:1:1))\n(CELLTYPE "DFF")\n(INSTANCE r)\n(IOPATH CLK Q (1:1:1) (1:1:1))\n(SETUPHOLD (posedge D) (posedge CLK) (1:1:1) (0:0:0))"#;
    folder.script("yosys", "echo {} > netlist.json");
    folder.script("icepack", "echo packed > bitstream.bin");
    let router = format!(
        "while [ $1 != --seed ]; do shift; done\nprintf '{delays}' > routed.sdf; echo > routed.asc\n{verdict}"
    );
    folder.script("nextpnr-ice40", &router);
    folder
}

fn reaching(mhz: &str) -> Folder {
    with_router(&format!(
        r#"echo "Info: Routing complete."; echo "Info: Max frequency for clock 'clock': {mhz} MHz""#
    ))
}

const SYNTH: [&str; 6] = ["synth", "--board", "icebreaker", "--json", "-e", "1"];

#[test]
fn seeds_are_tried_until_one_meets_the_clock() {
    let folder = reaching("2$2.50");
    let synth = |flags: &[&str]| folder.without_tools(&[&SYNTH[..], flags].concat());
    synth(&["--seed", "2"]).fails(
        1,
        &["its clock is 24.00 MHz, and it reached 22.50 MHz with seed 2"],
    );
    synth(&["--clock-hz", "30000000"]).fails(1, &["23.50 MHz with seed 3, 24.50 MHz with seed 4"]);
    assert!(!folder.has("icebreaker.bin"));
    assert_eq!(synth(&[]).succeeds().json()["seed"], 4);
    assert!(
        std::fs::read(folder.path("icebreaker.bin"))
            .unwrap()
            .starts_with(b"packed\n")
    );
}

#[test]
fn the_fastest_clock_is_the_highest_that_the_pll_has_below_what_is_reached() {
    for (reached, clock) in [("30.10", 30.0), ("18.10", 18.0)] {
        let report =
            reaching(reached).without_tools(&[&SYNTH[..], &["--clock-hz", "max"]].concat());
        assert_eq!(report.succeeds().json()["clock_mhz"], clock);
    }
}

#[test]
fn a_design_that_does_not_fit_gives_its_figures_and_no_bitstream() {
    let folder = with_router(
        r"printf 'Info: Device utilisation:\nInfo: \t        ICESTORM_RAM:    45/   30   150%%\n'; exit 1",
    );
    folder
        .without_tools(&SYNTH)
        .fails(1, &["does not fit the up5k", "45 of 30 block RAMs"]);
    assert!(!folder.has("icebreaker.bin"));
}

#[test]
fn an_error_that_yosys_writes_only_to_its_log_is_shown() {
    let folder = reaching("30");
    folder.script(
        "yosys",
        r#"while [ $1 != -l ]; do shift; done; echo "ERROR: after ABC" > $2; exit 1"#,
    );
    folder
        .without_tools(&SYNTH)
        .fails(1, &["ERROR: after ABC", "yosys.log"]);
}

#[test]
fn a_programmer_that_fails_and_exits_with_0_has_failed() {
    let folder = Folder::new();
    folder.file("a.bin", b"\x7E\xAA\x99\x7E");
    let flash = |says: &str| {
        folder.script("openFPGALoader", &format!("printf '{says}'"));
        folder.without_tools(&["flash", "--board", "icebreaker", "a.bin"])
    };
    flash(r"Wait for CDONE \033[31mFAIL\033[0m\n").fails(1, &["CDONE stayed low"]);
    flash(r"CRC check : FAIL\n").fails(1, &["CRC failed"]);
    flash(r"unable to open ftdi device: -5 (unable to claim usb device)\n").fails(1, &["is busy"]);
    flash(r"CRC check: Success\nWait for CDONE DONE\n").succeeds();
}

#[test]
fn a_tool_is_found_through_a_relative_path_and_its_failure_is_shown() {
    let folder = Folder::new();
    folder.script("python3", "echo no module named venv; exit 1");
    let mut synth = folder.confine(command(&["synth", "--board", "hx8k", "--install-tools"]));
    run(synth.env("PATH", "."), b"").fails(1, &["no module named venv", "venv.log"]);
}

#[test]
fn a_comparison_that_cannot_begin_leaves_no_folder() {
    let folder = Folder::new();
    folder.script("iverilog", "");
    let verify = folder.without_tools(&["verify", "--with", "gates", "-e", "1"]);
    verify.fails(1, &["cannot find yosys"]);
    assert_eq!(std::fs::read_dir(folder.path("")).unwrap().count(), 1);
}
