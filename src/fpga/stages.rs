//! Shows the stages of a build or a simulation on standard error.

use std::cell::RefCell;
use std::io::{self, IsTerminal, Write};
use std::time::Duration;

use hamblin_fpga::Progress;
use indicatif::{HumanCount, ProgressBar, ProgressStyle};

use crate::{output, signals};

/// Shows each stage and its time: as it runs on a terminal, and before and after it elsewhere.
pub struct Stages {
    spinner: RefCell<ProgressBar>,
    _catch: signals::Catch,
}

impl Stages {
    /// While it lives a signal stops the work, and not the process, so that nothing is left behind.
    pub fn new() -> Self {
        Self {
            spinner: RefCell::new(ProgressBar::hidden()),
            _catch: signals::Catch::new(None),
        }
    }
}

impl Progress for Stages {
    fn note(&self, text: &str) {
        output::note(format_args!("note: {text}"));
    }

    fn relay(&self, bytes: &[u8]) {
        // There is nowhere left to report a failure of standard error.
        let _ = io::stderr().write_all(bytes);
    }

    fn begin(&self, stage: &str) {
        let style = ProgressStyle::with_template("{spinner} {prefix} {elapsed} {msg}");
        let spinner = ProgressBar::new_spinner()
            .with_style(style.unwrap_or_else(|_| ProgressStyle::default_spinner()))
            .with_prefix(stage.to_owned());
        if io::stderr().is_terminal() {
            spinner.enable_steady_tick(Duration::from_millis(200));
        } else {
            output::note(format!("{stage}..."));
        }
        self.spinner.replace(spinner);
    }

    fn advance(&self, done: u64, all: u64) {
        let (done, all) = (HumanCount(done), HumanCount(all));
        self.spinner
            .borrow()
            .set_message(format!("cycle {done} of {all}"));
    }

    fn end(&self) {
        let spinner = self.spinner.borrow();
        spinner.finish_and_clear();
        let seconds = spinner.elapsed().as_secs_f64();
        output::note(format!("{}: {seconds:.1} s", spinner.prefix()));
    }

    fn must_stop(&self) -> bool {
        signals::check().is_err()
    }
}
