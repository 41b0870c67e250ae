//! The notations' rules by example, and their round trips by seeded property tests.

use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::RngSeed;

use super::Notation::{Infix, Prefix, Rpn};
use super::*;
use crate::{Options, Value, compile, evaluate_text};

const NOTATIONS: [Notation; 3] = [Infix, Rpn, Prefix];

fn read(text: &str, notation: Notation) -> Result<Formula, Diagnostic> {
    Formula::read(text, notation, &|_| false)
}

fn convert(text: &str, from: Notation, to: Notation) -> String {
    let formula = read(text, from).unwrap_or_else(|error| panic!("{text}: {error}"));
    formula.write(to)
}

/// The values that RPN text gives, or nothing if it traps or has a wrong type.
fn evaluate(rpn: &str) -> Option<Vec<Value>> {
    evaluate_text(rpn).ok()
}

#[test]
fn infix_is_read_by_precedence() {
    for (infix, rpn) in [
        ("3+4*2/(1-5)^2", "3 4 2 * 1 5 - 2 ^ / +"),
        ("(3 + 4) × (5 − 6) ÷ π", "3 4 + 5 6 - * pi /"),
        ("-4^2", "4 2 ^ neg"),
        ("2**2^3", "2 2 3 ^ ^"),
        ("2^-1*3", "2 -1 ^ 3 *"),
        ("9-4-2", "9 4 - 2 -"),
        ("- 2147483648 % +7 DIV -x", "-2147483648 7 mod x neg div"),
        ("1e-3+0x1e+2-.5E+1", "1e-3 0x1e + 2 + .5E+1 -"),
        ("√2*√(x)^2", "2 sqrt x sqrt 2 ^ *"),
        ("MAX(a, mod(b, 2)) ≤ pi()", "a b 2 mod max pi <="),
        ("A+B*E-i/x₁", "A B E * + i x₁ / -"),
        ("u<(1) # a comparison", "u 1 <"),
        ("u<(1, +%(2, ' '))", "1 2 ' ' +% u<"),
        ("-inf", "-inf"),
        ("‚a‘+1", "‚a‘ 1 +"),
        ("—1 ‐ 2e‑3 – x", "-1 2e‑3 - x -"),
    ] {
        assert_eq!(convert(infix, Infix, Rpn), rpn);
    }
}

#[test]
fn infix_is_written_with_only_the_brackets_that_it_needs() {
    for (rpn, infix) in [
        ("1 2 + 4 * 3 +", "(1 + 2) * 4 + 3"),
        ("a b c + +", "a + (b + c)"),
        ("a b ^ c d ^ ^", "(a ^ b) ^ c ^ d"),
        ("-4 2 ^", "(-4) ^ 2"),
        ("4 2 ^ neg", "-4 ^ 2"),
        ("2 1 neg ^", "2 ^ -(1)"),
        ("a neg b chs *", "-a * -b"),
        ("a b < c =", "(a < b) = c"),
        ("a 1+ b max 0<", "max(a + 1, b) < 0"),
        ("x y over * swap /", "y * x / x"),
        ("-1 2 swap ^", "2 ^ -0x1"),
    ] {
        assert_eq!(convert(rpn, Rpn, Infix), infix);
    }
    assert_eq!(convert("—1 2 ^", Rpn, Infix), "(-1) ^ 2");
    assert_eq!(convert("1 2 + 4 *", Rpn, Prefix), "* + 1 2 4");
    assert_eq!(convert("0< 1- x", Prefix, Infix), "x - 1 < 0");
    assert_eq!(convert("- sqrt x -1", Prefix, Infix), "sqrt(x) - -1");
}

#[test]
fn errors_have_their_column() {
    for (notation, text, column, message) in [
        (Infix, "3 4 +", 3, "no operator"),
        (Infix, "2(3+4)", 2, "no operator"),
        (Infix, "(1+2", 1, "never closed"),
        (Infix, "2*max(1,", 6, "never closed"),
        (Infix, "1+2)", 4, "closes nothing"),
        (Infix, "1 × ÷ 2", 5, "no operand"),
        (Infix, "1+", 2, "no operand"),
        (Infix, "+", 1, "no operand"),
        (Infix, "()", 2, "no operand"),
        (Infix, "1+max(1)", 3, "takes 2 arguments, and has 1"),
        (Infix, "sqrt()", 1, "takes 1 argument, and has 0"),
        (Infix, "sqrt 2", 1, "is a function"),
        (Infix, "f(2)", 1, "not a function"),
        (Infix, "dup(2)", 1, "2 results"),
        (Infix, "1<2<3", 4, "do not chain"),
        (Infix, "3,5", 2, "comma"),
        (Infix, "1+2x", 3, "2x"),
        (Infix, "x°", 2, "no meaning"),
        (Infix, "1-2147483648", 3, "int"),
        (Infix, "-2147483648^1", 2, "int"),
        (Infix, "1+if", 3, "no place"),
        (Infix, " ", 1, "empty"),
        (Rpn, "1 +", 3, "needs 2 operands, and has 1"),
        (Rpn, "1 2 3 +", 3, "2 values"),
        (Rpn, "x-y", 1, "not a number"),
        (Rpn, "key dup *", 5, "input"),
        (Rpn, "1 2 m*", 5, "2 results"),
        (Prefix, "* + 1", 3, "needs 2 operands, and has 1"),
        (Prefix, "1 2 +", 3, "complete"),
        (Prefix, "(+ 1 2)", 1, "brackets"),
    ] {
        let error = read(text, notation).expect_err(text);
        assert!(error.message.contains(message), "{text}: {error}");
        assert_eq!(error.position(text).unwrap().column, column, "{text}");
    }
}

#[test]
fn a_value_hides_a_word() {
    let names = |name: &str| ["max", "neg"].contains(&name);
    assert_eq!(infix_tokens("MAX + 1", 0, &names).unwrap().len(), 3);
    let hidden = infix_tokens("-max", 0, &names).unwrap_err();
    assert!(hidden.message.contains("hides"));
}

#[test]
fn an_unknown_name_is_offered_a_value_or_the_nearest_of_its_kind() {
    let options = Options {
        infix: true,
        set: vec![
            ("rate".into(), Value::Int(1)),
            ("tax".into(), Value::Int(1)),
        ],
        ..Options::default()
    };
    for (formula, hint) in [
        ("2 * i", "give it a value with `--set i=NUMBER`"),
        ("2 * rat", "did you mean `rate`? If not, give it a value"),
        ("2 * pii", "did you mean `pi`?"),
        ("2 * swop", "give it a value"),
        ("2 * times", "give it a value"),
        ("SQRRT(2)", "did you mean `sqrt`?"),
        ("x(2)", "a product needs its sign: `x*(...)`"),
        ("tax(2)", "a product needs its sign"),
    ] {
        let found = compile(formula, &options).unwrap_err().hint.unwrap();
        assert!(found.starts_with(hint), "{formula}: {found}");
    }
}

#[test]
fn simplifying_folds_constants_and_nothing_else() {
    for (infix, simple) in [
        ("x*(2+3)", "x * 5"),
        ("x*2*3", "x * 2 * 3"),
        ("2*pi*r + e", "6.2831855 * r + e"),
        ("(1-5)^x + 2^-1", "(-4) ^ x + 0.5"),
        ("x^(0-1)", "x ^ -0x1"),
        ("key + 1/0", "key + inf"),
        ("bits>real(-1)", "bits>real(-1)"),
    ] {
        let formula = read(infix, Infix).unwrap().simplified().unwrap();
        assert_eq!(formula.write(Infix), simple);
    }
    for (traps, column) in [("x + 1 div 0", 7), ("2^(0-1)", 2)] {
        let error = read(traps, Infix).unwrap().simplified().unwrap_err();
        assert_eq!(error.position(traps).unwrap().column, column);
    }
}

fn nested(depth: usize) -> String {
    format!("{}x{}", "1 - (".repeat(depth), " - 1)".repeat(depth))
}

#[test]
fn brackets_nest_a_thousand_deep() {
    let too_deep = nested(1001);
    let error = read(&too_deep, Infix).unwrap_err();
    assert_eq!(error.message, "more than 1000 levels of nesting");
    assert_eq!(error.position(&too_deep).unwrap().column, 5 * 1001);
    assert!(read(&"abs(".repeat(1001), Infix).unwrap_err().message == error.message);
    assert!(read(&["(1)"; 2000].join(" + "), Infix).is_ok());
}

#[test]
fn depth_and_length_need_no_stack() {
    const COUNT: usize = 50_000;
    let powers = format!("{}x", "x ^ -".repeat(COUNT));
    for infix in [nested(1000), powers] {
        let prefix = convert(&convert(&infix, Infix, Rpn), Rpn, Prefix);
        assert!(convert(&prefix, Prefix, Infix) == infix);
        assert!(shunting_yard(&infix, &|_| false).is_err());
    }
    let doubling = format!("x{}", " dup *".repeat(64));
    let error = read(&doubling, Rpn).unwrap_err();
    assert!(error.message.contains("too long"));
}

/// RPN formulas with operators of each kind, and the `unary` phrases, in which `_` is a space.
fn formulas(unary: &'static str) -> impl Strategy<Value = String> {
    const LEAVES: &str = "0 1 2 3 -1 -2 7 -2147483648 0xFF -0x2 'a' 0.5 -0.0 -2.5 1e-3 inf nan pi";
    const BINARY: &str = "+ - * / + - * / ^ ^ div mod < >= = <> max and +% -% *% u<";
    let one_of = |words: &'static str| select(words.split(' ').collect::<Vec<_>>());
    (one_of(LEAVES).prop_map(str::to_owned)).prop_recursive(5, 24, 2, move |inner| {
        prop_oneof![
            1 => (inner.clone(), one_of(unary))
                .prop_map(|(a, word)| format!("{a} {}", word.replace('_', " "))),
            3 => (inner.clone(), inner, one_of(BINARY))
                .prop_map(|(a, b, word)| format!("{a} {b} {word}")),
        ]
    })
}

/// Texts made of the notations' own pieces, which get further than random characters do.
fn scraps() -> impl Strategy<Value = String> {
    let pieces = "(|)|,| | |-|−|+|^|*|√|<|u|u<|1|2.5|e|x|'|.|0x|max|pi|mod|dup|swap|#|\n|é|%";
    let pieces = select(pieces.split('|').collect::<Vec<_>>());
    prop::collection::vec(pieces, 0..12).prop_map(|pieces| pieces.concat())
}

proptest! {
    #![proptest_config(ProptestConfig {
        rng_seed: RngSeed::Fixed(1957),
        failure_persistence: None,
        ..ProptestConfig::with_cases(1000)
    })]

    #[test]
    fn each_round_trip_keeps_the_bits(
        rpn in formulas("neg neg abs sqrt 1+ 0= real>bits dup_* -3_swap_^ 2_over_-_+"),
    ) {
        let value = evaluate(&rpn);
        for first in NOTATIONS {
            for second in NOTATIONS {
                let there = convert(&convert(&rpn, Rpn, first), first, second);
                prop_assert_eq!(&evaluate(&convert(&there, second, Rpn)), &value, "{}", there);
            }
        }
        let simple = read(&rpn, Rpn).unwrap().simplified().ok();
        prop_assert_eq!(simple.and_then(|it| evaluate(&it.write(Rpn))), value);
    }

    #[test]
    fn every_bracket_is_needed(rpn in formulas("neg abs")) {
        let infix = convert(&rpn.replace("nan", "x").replace("'a'", "y"), Rpn, Infix);
        let meant = convert(&infix, Infix, Rpn);
        let mut opened = Vec::new();
        for (at, bracket) in infix.match_indices(['(', ')']) {
            if bracket == "(" {
                opened.push(at);
                continue;
            }
            let open = opened.pop().unwrap();
            let bare = [&infix[..open], &infix[open + 1..at], &infix[at + 1..]].join(" ");
            let is_same = read(&bare, Infix).is_ok_and(|it| it.write(Rpn) == meant);
            prop_assert!(!is_same, "{} is the same as {}", infix, bare);
        }
    }

    #[test]
    fn any_text_is_a_formula_or_an_error_with_a_place(text in prop_oneof![scraps(), ".{0,12}"]) {
        for notation in NOTATIONS {
            match read(&text, notation) {
                Ok(formula) => for other in NOTATIONS {
                    prop_assert!(read(&formula.write(other), other).is_ok(), "{:?}", text);
                },
                Err(error) => prop_assert!(text.get(error.span.unwrap().range()).is_some()),
            }
        }
    }
}
