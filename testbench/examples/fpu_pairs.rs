//! Checks every operation of the FPU against the host's `f32`, through the whole processor on the
//! `rtl` engine: the grid of edge values, and seeded pairs.
//!
//! `cargo run --release -p hamblin-testbench --example fpu_pairs -- --pairs 10000000`

use clap::Parser;
use hamblin_sim::rtl::Rtl;
use hamblin_testbench::reals::{Mismatch, OPERATIONS, fpu, operands};

/// Checks the FPU against the host, through the whole processor.
#[derive(Parser)]
struct Arguments {
    /// The seeded pairs for each operation
    #[arg(long, default_value_t = 10_000_000)]
    pairs: usize,
    /// Their seed
    #[arg(long, default_value_t = 1)]
    seed: u64,
}

fn main() -> Result<(), Mismatch> {
    let Arguments { pairs, seed } = Arguments::parse();
    for op in OPERATIONS {
        let pairs = operands::grid()
            .into_iter()
            .chain(operands::pairs(seed).take(pairs));
        let results = fpu::check_results(Rtl::new, op, pairs)?;
        let traps = fpu::check_traps(Rtl::new, op, &operands::edges())?;
        println!("{op:?}: {results} results and {traps} traps agree");
    }
    Ok(())
}
