//! `compare`.

use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::RngSeed;
use serde_json::json;

use crate::hamblin;

const VALUES: &str = "--set a=3 --set b=-5 --set C=70000 --set d=2 --set x=1.5 --set y=-0.25";

fn compare(flags: &str, infix: &str) -> crate::common::Run {
    hamblin(&format!("compare --json --infix {VALUES} {flags}"), infix)
}

/// A machine's instructions, code bytes, memory accesses and temporaries.
fn costs(machine: &serde_json::Value) -> [u64; 4] {
    let keys = [
        "instructions",
        "code_bytes",
        "memory_accesses",
        "temporaries",
    ];
    keys.map(|key| machine[key].as_u64().unwrap())
}

#[test]
fn each_machine_gets_its_textbook_code() {
    let report = compare("", "a*d - b*c").json();
    let [zero, one, three] = [0, 1, 2].map(|index| &report["machines"][index]);
    assert_eq!(report["result"], 350_006);
    assert_eq!(
        zero["listing"],
        json!(["get a", "get d", "mul", "get b", "get c", "mul", "sub"])
    );
    assert_eq!(
        one["listing"],
        json!([
            "load a",
            "mul d",
            "store $1",
            "load b",
            "mul c",
            "sub.rev $1"
        ])
    );
    assert_eq!(costs(zero)[2..], [4, 3]);
    assert_eq!(costs(one), [6, 18, 6, 2]);
    assert_eq!(costs(three), [7, 28, 4, 3]);
}

#[test]
fn the_harder_operand_comes_first_and_a_common_part_once() {
    let chain = compare("", "a - (b - (c - (d - 1)))").json();
    assert_eq!(costs(&chain["machines"][1]), [5, 15, 4, 1]);
    assert_eq!(costs(&chain["machines"][2]), [8, 32, 4, 2]);
    let shared = compare("", "(a + b) * (a + b - d)").json();
    assert_eq!(costs(&shared["machines"][1]), [5, 15, 5, 2]);
    assert_eq!(costs(&shared["machines"][2]), [6, 24, 3, 2]);
}

#[test]
fn what_is_not_one_formula_is_refused_at_its_place() {
    for (rpn, column) in [
        ("1 2", 3),
        ("1 key +", 3),
        ("2 z *", 3),
        ("1 if 2 else 3 then", 3),
    ] {
        let ran = hamblin("compare --json", rpn);
        assert_eq!(ran.code, Some(1), "{rpn}");
        assert_eq!(ran.json()["error"]["column"], column, "{rpn}");
    }
    let long = compare("", &["a"; 600].join("+")).json();
    assert!(long["error"]["message"].to_string().contains("at most"));
}

#[test]
fn a_trap_is_reported_as_in_a_run() {
    let ran = compare("", "a div (d - 2)");
    assert_eq!(ran.code, Some(3));
    assert_eq!(ran.json()["trap"]["kind"], "divide-by-zero");
}

fn formulas() -> impl Strategy<Value = String> {
    let one_of = |choices: &'static str| select(choices.split(' ').collect::<Vec<_>>());
    let leaf = one_of("a b c d x y a x 1 -3 5000 100000 0.5 pi").prop_map(str::to_owned);
    let unary = "-(#) (#)^2 (#)^-1 abs(#) sqrt(#) sin(#) floor(#) real(#) real>bits(#) (#)/(#-1)";
    let binary = "(#)+(@) (#)-(@) (#)*(@) (#)/(@) (#)<(@) max(#,@) (#)*(@)-(#)";
    leaf.prop_recursive(5, 24, 2, move |inner| {
        let form = prop_oneof![one_of(unary), one_of(binary), one_of(binary)];
        (form, inner.clone(), inner).prop_map(|(it, a, b)| it.replace('#', &a).replace('@', &b))
    })
}

proptest! {
    #![proptest_config(ProptestConfig {
        rng_seed: RngSeed::Fixed(1963),
        failure_persistence: None,
        ..ProptestConfig::with_cases(100)
    })]

    #[test]
    fn all_three_give_the_bits_of_eval(infix in formulas(), flags in select(&["", "-O"][..])) {
        let evaluated = hamblin(&format!("eval --json --infix {VALUES}"), &infix);
        let compared = compare(flags, &infix);
        prop_assert!(matches!(evaluated.code, Some(0 | 3)), "{}", evaluated.stderr);
        prop_assert_eq!(compared.code, evaluated.code, "{}", compared.stderr);
        for machine in compared.json()["machines"].as_array().into_iter().flatten() {
            prop_assert_eq!(&machine["cell"], &evaluated.json()["cells"][0]);
        }
    }
}

#[test]
fn a_word_with_three_operands_is_refused_at_its_place() {
    crate::common::hamblin(&["compare", "7 3 2 */"]).fails(1, &["`*/` has three operands", ":1:7"]);
}

#[test]
fn fused_code_has_its_own_name_and_every_machine_its_cycles() {
    let report = compare("-O", "a*d + 1").json();
    let (zero, fused) = (&report["machines"][0], &report["fused"]);
    let pure = json!(["get a", "get d", "mul", "lit 1", "add"]);
    assert_eq!(
        (&zero["name"], &zero["listing"]),
        (&json!("zero-address"), &pure)
    );
    assert_eq!(fused["listing"], json!(["get a", "mul d", "add 1"]));
    // A product takes three cycles, and all else one.
    let machines = report["machines"].as_array().unwrap().iter().chain([fused]);
    assert_eq!(
        Vec::from_iter(machines.map(|it| it["cycles"].clone())),
        [7, 5, 6, 5]
    );
    let without = compare("--pure", "a*d + 1").json();
    assert_eq!(
        (&without["machines"], &without["fused"]),
        (&report["machines"], &json!(null))
    );
}
