//! What a run prints: output, the stack, JSON, traps and errors.

use serde_json::json;

use crate::common::{Folder, command, hamblin, hamblin_with, run};

#[test]
fn the_stack_has_a_line_of_its_own_after_the_output() {
    assert_eq!(hamblin(&["eval", "1 . 2"]).ok(), "1 \n2\n");
    assert_eq!(hamblin(&["eval", "1 . cr 2"]).ok(), "1 \n2\n");
    assert_eq!(hamblin(&["eval", "1 . cr"]).ok(), "1 \n");
    assert_eq!(hamblin(&["eval", "1 ."]).ok(), "1 ");
}

#[test]
fn standard_input_is_the_console() {
    let echo = "begin key dup 0 >= while emit repeat";
    for engine in ["model", "rtl"] {
        let run = hamblin_with(&["eval", echo, "--engine", engine], "é\r\n".as_bytes());
        assert_eq!(run.ok(), "é\r\n-1\n");
    }
}

#[test]
fn json_has_every_member() {
    let text =
        "lit 7 \n lit 3.5 \n lit inf \n lit '\"' \n out -4 \n halt \n .result int, real, real";
    let run = hamblin(&["run", &Folder::new().file("a.s", text), "--json"]);
    let expected = json!({
        "stack": [7, 3.5, "inf"], "cells": [7, 1080033280, 2139095040u32], "output": "\"",
        "cycles": 9, "instructions": 6, "code_bytes": 17, "max_depth": 4, "trap": null,
        "warnings": [],
    });
    assert_eq!(run.json(), expected);
    let reals = hamblin(&["eval", "2.0 0.1 1e20 -0.0 nan", "--json"]).ok();
    assert!(
        reals.starts_with(r#"{"stack":[2.0,0.1,1e"#) && reals.contains(r#"-0.0,"nan"]"#),
        "{reals}"
    );
}

#[test]
fn json_holds_output_of_any_length_and_any_bytes() {
    let run = hamblin(&[
        "eval",
        r#"400000 0 do ." €" loop 255 emit 1 emit 226 emit"#,
        "--json",
    ]);
    assert!(run.json()["output"] == "€".repeat(400_000) + "\u{FFFD}\u{1}\u{FFFD}");
}

#[test]
fn a_trap_shows_its_word_the_stack_and_the_calls() {
    let folder = Folder::new();
    let text = ": inner ( a -- b )\n  0 div 1+ ;\n: outer {: a :} 3 0 do a inner drop loop ;\n0.5 7 outer 1";
    let file = folder.file("a.rpn", text);
    for flags in [&[][..], &["-O"], &["--engine", "rtl"]] {
        let run = hamblin(&[&["run", &file], flags].concat());
        run.fails(
            3,
            &[
                "divide-by-zero",
                "0 div 1+",
                "`inner`",
                "a.rpn:2:5",
                "`outer`",
                ":3:26",
                ":4:7",
            ],
        );
        assert_eq!(run.stdout, "");
    }
    hamblin(&["run", &file]).fails(3, &["stack: 0.5 7 0\n"]);
    let image = folder.path("a.img");
    hamblin(&["asm", &file, "-o", &image]).ok();
    let json = hamblin(&["run", &image, "--json"]).json();
    let trap = &json["trap"];
    assert_eq!(
        (&json["stack"], &trap["line"], &trap["column"]),
        (&json!([0.5, 7, 0]), &json!(2), &json!(5))
    );
}

#[test]
fn a_trap_in_the_library_is_placed_at_the_users_word() {
    hamblin(&["eval", "1 3 × 40 ^"]).fails(3, &["library", "<expression>:1:10"]);
}

#[test]
fn a_name_in_a_backtrace_cannot_move_the_cursor() {
    let mut command = command(&["eval", ": \x1B[2Jf 1 0 div 1+ ; \x1B[2Jf 1+"]);
    let run = run(command.env("CLICOLOR_FORCE", "1").env("NO_COLOR", ""), b"");
    run.fails(3, &["in `\u{FFFD}[2"]);
}

#[test]
fn a_long_backtrace_is_short() {
    let run = hamblin(&[
        "eval",
        ": f ( n -- n ) 1+ dup 2 mod if f 1+ else f 2 + then ; 0 f",
    ]);
    run.fails(3, &["return-overflow", "more\n", "the top level"]);
    assert!(run.stderr.lines().count() < 30, "{}", run.stderr);
}

#[test]
fn an_error_underlines_its_place_even_in_a_long_line() {
    hamblin(&["eval", "3 4 plus"]).fails(1, &["1 | 3 4 plus\n  |     ^^^^"]);
    let long = format!("\n{} plus {}", "1 π × drop ".repeat(5000), "3 ".repeat(99));
    let run = hamblin_with(&["eval", "--json"], long.as_bytes());
    run.fails(1, &["<stdin>:2:55002", "^^^^"]);
    assert!(run.stderr.len() < 600, "{}", run.stderr);
    let error = &run.json()["error"];
    assert_eq!(
        (&error["line"], &error["column"]),
        (&json!(2), &json!(55002))
    );
}

#[test]
fn a_board_has_its_own_memory_and_waits_for_its_serial_line() {
    let cycles = |flags: &[&str]| {
        hamblin(&[&["eval", ".\" hello\" 12 .", "--json"], flags].concat()).json()["cycles"]
            .as_u64()
            .unwrap()
    };
    let on_board = cycles(&["--board", "icebreaker"]);
    assert!(on_board > 20 * cycles(&[]));
    assert_eq!(
        on_board,
        cycles(&["--board", "icebreaker", "--engine", "rtl"])
    );
    hamblin(&["eval", "60000 bytes a 0 a @", "--board", "hx8k"])
        .fails(1, &["needs 600", "bytes of memory"]);
    hamblin(&["eval", "1", "--board", "nonesuch"]).fails(1, &["icebreaker"]);
}

#[test]
fn a_line_of_output_is_ended_only_if_something_follows() {
    let copy = "begin key dup 0 >= while emit repeat drop";
    assert_eq!(hamblin_with(&["eval", copy], b"a\nb").ok(), "a\nb");

    assert_eq!(hamblin(&["eval", "65 emit 1 0 div"]).stdout, "A");
    let profiled = hamblin(&["eval", "65 emit", "--profile"]).ok();
    assert!(profiled.starts_with("A\ncycles"), "{profiled}");
}

#[test]
fn a_trap_shows_the_operands_that_are_fused_into_its_instruction() {
    let run = hamblin(&["eval", "-O", "--set", "x=2147483647", "x 5 +"]);
    run.fails(3, &["overflow", "(add g0, 5)"]);
}
