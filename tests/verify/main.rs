//! `hamblin verify`, and through it the generated Verilog against the `rtl` engine.

#[path = "../common/mod.rs"]
pub mod common;

use hamblin_testbench::random::{Kind, program};

use common::{Folder, hamblin};

/// What `verify` prints and notes, when it ends with this exit code.
fn verify(arguments: &[&str], exit: i32) -> String {
    let run = hamblin(&[&["verify"], arguments].concat());
    run.fails(exit, &[]);
    run.stdout + &run.stderr
}

/// Verifies a random program with a piece for each seed, and gives the report.
fn verify_random(kind: Kind, seeds: std::ops::Range<u64>, arguments: &[&str]) -> String {
    let folder = Folder::new();
    let file = folder.file("random.bin", program(kind, &Vec::from_iter(seeds)));
    verify(
        &[&[&file, "--input", "abcdefghijklmnop"], arguments].concat(),
        0,
    )
}

#[test]
fn a_program_is_required() {
    assert!(verify(&[], 2).contains("no program"));
}

#[test]
fn without_a_simulator_it_compares_the_engines_and_fails() {
    let run = Folder::new().without_tools(&["verify", "-e", "1 2 +"]);
    run.fails(1, &["apt install iverilog"]);
    assert!(run.stdout.contains("model and rtl agree"), "{run:?}");
}

#[test]
#[ignore = "needs iverilog"]
fn an_expression_agrees_in_icarus() {
    let report = verify(&["-e", "1 2 + 4 * 3 +"], 0);
    assert!(
        report.contains("rtl and the Verilog in Icarus agree"),
        "{report}"
    );
    assert!(report.contains("uart_tx: \"15 \""), "{report}");
}

#[test]
#[ignore = "needs iverilog"]
fn agreeing_on_a_trap_is_success() {
    assert!(verify(&["-e", "1 0 div"], 0).contains("the trap divide-by-zero"));
}

#[test]
#[ignore = "needs iverilog"]
fn a_run_that_is_cut_short_says_so() {
    assert!(verify(&["-e", "begin 0 until", "--max-cycles", "500"], 3).contains("--max-cycles"));
}

#[test]
#[ignore = "needs iverilog"]
fn input_comes_over_the_serial_line() {
    let report = verify(&["-e", "key 1 + emit key emit", "--input", "Hi"], 0);
    assert!(report.contains("uart_tx: \"Ii\""), "{report}");
}

#[test]
#[ignore = "needs iverilog"]
fn reals_agree_in_icarus() {
    let report = verify(
        &["--infix", "-e", "sqrt(x * x + 16) / 2", "--set", "x=3.0"],
        0,
    );
    assert!(report.contains("uart_tx: \"2.5 \""), "{report}");
}

#[test]
#[ignore = "needs iverilog"]
fn random_programs_agree_in_icarus() {
    verify_random(Kind::SelfModifying, 0..60, &["--with", "icarus"]);
    verify_random(Kind::Trapping, 100..160, &["--with", "icarus"]);
    let report = verify_random(Kind::Valid, 200..300, &["--with", "icarus", "--no-fpu"]);
    assert!(report.contains("the trap illegal-instruction"), "{report}");
}

#[test]
#[ignore = "needs verilator"]
fn a_long_random_program_agrees_in_verilator() {
    let report = verify_random(Kind::Valid, 1000..1600, &["--with", "verilator"]);
    assert!(
        report.contains("rtl and the Verilog in Verilator agree"),
        "{report}"
    );
}
