//! `bench`.

use crate::hamblin;

/// After tuning, renew the table with `INSTA_UPDATE=always cargo test --test measure`, and the
/// manual with `python testbench/peers/run.py kernels formulas`.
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
