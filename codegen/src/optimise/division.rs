//! Divides by a number through a product with its reciprocal: 8 to 16 cycles, where the divider
//! takes up to 35.

use std::mem;

use hamblin_asm::Type;
use hamblin_isa::Binary::{self, *};

use super::heat::hot_places;
use super::optimiser::Optimiser;
use crate::constant::Constant;
use crate::ir::{Function, Instruction, Op, Place, Shuffle};

/// Below this, the divider skips so many zeros that it is as quick.
const SMALL: i64 = 1 << 8;

/// About how many operations a division grows by.
const GROWTH: usize = 8;

impl Optimiser<'_> {
    /// Rewrites each `div` and `mod` by a number from 3 up that runs often.
    pub(super) fn multiply_by_reciprocals(&mut self, function: &mut Function, hot: bool) {
        let (hot, ranges) = (hot_places(function, hot), self.operand_ranges(function));
        for (at, step) in mem::take(&mut function.code).into_iter().enumerate() {
            let [dividend, _] = ranges[at];
            let is_large = dividend.low < -SMALL || dividend.high >= SMALL;
            if let Op::Binary(op @ (Div | Mod)) = step.op
                && let Some(Op::Push(Constant::Int(divisor @ 3..))) =
                    function.code.last().map(|last| last.op)
                && hot[at]
                && is_large
                && self.growth.burn(GROWTH)
            {
                function.code.pop();
                let ops = division(op, divisor, dividend.low < 0).into_iter();
                function
                    .code
                    .extend(ops.map(|op| Instruction { op, ..step }));
            } else {
                function.code.push(step);
            }
        }
    }
}

/// For a negative `x`, the floored quotient is that of `!x`, inverted. So only 31 bits are
/// divided, and for those a 32-bit reciprocal that is rounded up gives exact quotients.
fn division(op: Binary, divisor: i32, signed: bool) -> Vec<Op> {
    let int = |int: i32| Op::Push(Constant::Int(int));
    let [x, sign] = [1, 2].map(Place::Temporary);
    let [get_x, get_sign] = [x, sign].map(|place| Op::Get(place, Type::Int));
    let shift = (divisor - 1).ilog2();
    let reciprocal = (1_u64 << (32 + shift)).div_ceil(divisor as u64);
    let mut ops = Vec::new();
    if signed || op == Mod {
        ops.extend([Op::Set(x), get_x]);
    }
    if signed {
        ops.extend([
            int(31),
            Op::Binary(ShiftSigned),
            Op::Set(sign),
            get_sign,
            get_x,
            Op::Binary(Xor),
        ]);
    }
    ops.extend([int(reciprocal as i32), Op::WideMultiply { signed: false }]);
    ops.extend([
        Op::Shuffle(Shuffle::Nip),
        int(shift as i32),
        Op::Binary(ShiftRight),
    ]);
    if signed {
        ops.extend([get_sign, Op::Binary(Xor)]);
    }
    if op == Mod {
        ops.extend([
            int(-divisor),
            Op::Binary(MulWrap),
            get_x,
            Op::Binary(AddWrap),
        ]);
    }
    ops
}
