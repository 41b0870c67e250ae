//! The operators on `i64` that are written out in place, on its two halves.

use hamblin_codegen::ir::{Op, Unary};
use hamblin_isa::{Binary, Test};
use wasmparser::Operator;

use crate::coder::{ADD, AND, Coder, DROP, DUP, NOT, OR, SAR, SHL, SHR, int};
use crate::unit::Result;

const SUB: Op = Op::Binary(Binary::SubWrap);
const MUL: Op = Op::Binary(Binary::MulWrap);
const XOR: Op = Op::Binary(Binary::Xor);
const BELOW: Op = Op::Flag(Test::Below);
const EXTEND: [Op; 3] = [DUP, int(31), SAR];

/// Translates `operator`, and tells whether it is one of these.
pub fn translate(coder: &mut Coder, operator: &Operator) -> Result<bool> {
    use Operator::*;
    match *operator {
        I32WrapI64 => narrow(coder),
        I64Eqz => {
            coder.ops([OR, NOT[0], NOT[1]]);
            coder.truth();
        }
        I64Eq | I64Ne => {
            let [a, a_high, b, b_high] = coder.take();
            let test = if *operator == I64Eq {
                Test::Eq
            } else {
                Test::Ne
            };
            coder.ops([a, b, XOR, a_high, b_high, XOR, OR, int(0), Op::Flag(test)]);
            coder.truth();
        }
        I64LtS | I64GeS => less(coder, Test::Lt, false, *operator == I64GeS)?,
        I64GtS | I64LeS => less(coder, Test::Lt, true, *operator == I64LeS)?,
        I64LtU | I64GeU => less(coder, Test::Below, false, *operator == I64GeU)?,
        I64GtU | I64LeU => less(coder, Test::Below, true, *operator == I64LeU)?,
        _ => {
            let Some(ops) = halves(coder, operator) else {
                return Ok(false);
            };
            coder.ops(ops);
            coder.join();
        }
    }
    Ok(true)
}

/// Drops the high half.
fn narrow(coder: &mut Coder) {
    if coder.take_atom(0).is_none() {
        coder.op(DROP);
    }
}

/// The code that leaves the two halves of the result of `operator`.
fn halves(coder: &mut Coder, operator: &Operator) -> Option<Vec<Op>> {
    use Operator::*;
    let mut extend = |bits: i32| {
        narrow(coder);
        [&[int(32 - bits), SHL, int(32 - bits), SAR][..], &EXTEND].concat()
    };
    Some(match *operator {
        I64ExtendI32U => vec![int(0)],
        I64ExtendI32S => EXTEND.into(),
        I64Extend8S => extend(8),
        I64Extend16S => extend(16),
        I64Extend32S => extend(32),
        F64Abs => vec![int(i32::MAX), AND],
        F64Neg => vec![int(i32::MIN), XOR],
        I64Shl | I64ShrU | I64ShrS | I64Rotl | I64Rotr => {
            let places = coder.number(1)? & 63;
            narrow(coder);
            coder.take_atom(0);
            shift(operator, coder.take(), places)
        }
        I64Add | I64Sub | I64Mul | I64And | I64Or | I64Xor => {
            let [a, a_high, b, b_high] = coder.take();
            match operator {
                I64Add => vec![
                    a,
                    b,
                    ADD,
                    DUP,
                    a,
                    BELOW,
                    Op::Unary(Unary::Negate),
                    a_high,
                    ADD,
                    b_high,
                    ADD,
                ],
                I64Sub => vec![a, b, SUB, a, b, BELOW, a_high, ADD, b_high, SUB],
                I64Mul => vec![
                    a,
                    b,
                    Op::WideMultiply { signed: false },
                    a,
                    b_high,
                    MUL,
                    ADD,
                    a_high,
                    b,
                    MUL,
                    ADD,
                ],
                I64And => vec![a, b, AND, a_high, b_high, AND],
                I64Or => vec![a, b, OR, a_high, b_high, OR],
                _ => vec![a, b, XOR, a_high, b_high, XOR],
            }
        }
        _ => return None,
    })
}

/// A shift or a rotation by a number from 0 to 63.
fn shift(operator: &Operator, [low, high]: [Op; 2], places: i32) -> Vec<Op> {
    use Operator::*;
    let right = if *operator == I64ShrS { SAR } else { SHR };
    // The high word of `high` and `low`, after a shift to the left.
    let funnel = |high, low, left| match left {
        0 => vec![high],
        _ => vec![high, int(left), SHL, low, int(32 - left), SHR, OR],
    };
    match (operator, places) {
        (_, 0) => vec![low, high],
        (I64Rotr, _) => shift(&I64Rotl, [low, high], 64 - places),
        (I64Rotl, 32..) => shift(operator, [high, low], places - 32),
        (I64Rotl, _) => [funnel(low, high, places), funnel(high, low, places)].concat(),
        (I64Shl, 32..) => vec![int(0), low, int(places - 32), SHL],
        (I64Shl, _) => [vec![low, int(places), SHL], funnel(high, low, places)].concat(),
        (I64ShrU, 32..) => vec![high, int(places - 32), SHR, int(0)],
        (_, 32..) => vec![high, int(places - 32), SAR, high, int(31), SAR],
        _ => [
            funnel(high, low, 32 - places),
            vec![high, int(places), right],
        ]
        .concat(),
    }
}

/// Compares the high halves by `test`, or if they are equal the low ones.
fn less(coder: &mut Coder, test: Test, swapped: bool, inverted: bool) -> Result {
    let mut atoms: [Op; 4] = coder.take();
    atoms.rotate_left(if swapped { 2 } else { 0 });
    let [a, a_high, b, b_high] = atoms;
    let compare = |ops: [Op; 3]| {
        move |coder: &mut Coder| {
            coder.ops(ops);
            Ok(())
        }
    };
    if b == int(0) {
        // No low half is below 0.
        coder.ops([a_high, b_high, Op::Flag(test)]);
    } else {
        coder.ops([a_high, b_high, Op::Flag(Test::Eq)]);
        coder.unless(
            compare([a_high, b_high, Op::Flag(test)]),
            compare([a, b, BELOW]),
        )?;
    }
    coder.ops(NOT.into_iter().filter(|_| inverted));
    coder.truth();
    Ok(())
}
