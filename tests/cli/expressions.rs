//! The cases of `expressions.txt`, and the arguments of `eval`.

use crate::common::{Folder, Run, hamblin, hamblin_with};

/// How a run ended, as the cases write it.
fn ending(args: &[&str]) -> String {
    let run = hamblin(args);
    let json = || -> Run { hamblin(&[args, &["--json"]].concat()) };
    match run.code {
        Some(1) => format!("error {}", json().json()["error"]["column"]),
        Some(3) => format!("trap {}", json().json()["trap"]["kind"].as_str().unwrap()),
        _ if run.stderr.starts_with("warning: ") => {
            let column = &json().json()["warnings"][0]["column"];
            format!("{} warning {column}", run.stdout.trim_end())
                .trim_start()
                .to_owned()
        }
        _ => run.ok().strip_suffix('\n').unwrap().to_owned(),
    }
}

#[test]
fn every_case_holds_on_both_engines_with_and_without_optimisation() {
    let lines = include_str!("expressions.txt").lines();
    for line in lines.filter(|line| !line.is_empty() && !line.starts_with('#')) {
        let (call, expected) = line.split_once(" => ").unwrap();
        let (flags, text) = call.split_once(" | ").unwrap_or(("", call));
        let text = &text.replace('↵', "\n");
        for variant in ["", "-O", "--engine rtl", "--engine rtl -O"] {
            let flags = flags.split_whitespace().chain(variant.split_whitespace());
            let args: Vec<&str> = ["eval", text].into_iter().chain(flags).collect();
            assert_eq!(ending(&args), expected, "{args:?}");
        }
    }
}

#[test]
fn every_command_warns_once_and_can_refuse_instead() {
    let folder = Folder::new();
    folder.file("a.s", "lit 1\nlit 2\nadd #5\nhalt");
    for args in [
        &["eval", "5 #10 +"][..],
        &["run", "a.s"],
        &["asm", "a.s", "-o", "a.img"],
        &["disasm", "-e", "5 #10 +"],
        &["verilog", "-e", "0.5 #10 +", "-o", "a.v"],
        &["compare", "--infix", "1+2\n-3*4"],
        &["convert", "--from", "infix", "--to", "rpn", r"2 \times x"],
    ] {
        let refused = folder.hamblin(&[args, &["--deny-warnings"]].concat());
        refused.fails(1, &["error: ", "hint: "]);
        assert_eq!(refused.stdout, "");
        let warned = folder.hamblin(args).succeeds().stderr;
        assert_eq!(warned.matches("warning: ").count(), 1, "{warned}");
    }
    for command in ["eval", "compare"] {
        let warnings = |text| hamblin(&[command, "--json", text]).json()["warnings"].take();
        assert_eq!(warnings("5"), serde_json::json!([]));
        let warning = &warnings("\n5 #10 +")[0];
        assert_eq!([&warning["line"], &warning["column"]], [2, 3]);
        assert!(warning["message"].is_string() && warning["hint"].is_string());
    }
}

#[test]
fn a_power_that_overflows_shows_its_operands_and_the_real_to_write() {
    for (args, stack, real) in [
        (&["--infix", "6.02*10^23"][..], "10 23\n", "`6.02e23`"),
        (&["--infix", "1 + 1.5 × 10¹²"], "10 12\n", "`1.5e12`"),
        (&["6.02 10 23 ^ *"], "10 23\n", "`6.02e23`"),
        (&["--infix", "1/10^12"], "10 12\n", "`1e12`"),
        (&["2 31 ^"], "stack: 2 31\n", "`2.0`"),
        (&["-3 64 ^"], "stack: -3 64\n", "`-3.0`"),
    ] {
        for variant in [&["eval"][..], &["eval", "-O", "--engine", "rtl"]] {
            hamblin(&[variant, args].concat()).fails(3, &["overflow", stack, real]);
        }
    }
}

#[test]
fn text_comes_from_an_argument_or_from_standard_input() {
    assert_eq!(hamblin(&["eval", "-O", "-inf"]).ok(), "-inf\n");
    assert_eq!(
        hamblin(&["eval", "--infix", "--set", "x=2", "--x"]).ok(),
        "2\n"
    );
    assert_eq!(hamblin(&["eval", ""]).ok(), "");
    assert_eq!(hamblin(&["eval", "-e", "1 2 +"]).ok(), "3\n");
    assert_eq!(hamblin(&["run", "-e", "-1 abs"]).ok(), "1\n");
    assert_eq!(
        hamblin_with(&["eval"], b"\xEF\xBB\xBF3 4\r\n+ key").ok(),
        "7 -1\n"
    );
    assert_eq!(hamblin_with(&["run", "-"], b"5 dup *").ok(), "25\n");
}

#[test]
fn wrong_usage_is_exit_2() {
    hamblin(&["eval", "--optimal"]).fails(2, &["--optimal"]);
    hamblin(&["eval", "--infix", "--set", "x=1", "--no-fp"]).fails(2, &["--no-fp"]);
    hamblin(&["eval", "1", "2", "+"]).fails(2, &["quotes"]);
    hamblin(&["eval", "1", "--set", "x"]).fails(2, &["NAME=NUMBER"]);
    hamblin(&["eval", "1", "--set", "x=3,5"]).fails(2, &["not a number"]);
    hamblin(&["eval", "1", "--max-cycles", "1,5"]).fails(2, &["whole number"]);
    for args in [
        &["run"][..],
        &["verilog", "--infix"],
        &["verilog", "--set", "x=1"],
    ] {
        hamblin(args).fails(2, &["-e EXPR"]);
    }
    hamblin(&["verilog", "--clock-hz", "5_000_000_000"]).fails(2, &["too large"]);
}
