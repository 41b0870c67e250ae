//! The line that a long run shows on a terminal.
//!
//! A bar of `indicatif` fills its line, so the terminal's echo of Ctrl-C would wrap and leave the
//! bar behind. This line is short, and is overwritten in place.

use std::io::{self, IsTerminal, Write};
use std::time::{Duration, Instant};

use indicatif::HumanCount;

/// How long a run is silent before its progress shows.
const DELAY: Duration = Duration::from_secs(1);
const REFRESH: Duration = Duration::from_millis(100);

/// The cycle count, on standard error if that is a terminal.
pub struct Progress {
    started: Instant,
    /// When the line is next drawn; `None` if there is no terminal.
    due: Option<Instant>,
    /// The length of the line on the screen.
    shown: usize,
}

impl Progress {
    /// The progress of a run that starts now.
    pub fn new() -> Self {
        let started = Instant::now();
        Self {
            started,
            due: io::stderr().is_terminal().then(|| started + DELAY),
            shown: 0,
        }
    }

    /// Shows that the run has reached `cycles`, if it has been silent for long enough.
    pub fn show(&mut self, cycles: u64) {
        if self.due.is_some_and(|due| due <= Instant::now()) {
            let seconds = self.started.elapsed().as_secs();
            let line = format!("{} cycles in {seconds} s; Ctrl-C stops", HumanCount(cycles));
            draw(&line);
            (self.due, self.shown) = (Some(Instant::now() + REFRESH), line.len());
        }
    }

    /// Clears the line, since the run is about to use the terminal.
    pub fn hide(&mut self) {
        if self.shown > 0 {
            draw(&format!("{}\r", " ".repeat(self.shown + "^C".len())));
        }
        (self.due, self.shown) = (self.due.map(|_| Instant::now() + DELAY), 0);
    }
}

fn draw(line: &str) {
    // A run goes on without its progress.
    let _ = io::stderr().write_all(format!("\r{line}").as_bytes());
}
