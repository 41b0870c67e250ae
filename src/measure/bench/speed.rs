//! How fast the engines run the kernels.

use std::time::{Duration, Instant};

use hamblin_sim::{Engine, LoadError, MemoryConsole, Settings};

use super::kernel::{CYCLE_LIMIT, Measured};
use crate::error::{Error, Result};

/// How long an engine is kept busy, at least.
const TRIAL: Duration = Duration::from_millis(500);

/// The cycles a second of the engine that `start` makes, in its fastest pass over `kernels`: the
/// one least disturbed by other processes. Each run must end as the kernel's checked run did.
pub fn cycles_per_second<E: Engine>(
    start: fn(&Settings, &[u8]) -> std::result::Result<E, LoadError>,
    kernels: &[Measured],
    machine: &Settings,
) -> Result<f64> {
    let began = Instant::now();
    let mut fastest = Duration::MAX;
    while fastest == Duration::MAX || began.elapsed() < TRIAL {
        let mut pass = Duration::ZERO;
        for kernel in kernels {
            let engine = start(machine, &kernel.image.bytes)?;
            pass += time(engine, kernel)?;
        }
        fastest = fastest.min(pass);
    }
    let cycles: u64 = kernels.iter().map(|kernel| kernel.outcome.cycles).sum();
    Ok(cycles as f64 / fastest.as_secs_f64())
}

fn time(mut engine: impl Engine, kernel: &Measured) -> Result<Duration> {
    let began = Instant::now();
    engine.run(&mut MemoryConsole::default(), CYCLE_LIMIT);
    let taken = began.elapsed();
    if (engine.cycles(), &engine.stack()) != (kernel.outcome.cycles, &kernel.outcome.stack) {
        let error = Error::new(format!("the engines differ on {}", kernel.name));
        return Err(error.hint("`hamblin verify -O` finds the first cycle that differs"));
    }
    Ok(taken)
}
