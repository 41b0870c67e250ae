//! `convert`.

use crate::hamblin;

#[test]
fn every_direction_gives_the_same_formula() {
    let forms = [
        ("infix", "(1 + x) * -4 ^ y"),
        ("rpn", "1 x + 4 y ^ neg *"),
        ("prefix", "* + 1 x neg ^ 4 y"),
    ];
    for (from, text) in forms {
        for (to, expected) in forms {
            let ran = hamblin(&format!("convert --from {from} --to {to}"), text);
            assert_eq!(ran.ok(), format!("{expected}\n"));
        }
    }
}

#[test]
fn a_formula_may_start_with_a_minus() {
    let ran = hamblin("convert --from infix --to rpn -x*(2+3) --simplify", "");
    assert_eq!(ran.ok(), "x neg 5 *\n");
    let mistyped = hamblin("convert --from infix --to rpn --simplfy", "1+2");
    assert_eq!(mistyped.code, Some(2));
}

#[test]
fn the_steps_show_each_move_of_the_yard() {
    let expected = "\
token  action     output     operator stack
(      push                  (
1      output     1          (
+      push       1          ( +
2      output     1 2        ( +
)      pop +      1 2 +      (
)      discard (  1 2 +
*      push       1 2 +      *
4      output     1 2 + 4    *
end    pop *      1 2 + 4 *

* + 1 2 4
";
    let ran = hamblin("convert --from infix --to prefix --steps (1+2)*4", "");
    assert_eq!(ran.ok(), expected);
    let misused = hamblin("convert --from rpn --to infix --steps 1", "");
    assert_eq!(misused.code, Some(2));
}

#[test]
fn bad_input_is_exit_1_at_its_column() {
    let ran = hamblin("convert --from infix --to rpn", "1 +\r\n  2)");
    assert_eq!((ran.code, ran.stdout.as_str()), (Some(1), ""));
    assert!(ran.stderr.contains(":2:4"), "{}", ran.stderr);
}
