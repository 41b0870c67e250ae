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
         m*|um*|=|<>|<|>|<=|>=|u<]"
    ));
    check(&format!(
        "{INTS} [neg|abs|sign|1+|1-|invert|bits|0=|0<|real|bits>real|trunc|floor|ceil|round]"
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
    check("[0.0|0.3|-0.9|7.5|1e20|nan] [sin|cos|tan|asin|acos|atan|exp|ln|log|2.5 ^|-3 ^]");
}
