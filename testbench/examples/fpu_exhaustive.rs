//! Checks square root and the conversions against the host's `f32` for all 2^32 inputs, on the
//! FPU's description alone and on every core of the host.
//!
//! `cargo run --release -p hamblin-testbench --example fpu_exhaustive`

use std::num::NonZero;
use std::thread;

use clap::Parser;
use hamblin_isa::Real;
use hamblin_testbench::reals::fpu::Unit;
use hamblin_testbench::reals::{Mismatch, OPERATIONS};

/// Checks the FPU's unary operations against the host on every input.
#[derive(Parser)]
struct Arguments {
    /// The first input, as an unsigned int
    #[arg(long, default_value_t = 0)]
    first: u32,
    /// The last input
    #[arg(long, default_value_t = u32::MAX)]
    last: u32,
    /// Checks only one input in so many; an odd number reaches every pattern of low bits
    #[arg(long, default_value = "1")]
    stride: NonZero<usize>,
}

impl Arguments {
    /// Checks every `shares`th input, from number `share` on; gives how many that was.
    fn check(&self, op: Real, share: usize, shares: usize) -> Result<u64, Mismatch> {
        let mut unit = Unit::default();
        let inputs = (self.first..=self.last).step_by(self.stride.get());
        // The operand that is not used varies too.
        let check = |b: u32| unit.check(op, (b.wrapping_mul(0x9E37_79B9), b)).map(|()| 1);
        inputs.skip(share).step_by(shares).map(check).sum()
    }
}

fn main() -> Result<(), Mismatch> {
    let arguments = &Arguments::parse();
    if arguments.first > arguments.last {
        return Err("--first is above --last".into());
    }
    let shares = thread::available_parallelism().map_or(1, NonZero::get);
    for op in OPERATIONS.into_iter().filter(|op| op.is_unary()) {
        let checked: u64 = thread::scope(|scope| {
            let spawn = |share| scope.spawn(move || arguments.check(op, share, shares));
            let workers: Vec<_> = (0..shares).map(spawn).collect();
            workers
                .into_iter()
                .map(|worker| worker.join().expect("a check does not panic"))
                .sum::<Result<_, _>>()
        })?;
        println!("{op:?}: {checked} inputs agree");
    }
    Ok(())
}
