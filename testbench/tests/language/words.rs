//! Each built-in word at the edges of its operands: the compiler computes what the processor does.

use hamblin_asm::Span;
use hamblin_rpn::notation::apply;
use hamblin_rpn::{Value, evaluate_text};

use crate::run::{options_with, run};
use crate::shapes::choices;

const INTS: &str = "[0|1|-1|2|-7|31|32|2147483647|-2147483648]";
const REALS: &str = "[0.0|-0.0|0.5|-2.5|3|1e-45|2147483648.0|-2147483648.0|inf|-inf|nan]";

/// Unoptimised code computes every word as it runs. `-O` folds it, and so does a constant.
fn check(template: &str) {
    let [plain, optimised] =
        [false, true].map(|optimise| options_with(|it| it.optimise = optimise));
    for source in choices(template) {
        let end = run(&source, &plain);
        end.assert_is_kept_by(&run(&source, &optimised), &source);
        match (evaluate_text(&source), end.trap) {
            (Err(error), Some(kind)) => assert!(error.message.contains(kind), "{source}: {error}"),
            (found, trap) => assert_eq!((found, trap), (Ok(end.stack), None), "{source}"),
        }
    }
}

#[test]
fn on_ints() {
    check(&format!(
        "{INTS} {INTS} [+|-|*|+%|-%|*%|div|mod|^|min|max|and|or|xor|lshift|rshift|arshift|\
         m*|um*|=|<>|<|>|<=|>=|u<|u>|rol|ror|/mod]"
    ));
    check(&format!(
        "{INTS} [neg|abs|sign|1+|1-|invert|bits|clz|0=|0<|real|bits>real|trunc|floor|ceil|round]"
    ));
}

#[test]
fn on_reals() {
    check(&format!("{REALS} {REALS} [+|-|*|/|min|max|=|<>|<|>|<=|>=]"));
    check(&format!(
        "{REALS} [neg|abs|sign|1+|1-|0=|0<|real>bits|trunc|floor|ceil|round|sqrt|2 ^]"
    ));
}

#[test]
fn on_variables() {
    check("[7|1.5] value x x [|2 to x x]");
    check("2 [ints|bytes|reals] a [-1|511] [-1|0|1|2] a ! 0 a @ [1|2] a @");
    check("table t [5|500|0.5] 6 ; [0|1|2] t @");
}

#[test]
fn what_cannot_be_computed_is_an_error() {
    for source in ["drop", "1 value x 2 value x", "key", "1 emit"] {
        assert!(evaluate_text(source).is_err(), "{source}");
    }
}

#[test]
fn a_computed_exponent_does_not_make_a_power_real() {
    let power = |exponent| apply("^", &[2, exponent].map(Value::Int), Span::default());
    assert_eq!(power(3), Ok(Value::Int(8)));
    assert!(power(-1).unwrap_err().message.contains("domain"));
}

#[test]
fn of_the_library() {
    check(
        "[0.0|0.3|-0.9|7.5|1e20|nan] [sin|cos|tan|asin|acos|atan|exp|ln|log|log2|-2 atan2|3 hypot|2.5 ^|-3 ^]",
    );
}

#[test]
fn scaling_keeps_the_whole_product() {
    let edges = [
        0,
        1,
        -1,
        2,
        -3,
        65_536,
        -65_537,
        1_000_000_007,
        i32::MAX,
        i32::MIN + 1,
        i32::MIN,
    ];
    for (a, b) in edges.into_iter().flat_map(|a| edges.map(|b| (a, b))) {
        for c in edges {
            let (product, divisor) = (i64::from(a) * i64::from(b), i64::from(c));
            let quotient = (product * divisor.signum()).checked_div_euclid(divisor.abs());
            let wanted = quotient
                .ok_or("divide-by-zero")
                .and_then(|it| i32::try_from(it).or(Err("overflow")));
            let end = run(&format!("{a} {b} {c} */"), &Default::default());
            let found = end.trap.map_or_else(|| Ok(end.stack[0].bits() as i32), Err);
            assert_eq!(found, wanted, "{a} {b} {c} */");
        }
    }
}
