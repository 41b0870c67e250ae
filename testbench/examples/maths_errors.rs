//! Measures each function of the maths library on the `model` engine, and prints the manual's
//! table. It fails on an error of 1 ulp, a wrong special case or a wrongly printed real.
//!
//! `cargo run --release -p hamblin-testbench --example maths_errors -- --arguments 10000000`

use clap::Parser;
use hamblin_sim::Model;
use hamblin_testbench::reals::functions::{FUNCTIONS, Function, library_bytes};
use hamblin_testbench::reals::{Mismatch, printing};

/// Measures the maths library against the host's f64.
#[derive(Parser)]
struct Arguments {
    /// The seeded arguments for each function; `.` gets a tenth as many
    #[arg(long, default_value_t = 10_000_000)]
    arguments: usize,
    /// Their seed
    #[arg(long, default_value_t = 1)]
    seed: u64,
}

/// The median and the greatest of cycles that are in rising order, as two cells of a row.
fn spread(cycles: &[u32]) -> String {
    format!(
        "{} | {}",
        cycles[cycles.len() / 2],
        cycles[cycles.len() - 1]
    )
}

fn row(function: &Function, arguments: &Arguments) -> Result<String, Mismatch> {
    let seeded = function.seeded(arguments.seed).take(arguments.arguments);
    let accuracy = function.accuracy(Model::new, function.hard().into_iter().chain(seeded))?;
    for worst in [accuracy.normal, accuracy.subnormal] {
        if worst.ulps >= 1.0 {
            return Err(format!(
                "`{}` is {} ulp out",
                function.call(worst.at),
                worst.ulps
            ));
        }
    }
    Ok(format!(
        "| `{}` | {:.3} | `{}` | {:.3} | {:.1}% | {} | {} |",
        function.word,
        accuracy.normal.ulps,
        function.call(accuracy.normal.at),
        accuracy.subnormal.ulps,
        100.0 - 100.0 * accuracy.misrounded as f64 / accuracy.results as f64,
        spread(&function.cycles(Model::new)),
        function.bytes(),
    ))
}

fn main() -> Result<(), Mismatch> {
    let arguments = Arguments::parse();
    println!(
        "| Word | Worst error, ulp | At | On a subnormal result | Correctly rounded | Median cycles | Most cycles | Bytes |"
    );
    println!("|---|---|---|---|---|---|---|---|");
    for function in &FUNCTIONS {
        println!("{}", row(function, &arguments)?);
    }
    let seeded = printing::seeded(arguments.seed).take(arguments.arguments / 10);
    printing::check(Model::new, printing::hard().into_iter().chain(seeded))?;
    let cycles = spread(&printing::cycles(Model::new));
    println!("| `.` | | | | 100.0% | {cycles} | {} |", printing::bytes());
    println!("\nTogether they take {} bytes.", library_bytes());
    Ok(())
}
