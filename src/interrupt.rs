//! Ctrl-C as a request to stop, so that a run can close its files first.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, OnceLock};

use crate::error::{Error, Exit, Result};

static PRESSED: OnceLock<Arc<AtomicBool>> = OnceLock::new();

/// From now on Ctrl-C does not end the process, but makes [`check`] fail.
pub fn catch() {
    let pressed = PRESSED.get_or_init(|| {
        let pressed = Arc::default();
        // Without the handler Ctrl-C ends the process at once, which is the next best thing.
        let _ = signal_hook::flag::register(signal_hook::consts::SIGINT, Arc::clone(&pressed));
        pressed
    });
    pressed.store(false, Ordering::Relaxed);
}

/// Fails quietly if Ctrl-C was pressed since [`catch`].
pub fn check() -> Result {
    match PRESSED.get() {
        Some(pressed) if pressed.load(Ordering::Relaxed) => Err(Error::quiet(Exit::Interrupted)),
        _ => Ok(()),
    }
}
