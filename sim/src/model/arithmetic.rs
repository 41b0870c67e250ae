//! What the operations give, as bits.

use hamblin_isa::{Binary, Real, Test, Trap};

/// The one NaN that the processor gives.
const NAN: u32 = 0x7FC0_0000;

#[inline(always)]
pub fn binary(op: Binary, a: u32, b: u32) -> Result<u32, Trap> {
    let (x, y) = (a.cast_signed(), b.cast_signed());
    let checked = |result: Option<i32>| result.map(i32::cast_unsigned).ok_or(Trap::Overflow);
    Ok(match op {
        Binary::Add => checked(x.checked_add(y))?,
        Binary::Sub => checked(x.checked_sub(y))?,
        Binary::Mul => checked(x.checked_mul(y))?,
        Binary::AddWrap => a.wrapping_add(b),
        Binary::SubWrap => a.wrapping_sub(b),
        Binary::MulWrap => a.wrapping_mul(b),
        Binary::And => a & b,
        Binary::Or => a | b,
        Binary::Xor => a ^ b,
        Binary::ShiftLeft => a.wrapping_shl(b),
        Binary::ShiftRight => a.wrapping_shr(b),
        Binary::ShiftSigned => x.wrapping_shr(b).cast_unsigned(),
        Binary::Min => x.min(y).cast_unsigned(),
        Binary::Max => x.max(y).cast_unsigned(),
        Binary::Div | Binary::Mod if y == 0 => return Err(Trap::DivideByZero),
        Binary::Div => checked(x.checked_div(y).map(|it| it - i32::from(rounds_up(x, y))))?,
        Binary::Mod => (x.wrapping_rem(y) + if rounds_up(x, y) { y } else { 0 }).cast_unsigned(),
    })
}

#[inline(always)]
pub fn abs(a: u32) -> Result<u32, Trap> {
    a.cast_signed()
        .checked_abs()
        .map(i32::cast_unsigned)
        .ok_or(Trap::Overflow)
}

#[inline(always)]
pub fn signed_product(a: u32, b: u32) -> u64 {
    (i64::from(a.cast_signed()) * i64::from(b.cast_signed())).cast_unsigned()
}

/// Whether Rust's quotient, which is truncated, is above the floor.
#[inline(always)]
fn rounds_up(x: i32, y: i32) -> bool {
    (x ^ y) < 0 && x.wrapping_rem(y) != 0
}

#[inline(always)]
pub fn holds(test: Test, a: u32, b: u32) -> bool {
    let (x, y) = (a.cast_signed(), b.cast_signed());
    match test {
        Test::Eq => x == y,
        Test::Ne => x != y,
        Test::Lt => x < y,
        Test::Ge => x >= y,
        Test::Gt => x > y,
        Test::Le => x <= y,
        Test::Below => a < b,
        Test::NotBelow => a >= b,
        Test::Any => a & b != 0,
        Test::Clear => a & b == 0,
    }
}

#[inline(always)]
pub fn flag(truth: bool) -> u32 {
    u32::from(truth).wrapping_neg()
}

/// An operation with one operand uses `a`.
#[inline(always)]
pub fn real(op: Real, a: u32, b: u32) -> Result<u32, Trap> {
    let (x, y) = (f32::from_bits(a), f32::from_bits(b));
    let result = match op {
        Real::Add => x + y,
        Real::Sub => x - y,
        Real::Mul => x * y,
        Real::Div => x / y,
        Real::Sqrt => x.sqrt(),
        Real::Min | Real::Max if x.is_nan() => y,
        Real::Min | Real::Max if y.is_nan() => x,
        Real::Min => std::cmp::min_by(x, y, f32::total_cmp),
        Real::Max => std::cmp::max_by(x, y, f32::total_cmp),
        Real::FromInt => a.cast_signed() as f32,
        Real::Eq => return Ok(flag(x == y)),
        Real::Lt => return Ok(flag(x < y)),
        Real::Le => return Ok(flag(x <= y)),
        Real::Trunc => return to_int(x.trunc()),
        Real::Floor => return to_int(x.floor()),
        Real::Ceil => return to_int(x.ceil()),
        Real::Round => return to_int(x.round()),
    };
    Ok(if result.is_nan() {
        NAN
    } else {
        result.to_bits()
    })
}

fn to_int(whole: f32) -> Result<u32, Trap> {
    const LIMIT: f32 = (1u32 << 31) as f32;
    if (-LIMIT..LIMIT).contains(&whole) {
        Ok((whole as i32).cast_unsigned())
    } else {
        Err(Trap::Overflow)
    }
}

#[inline(always)]
pub fn is_division(op: Binary) -> bool {
    matches!(op, Binary::Div | Binary::Mod)
}
