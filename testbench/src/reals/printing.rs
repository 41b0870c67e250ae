//! Holds `.` for reals to the host's correctly rounded decimal digits.

use hamblin_sim::Engine;
use rand::rngs::SmallRng;
use rand::{Rng, SeedableRng};

use super::batch::{self, Batch, Start};
use super::{Mismatch, operands};

/// What `.` must print, without its space.
fn expected(real: f32) -> String {
    // Seven digits survive in an f64, whose debug form has the layout of the final stack.
    let rounded: f64 = format!("{real:.6e}")
        .parse()
        .expect("Rust reads what it writes");
    format!("{rounded:?}").to_lowercase()
}

/// The edge values, and the reals about each power of ten and each rounding up to one.
pub fn hard() -> Vec<u32> {
    let places = (-45..=38).flat_map(|k| [10f64.powi(k), 0.999_999_95 * 10f64.powi(k)]);
    let around = |x: f64| (-3..=3).map(move |step| (x as f32).to_bits().wrapping_add_signed(step));
    places.flat_map(around).chain(operands::edges()).collect()
}

/// Endless seeded reals. Half are ints over a small power of two, among which are the ties.
pub fn seeded(seed: u64) -> impl Iterator<Item = u32> {
    let mut rng = SmallRng::seed_from_u64(seed);
    std::iter::repeat_with(move || match rng.random() {
        true => rng.random(),
        false => {
            let int = rng.random::<i32>() >> rng.random_range(4..28);
            (int as f32 / (1 << rng.random_range(0..12)) as f32).to_bits()
        }
    })
}

/// Checks what `.` prints for each of `reals`; gives their number.
pub fn check<E: Engine>(
    start: Start<E>,
    reals: impl IntoIterator<Item = u32>,
) -> Result<usize, Mismatch> {
    let program = Batch::new("b . 0");
    let mut checked = 0;
    for run in batch::runs(reals.into_iter().map(|real| (0, real))) {
        let output = program.run(start, &run).output;
        let output = String::from_utf8_lossy(&output);
        let mut printed = output.split_inclusive(' ');
        for &(_, bits) in &run {
            let (found, expected) = (printed.next(), expected(f32::from_bits(bits)) + " ");
            if found != Some(&expected) {
                return Err(format!(
                    "{bits:08X} was printed as {found:?}, not {expected:?}"
                ));
            }
        }
        checked += run.len();
    }
    Ok(checked)
}

/// The cycles that `.` takes on some reals from 0.001 to a million, in rising order.
pub fn cycles<E: Engine>(start: Start<E>) -> Vec<u32> {
    let reals = (1e-3f32.to_bits()..1e6f32.to_bits()).step_by(250_001);
    batch::cycles(
        start,
        "b",
        ".",
        &reals.map(|real| (0, real)).collect::<Vec<_>>(),
    )
}

/// The bytes that `.` adds to a program.
pub fn bytes() -> usize {
    batch::bytes("1.5", ".")
}
