//! The operators on `i32` and `f32` that are a few instructions.

use hamblin_codegen::ir::{Op, Unary};
use hamblin_isa::{Binary, Real, Test};
use wasmparser::Operator;

use crate::coder::{AND, Coder, DUP, NOT, OR, SAR, SHL, SHR, SWAP, int};
use crate::unit::Result;

/// Translates `operator`, and tells whether it is one of these.
pub fn translate(coder: &mut Coder, operator: &Operator) -> Result<bool> {
    use Operator::*;
    let (binary, real) = (Op::Binary, Op::Real);
    if let (I32GtU | I32LeU, Some(most)) = (operator, coder.number(0).filter(|&it| it != -1)) {
        // That needs no `swap`.
        coder.take_atom(0);
        coder.op(int(most.wrapping_add(1)));
        return translate(
            coder,
            if *operator == I32GtU {
                &I32GeU
            } else {
                &I32LtU
            },
        );
    }
    if let Some(flag) = comparison(operator) {
        coder.ops(flag);
        coder.truth();
        return Ok(true);
    }
    match *operator {
        I32Eqz => {
            coder.as_flags(1);
            coder.ops(NOT);
            coder.truth();
        }
        I32And | I32Or => {
            let are_flags = coder.as_flags(2);
            coder.op(if *operator == I32And { AND } else { OR });
            if are_flags {
                coder.truth();
            }
        }
        I32Add => coder.op(binary(Binary::AddWrap)),
        I32Sub => coder.op(binary(Binary::SubWrap)),
        I32Mul => coder.op(binary(Binary::MulWrap)),
        I32Xor => coder.op(binary(Binary::Xor)),
        I32Shl => coder.op(SHL),
        I32ShrU => coder.op(SHR),
        I32ShrS => coder.op(SAR),
        I32Popcnt => coder.op(Op::Unary(Unary::Bits)),
        I32Extend8S => coder.ops([int(24), SHL, int(24), SAR]),
        I32Extend16S => coder.ops([int(16), SHL, int(16), SAR]),
        I32Rotl | I32Rotr => {
            let Some(places) = coder.number(0) else {
                return Ok(false);
            };
            let left = if *operator == I32Rotl {
                places
            } else {
                places.wrapping_neg()
            } & 31;
            coder.take_atom(0);
            coder.ops([DUP, int(left), SHL, SWAP, int(-left & 31), SHR, OR]);
        }
        I32DivS => return by_number(coder, Binary::Div, "i32.div_s"),
        I32DivU => return by_number(coder, Binary::Div, "i32.div_u"),
        I32RemS => return by_number(coder, Binary::Mod, "i32.rem_s"),
        I32RemU => return by_number(coder, Binary::Mod, "i32.rem_u"),
        F32Add => coder.op(real(Real::Add)),
        F32Sub => coder.op(real(Real::Sub)),
        F32Mul => coder.op(real(Real::Mul)),
        F32Div => coder.op(real(Real::Div)),
        F32Sqrt => coder.op(real(Real::Sqrt)),
        F32Abs => coder.ops([int(i32::MAX), AND]),
        F32Neg => coder.ops([int(i32::MIN), binary(Binary::Xor)]),
        F32ConvertI32S => coder.op(real(Real::FromInt)),
        I32TruncF32S => coder.op(real(Real::Trunc)),
        I32ReinterpretF32 | F32ReinterpretI32 | I64ReinterpretF64 | F64ReinterpretI64 => {}
        _ => return Ok(false),
    }
    Ok(true)
}

/// The code that gives the flag of a comparison.
fn comparison(operator: &Operator) -> Option<Vec<Op>> {
    use Operator::*;
    let (flag, real, below) = (Op::Flag, Op::Real, Op::Flag(Test::Below));
    Some(match operator {
        I32Eq => vec![flag(Test::Eq)],
        I32Ne => vec![flag(Test::Ne)],
        I32LtS => vec![flag(Test::Lt)],
        I32GtS => vec![flag(Test::Gt)],
        I32LeS => vec![flag(Test::Le)],
        I32GeS => vec![flag(Test::Ge)],
        I32LtU => vec![below],
        I32GtU => vec![SWAP, below],
        I32GeU => vec![below, NOT[0], NOT[1]],
        I32LeU => vec![SWAP, below, NOT[0], NOT[1]],
        F32Eq => vec![real(Real::Eq)],
        F32Ne => vec![real(Real::Eq), NOT[0], NOT[1]],
        F32Lt => vec![real(Real::Lt)],
        F32Le => vec![real(Real::Le)],
        F32Gt => vec![SWAP, real(Real::Lt)],
        F32Ge => vec![SWAP, real(Real::Le)],
        _ => return None,
    })
}

/// Divides by a positive number in place. With the top bit clear, every kind of division is the
/// processor's own, which the optimiser can turn into a product.
fn by_number(coder: &mut Coder, op: Binary, otherwise: &str) -> Result<bool> {
    let Some(divisor @ 1..) = coder.number(0).filter(|_| coder.is_hot()) else {
        return Ok(false);
    };
    coder.take_atom(0);
    coder.ops([DUP, int(0), Op::Flag(Test::Lt)]);
    coder.unless(
        |coder| {
            coder.ops([int(divisor), Op::Binary(op)]);
            Ok(())
        },
        |coder| {
            coder.op(int(divisor));
            coder.call_runtime(otherwise)
        },
    )?;
    Ok(true)
}
