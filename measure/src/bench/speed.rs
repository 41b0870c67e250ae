//! How fast the engines run the kernels.

use std::time::{Duration, Instant};

use hamblin_asm::Diagnostic;
use hamblin_inspect::Setup;
use hamblin_sim::{Engine, MemoryConsole};

use super::kernel::CYCLE_LIMIT;
use super::measured::Measured;

/// An engine's name, and its cycles a second.
pub type Speed = (&'static str, f64);

/// How long an engine is kept busy, at least.
const TRIAL: Duration = Duration::from_millis(500);

/// The cycles a second of `setup`'s engine, in its fastest pass over `kernels`: the
/// one least disturbed by other processes. Each run must end as the kernel's checked run did.
pub fn cycles_per_second(setup: &Setup, kernels: &[Measured]) -> Result<f64, Diagnostic> {
    let began = Instant::now();
    let mut fastest = Duration::MAX;
    while fastest == Duration::MAX || began.elapsed() < TRIAL {
        let mut pass = Duration::ZERO;
        for kernel in kernels {
            let mut engine = setup
                .start(&kernel.image.bytes)
                .map_err(|it| Diagnostic::unplaced(it.to_string()))?;
            pass += time(engine.as_mut(), kernel)?;
        }
        fastest = fastest.min(pass);
    }
    let cycles: u64 = kernels.iter().map(|kernel| kernel.outcome.cycles).sum();
    Ok(cycles as f64 / fastest.as_secs_f64())
}

fn time(engine: &mut dyn Engine, kernel: &Measured) -> Result<Duration, Diagnostic> {
    let began = Instant::now();
    engine.run(&mut MemoryConsole::default(), CYCLE_LIMIT);
    let taken = began.elapsed();
    if (engine.cycles(), &engine.stack()) != (kernel.outcome.cycles, &kernel.outcome.stack) {
        let error = Diagnostic::unplaced(format!("the engines differ on {}", kernel.name));
        return Err(error.hint("`hamblin verify -O` finds the first cycle that differs"));
    }
    Ok(taken)
}
