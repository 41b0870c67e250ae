//! Identities between short runs of operations, which hold for every operand and keep every trap.

use hamblin_isa::Binary::{self, *};
use hamblin_isa::{Real, Test};

use super::block::{DROP, DUP, SWAP, is_atom};
use crate::constant::Constant;
use crate::ir::{Op, Step, Unary};

const ZERO: Op = Op::Push(Constant::Int(0));
const TWO: Op = Op::Push(Constant::real(2.0));
const MINUS_ONE: Op = Op::Push(Constant::real(-1.0));
const TIMES: Op = Op::Real(Real::Mul);

/// How many operations before `op` go with it, and what takes the place of them all.
/// `last(n)` is the operation that is `n` before the one that precedes `op`.
pub(super) fn rewrite(last: impl Fn(usize) -> Option<Op>, op: Op) -> Option<(usize, Vec<Op>)> {
    let opposite = |test: Test| (test != Test::Below).then(|| vec![Op::Flag(test.opposite())]);
    Some(match (last(1), last(0)?, op) {
        (Some(Op::Binary(inner)), Op::Push(Constant::Int(second)), Op::Binary(outer))
            if inner == outer
                && let Some(Op::Push(Constant::Int(first))) = last(2)
                && let Some(both) = combined(outer, first, second) =>
        {
            (3, vec![int(both), op])
        }
        (_, Op::Push(Constant::Int(right)), Op::Binary(binary)) => (1, with_number(binary, right)?),
        (_, Op::Push(Constant::Real(right)), Op::Real(Real::Div)) => (
            1,
            vec![Op::Push(exact_reciprocal(right)?), Op::Real(Real::Mul)],
        ),
        (_, TWO, TIMES) => (1, vec![DUP, Op::Real(Real::Add)]),
        (Some(MINUS_ONE), TIMES, Op::Real(Real::Add)) => (2, vec![Op::Real(Real::Sub)]),
        (Some(MINUS_ONE), TIMES, Op::Real(Real::Sub)) => (2, vec![Op::Real(Real::Add)]),
        (Some(TIMES), right, Op::Real(Real::Add))
            if is_atom(right) && last(2) == Some(MINUS_ONE) =>
        {
            (3, vec![right, SWAP, Op::Real(Real::Sub)])
        }
        (Some(Op::Flag(test)), ZERO, Op::Flag(Test::Eq)) => (2, opposite(test)?),
        (_, Op::Flag(test), Op::Unary(Unary::Invert)) => (1, opposite(test)?),
        (_, Op::Push(flag), Op::Branch { when, to }) => (
            1,
            Vec::from_iter(((flag.bits() != 0) == when).then_some(Op::Jump(to))),
        ),
        (Some(ZERO), Op::Flag(test @ (Test::Eq | Test::Ne)), Op::Branch { when, to }) => {
            let when = when == (test == Test::Ne);
            (2, vec![Op::Branch { when, to }])
        }
        (_, Op::Binary(Xor | SubWrap), Op::Branch { .. }) => (1, vec![Op::Flag(Test::Ne), op]),
        (
            _,
            Op::Push(Constant::Int(1)),
            Op::Loop {
                index,
                body,
                step: Step::Popped,
            },
        ) => (
            1,
            vec![Op::Loop {
                index,
                body,
                step: Step::One,
            }],
        ),
        (_, Op::Get(from, _), Op::Set(to)) if from == to => (1, vec![]),
        // A flag that a definition returns from inside a loop can then meet its branch.
        (_, number @ Op::Push(_), Op::Unloop(_)) => (1, vec![op, number]),
        _ => return None,
    })
}

fn int(int: i32) -> Op {
    Op::Push(Constant::Int(int))
}

/// The one right operand that does what `first` and then `second` do.
fn combined(op: Binary, first: i32, second: i32) -> Option<i32> {
    match op {
        // With unlike signs, the first sum could overflow and the whole not.
        Add if (first < 0) == (second < 0) => first.checked_add(second),
        AddWrap => Some(first.wrapping_add(second)),
        MulWrap => Some(first.wrapping_mul(second)),
        And => Some(first & second),
        Or => Some(first | second),
        Xor => Some(first ^ second),
        _ => None,
    }
}

/// Cheaper code for `op` with the right operand `right`.
fn with_number(op: Binary, right: i32) -> Option<Vec<Op>> {
    let instead = |op, right| vec![int(right), Op::Binary(op)];
    let is_power = u32::try_from(right).is_ok_and(u32::is_power_of_two);
    let log = right.trailing_zeros() as i32;
    Some(match (op, right) {
        (Add | AddWrap | Or | Xor | ShiftLeft | ShiftRight | ShiftSigned, 0) => vec![],
        (Mul | MulWrap | Div, 1) | (And, -1) => vec![],
        (Mul | MulWrap | And, 0) | (Mod, 1 | -1) => vec![DROP, int(0)],
        (Mul | Div, -1) => vec![Op::Unary(Unary::Negate)],
        (Xor, -1) => vec![Op::Unary(Unary::Invert)],
        (Mul, 2) => vec![DUP, Op::Binary(Add)],
        (Sub, _) => instead(Add, right.checked_neg()?),
        (SubWrap, _) => instead(AddWrap, right.wrapping_neg()),
        (ShiftLeft | ShiftRight | ShiftSigned, ..0 | 32..) => instead(op, right & 31),
        (MulWrap, _) if is_power => instead(ShiftLeft, log),
        (Div, _) if is_power => instead(ShiftSigned, log),
        (Mod, _) if is_power => instead(And, right - 1),
        _ => return None,
    })
}

/// The reciprocal of a power of two. To multiply by it rounds the same number as to divide does.
fn exact_reciprocal(bits: u32) -> Option<Constant> {
    let real = f32::from_bits(bits);
    let is_power = real.is_normal() && bits << 9 == 0;
    is_power.then(|| Constant::real(real.recip()))
}
