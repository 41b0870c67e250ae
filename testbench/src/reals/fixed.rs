//! Long fixed-point numbers, and the power series that the tables are derived from.

use num_bigint::BigInt;

/// The bits after the point. Reducing the largest real needs 200 of 1/2π.
const POINT: u32 = 256;

/// A number in units of 2^-[`POINT`].
pub type Fixed = BigInt;

/// `numerator` / `denominator`.
pub fn fraction(numerator: i64, denominator: i64) -> Fixed {
    (BigInt::from(numerator) << POINT) / denominator
}

pub fn one() -> Fixed {
    fraction(1, 1)
}

pub fn times(a: &Fixed, b: &Fixed) -> Fixed {
    a * b / one()
}

pub fn over(a: &Fixed, b: &Fixed) -> Fixed {
    a * one() / b
}

/// The sum of a series that starts at 1, and whose term n is term n - 1 times `x` and `ratio(n)`.
pub fn series(x: &Fixed, ratio: impl Fn(i64) -> (i64, i64)) -> Fixed {
    let (mut sum, mut term) = (Fixed::ZERO, one());
    for n in 1.. {
        if term == Fixed::ZERO {
            break;
        }
        sum += &term;
        let (numerator, denominator) = ratio(n);
        term = times(&term, x) * numerator / denominator;
    }
    sum
}

/// atan(√z) / √z, by Euler's series, which converges at z = 1 too.
pub fn arctangent_ratio(z: &Fixed) -> Fixed {
    let beyond = one() + z;
    over(&series(&over(z, &beyond), |n| (2 * n, 2 * n + 1)), &beyond)
}

pub fn pi() -> Fixed {
    arctangent_ratio(&one()) * 4
}

/// ln(a / b), as twice the inverse hyperbolic tangent of (a - b) / (a + b).
pub fn ln(a: i64, b: i64) -> Fixed {
    let s = fraction(a - b, a + b);
    times(&s, &series(&times(&s, &s), |n| (2 * n - 1, 2 * n + 1))) * 2
}

/// `x` × 2^`bits`, rounded down.
pub fn floor(x: &Fixed, bits: u32) -> BigInt {
    x >> (POINT - bits)
}
