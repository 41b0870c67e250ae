//! `bench`.

use serde_json::json;

use crate::common::Folder;
use crate::hamblin;

/// After tuning, renew the table with `INSTA_UPDATE=always cargo test --test measure`, and the
/// manual with `python testbench/peers/run.py kernels pure-kernels formulas`.
#[test]
fn each_kernel_keeps_its_cycles_and_bytes() {
    insta::assert_snapshot!("kernels", hamblin("bench --no-speed", "").ok());
}

#[test]
fn the_figures_are_those_of_a_plain_run() {
    let report = hamblin("bench --json sieve", "").json();
    let source = include_str!("../../programs/kernels/sieve.rpn");
    let run = hamblin("eval --json -O --set n=1000 --board icebreaker", source).json();
    assert_eq!(report["kernels"].as_array().unwrap().len(), 1);
    assert_eq!(report["kernels"][0]["result"], 168);
    for key in ["cycles", "instructions", "code_bytes", "max_depth"] {
        assert_eq!(report["kernels"][0][key], run[key], "{key}");
    }
    for (index, name) in ["model", "rtl"].into_iter().enumerate() {
        assert_eq!(report["engines"][index]["name"], name);
        assert!(report["engines"][index]["cycles_per_second"].as_u64() > Some(0));
    }
}

#[test]
fn an_unknown_kernel_is_wrong_usage() {
    let ran = hamblin("bench fibb", "");
    assert_eq!(ran.code, Some(2));
    assert!(ran.stderr.contains("sieve"));
}

#[test]
fn a_file_has_the_figures_of_its_run_on_either_engine() {
    for code in ["-O", "--pure"] {
        let run = hamblin(&format!("run --json {code} programs/newton.rpn"), "").json();
        let bench = |engine| {
            let flags = format!("bench --json {code} --engine {engine} programs/newton.rpn");
            hamblin(&flags, "").json()
        };
        let report = bench("model");
        assert_eq!(report, bench("rtl"));
        let figures = &report["kernels"][0];
        for key in ["cycles", "instructions", "code_bytes", "max_depth"] {
            assert_eq!(figures[key], run[key], "{key}");
        }
        for key in ["mix", "operations"] {
            let counts = figures[key].as_object().unwrap().values();
            let sum: u64 = counts.map(|count| count.as_u64().unwrap()).sum();
            assert_eq!(sum, run["instructions"], "{key}");
        }
    }
}

#[test]
fn the_counts_are_those_worked_out_by_hand() {
    let folder = Folder::new();
    let code = "lit 1\nlit 2\nlit 300\nlit 4\nlit 5\nadd\nadd\nswap\nset g9\nadd.to g9\ndrop\nhalt";
    let report = folder.hamblin(&["bench", "--json", &folder.file("a.s", code)]);
    let figures = &report.json()["kernels"][0];
    let mix = json!({"push": 5, "pop": 1, "shuffle": 2, "arithmetic": 3,
                     "memory": 0, "branch": 0, "call": 0, "other": 1});
    assert_eq!(figures["mix"], mix);
    let counts = ["moves", "bytes_fetched", "data_accesses"].map(|key| figures[key].clone());
    assert_eq!(counts, [8, 16, 3]);
    for (index, (cells, moved)) in [(2, 3), (4, 1), (8, 0), (16, 0)].into_iter().enumerate() {
        let nest = json!({"cells": cells, "spills": moved, "fills": moved});
        assert_eq!(figures["nests"][index], nest);
    }
}

#[test]
fn a_name_stays_text_in_csv_and_in_the_chart() {
    let (folder, name) = (Folder::new(), "=1,\"<b>&.rpn");
    folder.file(name, "6 7 *");
    let csv = folder.hamblin(&["bench", "--csv", "--svg", "a.svg", name, "dot"]);
    let (csv, chart) = (csv.ok(), folder.read("a.svg"));
    let lines = Vec::from_iter(csv.lines());
    assert!(lines[0].starts_with("name,size,result,cycles,"));
    assert_eq!(lines[0].split(',').count(), lines[1].split(',').count());
    assert!(lines[2].starts_with("\"./=1,\"\"<b>&.rpn\",,42,"), "{csv}");
    assert!(chart.contains(">=1,\"&lt;b&gt;&amp;.rpn<"), "{chart}");
}

#[test]
fn a_program_that_cannot_be_measured_leaves_no_figures_and_no_chart() {
    let folder = Folder::new();
    for (name, text, flag, code, words) in [
        ("a.rpn", "1 key 1+ div", "-O", 3, "a.rpn:1:10"),
        ("a.rpn", "begin again", "--max-cycles=99", 3, "cycle-limit"),
        ("a.rpn", "1 frob", "-O", 1, "a.rpn:1:3"),
        ("a.s", "halt", "--pure", 2, "takes no --pure"),
    ] {
        folder.file(name, text);
        let ran = folder.hamblin(&["bench", "--svg", "a.svg", flag, name]);
        ran.fails(code, &[words]);
        assert!(ran.stdout.is_empty() && !folder.has("a.svg"), "{text}");
    }
    let onto_input = folder.hamblin(&["bench", "--svg", "a.s", "a.s"]);
    onto_input.fails(2, &["would replace the input"]);
    hamblin("bench fib --set n=5", "").fails(2, &["take no --infix or --set"]);
}
