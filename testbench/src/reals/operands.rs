//! Operands that find an FPU's faults: a grid of edge values, and seeded pairs.

use rand::rngs::SmallRng;
use rand::{Rng, SeedableRng};

/// The bits of two operands. A unary operation takes the second.
pub type Pair = (u32, u32);

const SIGN: u32 = 1 << 31;
const FRACTION: u32 = (1 << 23) - 1;

/// Reals at the edges of each class, of rounding, and of an int's range, with both signs.
pub fn edges() -> Vec<u32> {
    let exponents = [
        0, 1, 2, 24, 25, 63, 103, 125, 126, 127, 128, 149, 150, 151, 157, 158, 191, 253, 254, 255,
    ];
    let fractions = [
        0,
        1,
        2,
        0x3F_FFFF,
        0x40_0000,
        0x40_0001,
        FRACTION - 1,
        FRACTION,
    ];
    let magnitudes = exponents
        .into_iter()
        .flat_map(|exponent: u32| fractions.map(|fraction| exponent << 23 | fraction));
    magnitudes
        .flat_map(|magnitude| [magnitude, magnitude | SIGN])
        .collect()
}

/// Every pair of [`edges`].
pub fn grid() -> Vec<Pair> {
    let edges = edges();
    edges
        .iter()
        .flat_map(|&a| edges.iter().map(move |&b| (a, b)))
        .collect()
}

/// Endless pairs that favour cancellation, ties, subnormals and overflow.
pub fn pairs(seed: u64) -> impl Iterator<Item = Pair> {
    let mut rng = SmallRng::seed_from_u64(seed);
    std::iter::repeat_with(move || {
        let a = operand(&mut rng);
        (a, partner(&mut rng, a))
    })
}

/// Often sparse, since few bits make exact results and ties, or a run of ones, which carries far.
fn fraction(rng: &mut SmallRng) -> u32 {
    let noise: u32 = rng.random();
    let mut place = || rng.random_range(0..24);
    FRACTION
        & match noise >> 29 {
            0 => noise << place(),
            1 => (noise & FRACTION) >> place(),
            2 => 1 << place() | 1 << place(),
            3 => u32::MAX << place() ^ u32::MAX << place(),
            4 => !(1 << place()),
            _ => noise,
        }
}

fn with_exponent(rng: &mut SmallRng, exponent: i32) -> u32 {
    rng.random::<u32>() & SIGN | (exponent.clamp(0, 255) as u32) << 23 | fraction(rng)
}

fn operand(rng: &mut SmallRng) -> u32 {
    let exponent = match rng.random_range(0..8) {
        0 => 0,
        1 => rng.random_range(1..28),
        2 => rng.random_range(250..256),
        3 | 4 => rng.random_range(120..160),
        _ => rng.random_range(0..256),
    };
    with_exponent(rng, exponent)
}

fn partner(rng: &mut SmallRng, a: u32) -> u32 {
    let own = (a >> 23 & 0xFF) as i32;
    // The exponent that a product or a quotient is steered to: about underflow, or overflow.
    let extreme = if rng.random_ratio(3, 4) {
        rng.random_range(-26..3)
    } else {
        rng.random_range(253..257)
    };
    let exponent = match rng.random_range(0..8) {
        0 | 1 => {
            let nudge = rng.random::<i32>() >> rng.random_range(7..32);
            return a.wrapping_add_signed(nudge) ^ rng.random::<u32>() & SIGN;
        }
        2 => {
            return (rng.random::<i32>() >> rng.random_range(0..32) << rng.random_range(0..8))
                as u32;
        }
        3 => return operand(rng),
        4 | 5 => own + rng.random_range(-27..28),
        6 => extreme + 127 - own,
        _ => own + 127 - extreme,
    };
    with_exponent(rng, exponent)
}
