//! `--trace` and `--profile`.

use serde_json::{Value, json};

use super::{EVERYTHING, EXPRESSION};
use crate::common::{Folder, hamblin};

/// The member `key` of each object in `rows`.
fn column(rows: &Value, key: &str) -> Value {
    rows.as_array()
        .unwrap()
        .iter()
        .map(|row| row[key].clone())
        .collect()
}

fn trace(args: &[&str]) -> Value {
    hamblin(&[args, &["--trace", "--json"]].concat()).json()["trace"].take()
}

#[test]
fn the_trace_has_a_row_for_each_word() {
    let table = "\
cycle  word  stack  operation
    0  1     1      lit 1
    1  2     1 2    lit 2
    2  +     3      add
    3  4     3 4    lit 4
    4  *     12     mul
    7  3     12 3   lit 3
    8  +     15     add
15
";
    for engine in ["model", "rtl"] {
        assert_eq!(
            hamblin(&["eval", EXPRESSION, "--trace", "--engine", engine]).ok(),
            table
        );
    }
}

#[test]
fn a_library_word_is_one_row_and_reals_are_reals() {
    let rows = trace(&["eval", ": half 2 / ;\n0 cos half 7 ."]);
    assert_eq!(
        column(&rows, "word"),
        json!(["0", "cos", "half", "2", "/", ";", "7", "."])
    );
    assert_eq!(
        column(&rows, "stack"),
        json!([[0], [1.0], [1.0], [1.0, 2], [0.5], [0.5], [0.5, 7], [0.5]])
    );
    assert_eq!(
        (&rows[4]["line"], &rows[4]["column"]),
        (&json!(1), &json!(10))
    );
}

#[test]
fn each_turn_of_an_empty_loop_is_a_row_and_a_window_limits_them() {
    let rows = trace(&["eval", "100 0 do loop", "--cycles", "10..16"]);
    assert_eq!(column(&rows, "word"), json!(["loop", "loop", "loop"]));
    assert_eq!(trace(&["eval", ""]), json!([]));
}

#[test]
fn the_last_row_of_a_trap_has_its_operands() {
    let run = hamblin(&["eval", "1 0 div", "--trace"]);
    run.fails(3, &["divide-by-zero"]);
    assert!(
        run.stdout
            .ends_with("div   1 0    div (trap: divide-by-zero)\n"),
        "{run:?}"
    );
}

#[test]
fn raw_bytes_have_a_row_for_each_instruction() {
    let folder = Folder::new();
    let path = folder.path("a.bin");
    hamblin(&["asm", "-e", "1 2 +", "-o", &path]).ok();
    assert_eq!(
        column(&trace(&["run", &path]), "operation"),
        json!(["lit 1", "lit 2", "add", "halt"])
    );
}

#[test]
fn every_table_of_a_profile_adds_up_to_the_run() {
    for flags in [
        &[][..],
        &["-O"],
        &["--engine", "rtl"],
        &["--board", "icebreaker"],
    ] {
        let run = hamblin(&[&["eval", EVERYTHING, "--profile", "--json"], flags].concat()).json();
        let sum = |table: &str, key| {
            column(&run["profile"][table], key)
                .as_array()
                .unwrap()
                .iter()
                .filter_map(Value::as_u64)
                .sum::<u64>()
        };
        for table in ["definitions", "lines", "instructions"] {
            assert_eq!(
                run["cycles"],
                sum(table, "cycles"),
                "{table} with {flags:?}"
            );
        }
        assert_eq!(run["instructions"], sum("instructions", "count"));
        assert_eq!(
            run["cycles"],
            sum("instructions", "count") + sum("stalls", "cycles")
        );
    }
}

#[test]
fn a_profile_counts_calls_and_names_stalls() {
    let text = ": cube dup dup * * ;\n5 0 do i cube drop loop";
    let run = hamblin(&["eval", text, "--profile", "--json"]).json();
    let profile = &run["profile"];
    assert_eq!(
        profile["definitions"][0],
        json!({"name": "cube", "cycles": 50, "calls": 5})
    );
    assert_eq!(column(&profile["lines"], "line"), json!([1, 2]));
    assert_eq!(column(&profile["lines"], "calls"), json!([0, 5]));
    assert_eq!(
        profile["stalls"][0],
        json!({"cause": "multiply", "cycles": 20})
    );
    let table = hamblin(&["eval", text, "--profile"]).ok();
    assert!(
        table.contains(&format!("{}  100.0%          total\n", run["cycles"])),
        "{table}"
    );
}
