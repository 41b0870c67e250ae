//! `hamblin verify`, and through it the generated Verilog against the `rtl` engine.

use std::process::{Command, Output};

use hamblin_hdl::{Config, soc};
use hamblin_testbench::random::{Kind, program};

fn command(arguments: &[&str]) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_hamblin"));
    command.arg("verify").args(arguments);
    command
}

fn text(output: &Output) -> String {
    String::from_utf8_lossy(&[&output.stdout[..], &output.stderr].concat()).into_owned()
}

/// What `verify` prints, when it ends with this exit code.
fn verify(arguments: &[&str], exit: i32) -> String {
    let output = command(arguments).output().unwrap();
    assert_eq!(output.status.code(), Some(exit), "{}", text(&output));
    text(&output)
}

/// Verifies a random program of this many pieces, and gives the report.
fn verify_random(kind: Kind, seeds: std::ops::Range<u64>, arguments: &[&str]) -> String {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("random.bin");
    std::fs::write(&file, program(kind, &seeds.collect::<Vec<_>>())).unwrap();
    verify(
        &[
            &[file.to_str().unwrap(), "--input", "abcdefghijklmnop"],
            arguments,
        ]
        .concat(),
        0,
    )
}

#[test]
fn a_program_is_required() {
    assert!(verify(&[], 2).contains("no program"));
}

#[test]
fn without_a_simulator_it_compares_the_engines_and_fails() {
    let output = command(&["-e", "1 2 +"]).env("PATH", "").output().unwrap();
    assert_eq!(output.status.code(), Some(1));
    assert!(
        text(&output).contains("model and rtl agree"),
        "{}",
        text(&output)
    );
    assert!(
        text(&output).contains("apt install iverilog"),
        "{}",
        text(&output)
    );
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

#[test]
#[ignore = "needs verilator"]
fn the_verilog_is_clean_under_lint() {
    let folder = tempfile::tempdir().unwrap();
    for has_fpu in [true, false] {
        let config = Config {
            has_fpu,
            memory_bytes: 8192,
            image: vec![1, 2, 3],
        };
        for verilog in [soc::verilog(&config, 104), soc::core_verilog(has_fpu, 8192)] {
            std::fs::write(folder.path().join("design.v"), verilog).unwrap();
            let lint = Command::new("verilator")
                .args(["--lint-only", "design.v"])
                .current_dir(&folder)
                .output()
                .unwrap();
            assert!(
                lint.status.success() && lint.stderr.is_empty(),
                "{}",
                text(&lint)
            );
        }
    }
}
