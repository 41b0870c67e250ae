//! What each operation of the FPU must give, by the host's arithmetic.

use hamblin_isa::Real::{self, *};

/// The one NaN that the processor gives.
pub const NAN: u32 = 0x7FC0_0000;

/// Every operation of the FPU.
pub const OPERATIONS: [Real; 15] = [
    Add, Sub, Mul, Div, Sqrt, Min, Max, Eq, Lt, Le, FromInt, Trunc, Floor, Ceil, Round,
];

/// The cell for a real.
pub fn cell(real: f32) -> u32 {
    if real.is_nan() { NAN } else { real.to_bits() }
}

/// The cell that `a op b`, or `op b`, leaves; `None` if it overflows.
pub fn result(op: Real, a: u32, b: u32) -> Option<u32> {
    let (x, y) = (f32::from_bits(a), f32::from_bits(b));
    let flag = |holds: bool| if holds { u32::MAX } else { 0 };
    let int = |whole: f32| {
        (-2_147_483_648.0..2_147_483_648.0)
            .contains(&whole)
            .then_some(whole as i32 as u32)
    };
    Some(match op {
        Add => cell(x + y),
        Sub => cell(x - y),
        Mul => cell(x * y),
        Div => cell(x / y),
        Sqrt => cell(y.sqrt()),
        // The host leaves open which zero wins, and what a signalling NaN does.
        Min | Max if x.is_nan() => cell(y),
        Min | Max if y.is_nan() => a,
        Min => cell(std::cmp::min_by(x, y, f32::total_cmp)),
        Max => cell(std::cmp::max_by(x, y, f32::total_cmp)),
        Eq => flag(x == y),
        Lt => flag(x < y),
        Le => flag(x <= y),
        FromInt => cell(b as i32 as f32),
        Trunc => int(y.trunc())?,
        Floor => int(y.floor())?,
        Ceil => int(y.ceil())?,
        Round => int(y.round())?,
    })
}
