//! `verify` on what synthesis makes. Each test runs Yosys on a whole system, for a minute or so.

use crate::common::{Folder, hamblin};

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
fn slow_the_icebreakers_gates_boot_40_kib_from_flash_and_take_an_interrupt() {
    let folder = Folder::new();
    let numbers = String::from_iter((0..10_240).map(|n| format!("{} ", 1000 + 7 * n)));
    let source = format!(
        "table t {numbers};  0 value seen  : edge 10239 t @ to seen ;  5 on-fall edge  5 output  {PROGRAM}  seen  3000 t @"
    );
    let arguments = [
        "verify",
        "--with",
        "gates",
        "--no-fpu",
        "--input",
        "A",
        &folder.file("big.rpn", source),
    ];
    let verdict = hamblin(&arguments).succeeds().stdout;
    assert!(
        verdict.contains("rtl and the gates agree") && verdict.contains("\"-928600 72673 22000 \""),
        "{verdict}"
    );
}

#[test]
#[ignore = "needs yosys and iverilog"]
fn slow_ecp5_gates() {
    agrees("gates", "ulx3s");
}

#[test]
#[ignore = "needs yosys and iverilog"]
fn slow_gowin_gates() {
    agrees("gates", "tangnano9k");
}

#[test]
#[ignore = "needs yosys, nextpnr-ice40, icestorm and iverilog"]
fn slow_hx8k_bitstream() {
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
