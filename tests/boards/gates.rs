//! `verify` on what synthesis makes. Each test runs Yosys on a whole system, for a minute or so.

use crate::common::hamblin;

/// Uses the multiplier, the divider, memory and both directions of the UART.
const PROGRAM: &str = "2 ints a  key 100003 * 1 a !  1 a @ -7 div";

fn agrees(subject: &str, board: &str) {
    let arguments = [
        "verify", "--with", subject, "--board", board, "--no-fpu", "--input", "A", "-e", PROGRAM,
    ];
    let verdict = hamblin(&arguments).succeeds().stdout;
    assert!(
        verdict.contains(&format!("rtl and the {subject} agree")),
        "{verdict}"
    );
    assert!(verdict.contains("\"-928600 \""), "{verdict}");
}

#[test]
#[ignore = "needs yosys and iverilog"]
fn ice40_gates() {
    agrees("gates", "icebreaker");
}

#[test]
#[ignore = "needs yosys and iverilog"]
fn ecp5_gates() {
    agrees("gates", "ulx3s");
}

#[test]
#[ignore = "needs yosys and iverilog"]
fn gowin_gates() {
    agrees("gates", "tangnano9k");
}

#[test]
#[ignore = "needs yosys, nextpnr-ice40, icestorm and iverilog"]
fn hx8k_bitstream() {
    agrees("bitstream", "hx8k");
}

#[test]
#[ignore = "needs iverilog"]
fn other_bitstreams_are_refused() {
    let arguments = [
        "verify",
        "--with",
        "bitstream",
        "--board",
        "icebreaker",
        "-e",
        "1",
    ];
    hamblin(&arguments).fails(1, &["cannot be simulated"]);
}
