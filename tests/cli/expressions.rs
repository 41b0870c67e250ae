//! The cases of `expressions.txt`, and the arguments of `eval`.

use crate::common::{Run, hamblin, hamblin_with};

/// How a run ended, as the cases write it.
fn ending(args: &[&str]) -> String {
    let run = hamblin(args);
    let json = || -> Run { hamblin(&[args, &["--json"]].concat()) };
    match run.code {
        Some(1) => format!("error {}", json().json()["error"]["column"]),
        Some(3) => format!("trap {}", json().json()["trap"]["kind"].as_str().unwrap()),
        _ => run.ok().strip_suffix('\n').unwrap().to_owned(),
    }
}

#[test]
fn every_case_holds_on_both_engines_with_and_without_optimisation() {
    let lines = include_str!("expressions.txt").lines();
    for line in lines.filter(|line| !line.is_empty() && !line.starts_with('#')) {
        let (call, expected) = line.split_once(" => ").unwrap();
        let (flags, text) = call.split_once(" | ").unwrap_or(("", call));
        for variant in ["", "-O", "--engine rtl", "--engine rtl -O"] {
            let flags = flags.split_whitespace().chain(variant.split_whitespace());
            let args: Vec<&str> = ["eval", text].into_iter().chain(flags).collect();
            assert_eq!(ending(&args), expected, "{args:?}");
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
    hamblin(&["eval", "1", "2", "+"]).fails(2, &["quotes"]);
    hamblin(&["eval", "1", "--set", "x"]).fails(2, &["NAME=NUMBER"]);
    hamblin(&["eval", "1", "--set", "x=3,5"]).fails(2, &["not a number"]);
    hamblin(&["eval", "1", "--max-cycles", "1,5"]).fails(2, &["whole number"]);
    hamblin(&["run"]).fails(2, &["-e EXPR"]);
}

#[test]
fn every_command_has_an_example_and_is_completed() {
    let script = hamblin(&["completions", "bash"]).ok();
    let help = hamblin(&["--help"]).ok();
    let listed = help.lines().skip_while(|line| *line != "Commands:").skip(1);
    let names = listed.map_while(|line| line.split_whitespace().next());
    let names: Vec<&str> = names.filter(|name| *name != "help").collect();
    assert!(names.contains(&"eval"), "{help}");
    for name in names {
        let help = hamblin(&[name, "--help"]).ok();
        let example = help
            .split_once("Example")
            .unwrap_or_else(|| panic!("none for {name}"))
            .1;
        assert!(
            example.contains(&format!("hamblin {name}")) && script.contains(name),
            "{help}"
        );
    }
    assert_eq!(
        hamblin(&["--version"]).ok(),
        format!("hamblin {}\n", env!("CARGO_PKG_VERSION"))
    );
}
