//! Arguments for the scientific functions: the known hard ones, and seeded ones.

use std::f64::consts::{FRAC_PI_2, LN_2};

use num_bigint::BigInt;
use rand::Rng;
use rand::rngs::SmallRng;

use super::fixed;
use super::operands::{self, Pair};

/// `x` and the four reals on each side of it, with both signs.
fn around(x: f64) -> impl Iterator<Item = u32> {
    let neighbour = move |step| (x as f32).to_bits().wrapping_add_signed(step);
    (-4..=4)
        .map(neighbour)
        .flat_map(|bits| [bits, bits ^ 1 << 31])
}

/// The reals q × 2^`exponent` that come nearest to multiples of π/2. Each q is the denominator of
/// a convergent of the continued fraction of 2^`exponent` / (π/2).
fn nearest_to_quarter_turns(exponent: i32, pi: &BigInt) -> Vec<f64> {
    let (mut above, mut below) = (fixed::one() << (exponent + 25) as u32 >> 24u32, pi.clone());
    let (mut earlier, mut q) = (BigInt::ZERO, BigInt::from(1));
    let mut reals = Vec::new();
    while let Ok(significand @ ..0x100_0000) = u32::try_from(&q) {
        reals.push(f64::from(significand) * 2f64.powi(exponent));
        (below, above) = (&above % &below, below);
        (q, earlier) = (&above / &below * &q + earlier, q);
    }
    reals
}

/// Where a function of one argument changes its method, loses bits, overflows or underflows.
pub fn hard() -> Vec<Pair> {
    let pi = fixed::pi();
    let mut places: Vec<f64> = (-23..=104)
        .flat_map(|exponent| nearest_to_quarter_turns(exponent, &pi))
        .collect();
    places.extend((1..200).map(|k| f64::from(k) * FRAC_PI_2 / 2.0));
    places.extend((-149..=128).map(|k| 2f64.powi(k)));
    places.extend((-45..=38).map(|k| 10f64.powi(k)));
    places.extend((1..=320).map(|k| f64::from(k) * LN_2 / 2.0));
    places.extend((10..=21).map(|j| 16.0 / (f64::from(j) + 0.5)));
    places.extend((1..=110).map(f64::from));
    // Logarithms that are about a power of two, as they are and in base 10.
    for power in (-24..7).flat_map(|k| [2f64.powi(k), -2f64.powi(k)]) {
        places.extend([power.exp(), 10f64.powf(power)]);
    }
    let near_one = (-2000..2000).map(|step| 1f32.to_bits().wrapping_add_signed(step));
    let reals = places
        .into_iter()
        .flat_map(around)
        .chain(near_one)
        .chain(operands::edges());
    reals.map(|x| (0, x)).collect()
}

fn pair(x: f64, y: f64) -> Pair {
    ((x as f32).to_bits(), (y as f32).to_bits())
}

/// C's special cases, exact powers, and powers at the edges of the range from bases near 1.
pub fn hard_powers() -> Vec<Pair> {
    let mut pairs = operands::grid();
    for (x, y) in (-40..=40).flat_map(|x| (-50..=50).map(move |y| (f64::from(x), f64::from(y)))) {
        pairs.extend([
            pair(x, y),
            pair(x / 8.0, y),
            pair(x * x, y / 2.0),
            pair(x.powi(4), y / 4.0),
        ]);
    }
    pairs.extend((-160..=160).map(|y| pair(2.0, y.into())));
    for step in (-300..300).filter(|&step| step != 0) {
        let x = f64::from(f32::from_bits(1f32.to_bits().wrapping_add_signed(step)));
        for power in [-150.0, -149.0, -126.0, -125.0, 127.0, 128.0] {
            pairs.extend(around(power / x.log2()).map(|y| ((x as f32).to_bits(), y)));
        }
    }
    pairs
}

/// A real whose distance from 1 is of any size.
fn near_one(rng: &mut SmallRng) -> u32 {
    1f32.to_bits()
        .wrapping_add_signed(rng.random::<i32>() >> rng.random_range(7..32))
}

/// Any bits at all, a real of any size within ±`bound`, one spread evenly there, or one near ±1.
pub fn within(rng: &mut SmallRng, bound: f32) -> Pair {
    let magnitude = match rng.random_range(0..8) {
        0 | 1 => rng.random(),
        2 | 3 => rng.random_range(1e-5f32.to_bits()..=bound.to_bits()),
        4 => near_one(rng),
        _ => (rng.random_range(0.0..=f64::from(bound)) as f32).to_bits(),
    };
    (0, magnitude ^ rng.random::<u32>() & 1 << 31)
}

/// A positive real of any size, subnormal, or near 1.
pub fn positive(rng: &mut SmallRng) -> Pair {
    let bits = match rng.random_range(0..8) {
        0 => rng.random_range(0..1u32 << 23) >> rng.random_range(0..23),
        1 | 2 => near_one(rng),
        3 | 4 => rng.random_range(0.25f32.to_bits()..4f32.to_bits()),
        _ => rng.random::<u32>() >> 1,
    };
    (0, bits)
}

/// A base and an exponent. Most are steered to a result in range, where errors can show.
pub fn power(rng: &mut SmallRng) -> Pair {
    let x = f64::from(f32::from_bits(positive(rng).1));
    let y = rng.random_range(-152.0..130.0) / x.log2();
    match rng.random_range(0..8) {
        0 => rng.random(),
        1 => pair(-x, y.round()),
        2 => pair(x, y * 2f64.powi(rng.random_range(-40..0))),
        _ => pair(x, y),
    }
}

/// C's special cases, points with whole coordinates at every scale, and points beside a diagonal.
pub fn hard_points() -> Vec<Pair> {
    let mut pairs = operands::grid();
    for (x, y) in (-30..=30).flat_map(|x| (0..=60).map(move |y| (f64::from(x), f64::from(y)))) {
        let scales = [0, -149, -130, 122].map(|power| 2f64.powi(power));
        pairs.extend(scales.map(|scale| pair(x * scale, y * scale)));
    }
    for (x, y) in (-149..=127).map(|k| (2f64.powi(k), 2f32.powi(k / 2).to_bits())) {
        pairs.extend(around(x).flat_map(|near| [(near, (x as f32).to_bits()), (near, y)]));
    }
    pairs
}

/// A point in any quadrant. Most have coordinates of like size, so that both of them matter.
pub fn point(rng: &mut SmallRng) -> Pair {
    let x = f64::from(f32::from_bits(positive(rng).1));
    let (x, y) = match rng.random_range(0..8) {
        0 => rng.random(),
        1 | 2 => pair(x, x * 2f64.powf(rng.random_range(-30.0..30.0))),
        _ => pair(x, x * 2f64.powf(rng.random_range(-4.0..4.0))),
    };
    (
        x ^ rng.random::<u32>() & 1 << 31,
        y ^ rng.random::<u32>() & 1 << 31,
    )
}
