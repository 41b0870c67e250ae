//! The operations on cells, with the bits that the processor gives for them.

use std::cmp::Ordering;

use hamblin_asm::Type;
use hamblin_isa::{Binary, Real, Test, Trap};

use crate::constant::Constant;
use crate::ir::{Op, Unary};

impl Op {
    /// Does an operation that only computes to the top cells of `stack`, which holds its operands.
    /// Gives `None` for any other operation.
    pub fn compute(self, stack: &mut Vec<Constant>) -> Option<Result<(), Trap>> {
        let mut pop = || stack.pop().expect("the depth has been checked").bits();
        let result = match self {
            Op::Push(value) => Ok(value),
            Op::Unary(op) => unary(op, pop()),
            Op::Real(op) if op.is_unary() => real(op, pop(), 0),
            Op::Real(op) => with_two(pop, |x, y| real(op, x, y)),
            Op::Binary(op) => with_two(pop, |a, b| binary(op, a as i32, b as i32)),
            Op::Flag(test) => with_two(pop, |a, b| Ok(flag(holds(test, a as i32, b as i32)))),
            Op::WideMultiply { signed } => {
                let product = with_two(pop, |a, b| wide_product(a, b, signed));
                stack.push(Constant::Int(product as i32));
                Ok(Constant::Int((product >> 32) as i32))
            }
            Op::Shuffle(shuffle) => {
                shuffle.apply(stack);
                return Some(Ok(()));
            }
            _ => return None,
        };
        Some(result.map(|result| stack.push(result)))
    }
}

fn with_two<T>(mut pop: impl FnMut() -> u32, operation: impl FnOnce(u32, u32) -> T) -> T {
    let (right, left) = (pop(), pop());
    operation(left, right)
}

fn flag(truth: bool) -> Constant {
    Constant::Int(-i32::from(truth))
}

fn checked(result: Option<i32>) -> Result<Constant, Trap> {
    result.map(Constant::Int).ok_or(Trap::Overflow)
}

fn unary(op: Unary, cell: u32) -> Result<Constant, Trap> {
    match op {
        Unary::Negate => checked((cell as i32).checked_neg()),
        Unary::Abs => checked((cell as i32).checked_abs()),
        Unary::Invert => Ok(Constant::Int(!cell as i32)),
        Unary::Bits => Ok(Constant::Int(cell.count_ones() as i32)),
        Unary::Retype(ty) => Ok(Constant::from_cell(ty, cell)),
    }
}

fn binary(op: Binary, a: i32, b: i32) -> Result<Constant, Trap> {
    checked(match op {
        Binary::Add => a.checked_add(b),
        Binary::Sub => a.checked_sub(b),
        Binary::Mul => a.checked_mul(b),
        Binary::AddWrap => Some(a.wrapping_add(b)),
        Binary::SubWrap => Some(a.wrapping_sub(b)),
        Binary::MulWrap => Some(a.wrapping_mul(b)),
        Binary::Div => floored(a, b)?.0.try_into().ok(),
        Binary::Mod => Some(floored(a, b)?.1 as i32),
        Binary::Min => Some(a.min(b)),
        Binary::Max => Some(a.max(b)),
        Binary::And => Some(a & b),
        Binary::Or => Some(a | b),
        Binary::Xor => Some(a ^ b),
        Binary::ShiftLeft => Some(a.wrapping_shl(b as u32)),
        Binary::ShiftRight => Some((a as u32).wrapping_shr(b as u32) as i32),
        Binary::ShiftSigned => Some(a.wrapping_shr(b as u32)),
    })
}

/// The quotient, rounded down, and its remainder.
fn floored(dividend: i32, divisor: i32) -> Result<(i64, i64), Trap> {
    let (a, b) = (i64::from(dividend), i64::from(divisor));
    let quotient = (a * b.signum()).checked_div_euclid(b.abs());
    quotient.map(|q| (q, a - q * b)).ok_or(Trap::DivideByZero)
}

fn holds(test: Test, a: i32, b: i32) -> bool {
    match test {
        Test::Eq => a == b,
        Test::Lt => a < b,
        Test::Gt => a > b,
        Test::Below => (a as u32) < b as u32,
        Test::Any => unreachable!("only a branch that is being emitted tests bits"),
        _ => !holds(test.opposite(), a, b),
    }
}

fn wide_product(a: u32, b: u32, signed: bool) -> i64 {
    let widen = |cell: u32| match signed {
        true => i64::from(cell as i32),
        false => i64::from(cell),
    };
    widen(a).wrapping_mul(widen(b))
}

/// The type that an operation of the floating-point unit gives.
pub fn real_result(op: Real) -> Type {
    use Real::*;
    match op {
        Eq | Lt | Le | Trunc | Floor | Ceil | Round => Type::Int,
        Add | Sub | Mul | Div | Sqrt | Min | Max | FromInt => Type::Real,
    }
}

fn real(op: Real, left: u32, right: u32) -> Result<Constant, Trap> {
    let (x, y) = (f32::from_bits(left), f32::from_bits(right));
    Ok(match op {
        Real::Add => Constant::real(x + y),
        Real::Sub => Constant::real(x - y),
        Real::Mul => Constant::real(x * y),
        Real::Div => Constant::real(x / y),
        Real::Sqrt => Constant::real(x.sqrt()),
        Real::Min => Constant::real(extreme(x, y, Ordering::Less)),
        Real::Max => Constant::real(extreme(x, y, Ordering::Greater)),
        Real::Eq => flag(x == y),
        Real::Lt => flag(x < y),
        Real::Le => flag(x <= y),
        Real::FromInt => Constant::real(left as i32 as f32),
        Real::Trunc => whole(x.trunc())?,
        Real::Floor => whole(x.floor())?,
        Real::Ceil => whole(x.ceil())?,
        Real::Round => whole(x.round())?,
    })
}

/// The one of `x` and `y` that is on the side `side` of the other. A NaN loses to a number.
fn extreme(x: f32, y: f32, side: Ordering) -> f32 {
    let x_wins = y.is_nan() || (!x.is_nan() && x.total_cmp(&y) == side);
    if x_wins { x } else { y }
}

/// The int that the whole number `real` is.
fn whole(real: f32) -> Result<Constant, Trap> {
    checked(i32::try_from(real as i64).ok().filter(|_| !real.is_nan()))
}
