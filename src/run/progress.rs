//! The line that a long run shows on a terminal.

use std::io::{self, IsTerminal};
use std::time::{Duration, Instant};

use indicatif::{HumanCount, ProgressBar, ProgressFinish};

/// How long a run is silent before its progress shows.
const DELAY: Duration = Duration::from_secs(1);

/// A spinner with the cycle count, on standard error if that is a terminal.
pub struct Progress {
    started: Instant,
    /// When the run last used the terminal itself; `None` if there is no terminal.
    silent_since: Option<Instant>,
    spinner: Option<ProgressBar>,
}

impl Progress {
    /// The progress of a run that starts now.
    pub fn new() -> Self {
        let started = Instant::now();
        Self {
            started,
            silent_since: io::stderr().is_terminal().then_some(started),
            spinner: None,
        }
    }

    /// Shows that the run has reached `cycles`, if it has been silent for long enough.
    pub fn show(&mut self, cycles: u64) {
        if self
            .silent_since
            .is_none_or(|since| since.elapsed() < DELAY)
        {
            return;
        }
        let new = || ProgressBar::new_spinner().with_finish(ProgressFinish::AndClear);
        let spinner = self.spinner.get_or_insert_with(new);
        let seconds = self.started.elapsed().as_secs();
        spinner.set_message(format!(
            "{} cycles in {seconds} s; Ctrl-C stops",
            HumanCount(cycles)
        ));
        spinner.set_position(seconds);
    }

    /// Clears the line, since the run is about to use the terminal.
    pub fn hide(&mut self) {
        self.spinner = None;
        self.silent_since = self.silent_since.map(|_| Instant::now());
    }
}
