//! The flags of `eval` and `run` that ask to watch the run.

use std::ops::Range;
use std::path::PathBuf;

use super::driver::Watched;
use crate::error::{Error, Result};
use crate::run::{Driver, Request};
use crate::{arguments, files};

/// The cycle limit while a waveform is written, which keeps an endless loop from filling the disk.
const WAVEFORM_CYCLES: u64 = 1_000_000;

/// What to show of a run.
#[derive(clap::Args, Clone, Debug, Default)]
#[group(skip)]
#[command(next_help_heading = "Watching")]
pub struct Flags {
    /// Print a row for each word: its cycle, the stack after it, and its instructions
    #[arg(long)]
    pub(super) trace: bool,
    /// Print the cycles by definition and by line, the instruction mix and the stalls
    #[arg(long)]
    pub(super) profile: bool,
    /// Write the hardware's signals as a VCD, with a .gtkw file for GTKWave beside it
    #[arg(long, value_name = "FILE")]
    pub(super) vcd: Option<PathBuf>,
    /// The same as an FST, which is far smaller
    #[arg(long, value_name = "FILE")]
    pub(super) fst: Option<PathBuf>,
    /// Draw a timing diagram of a short run, with the stack under each instruction
    #[arg(long, value_name = "FILE")]
    pub(super) svg: Option<PathBuf>,
    /// Limit waveforms and the trace to the cycles from A up to B; either may be left out
    #[arg(long, value_name = "A..B", value_parser = parse_window)]
    cycles: Option<Range<u64>>,
    /// Limit waveforms to the signals or scopes that match, such as 'clk,n?,core.alu.*' (repeatable)
    #[arg(long, value_name = "GLOB", value_delimiter = ',', value_parser = parse_glob)]
    pub(super) signals: Vec<glob::Pattern>,
}

impl Flags {
    /// What drives a run that is watched; `None` if there is nothing to watch.
    pub fn driver<'a>(&self, request: &Request<'a>) -> Result<Option<Box<dyn Driver + 'a>>> {
        if !(self.trace || self.profile || self.writes_waveform()) {
            return Ok(None);
        }
        Ok(Some(Box::new(Watched::new(self, request)?)))
    }

    /// The cycle limit that a waveform with no end of its own calls for.
    pub fn default_limit(&self) -> Option<u64> {
        let Range { start, end } = self.window();
        (self.writes_waveform() && end == u64::MAX).then(|| start.saturating_add(WAVEFORM_CYCLES))
    }

    /// Whether tables follow the program's output, unless `--json` takes them.
    pub fn prints_tables(&self) -> bool {
        self.trace || self.profile
    }

    pub(super) fn writes_waveform(&self) -> bool {
        self.files().next().is_some()
    }

    /// The cycles to show.
    pub(super) fn window(&self) -> Range<u64> {
        self.cycles.clone().unwrap_or(0..u64::MAX)
    }

    /// The waveforms to write.
    pub fn files(&self) -> impl Iterator<Item = &PathBuf> {
        [&self.vcd, &self.fst, &self.svg].into_iter().flatten()
    }

    /// Refuses flags that make no sense together.
    pub fn check(&self) -> Result {
        if !self.signals.is_empty() && !self.writes_waveform() {
            return Err(Error::usage("--signals has no waveform to limit")
                .hint("add --vcd, --fst or --svg"));
        }
        if self.cycles.is_some() && !(self.trace || self.writes_waveform()) {
            return Err(Error::usage("--cycles has no waveform or trace to limit")
                .hint("add --vcd, --fst, --svg or --trace; it is --max-cycles that ends a run"));
        }
        let times = |file| {
            self.files()
                .filter(move |other| files::are_same(file, other))
                .count()
        };
        match self.files().find(|file| times(file) > 1) {
            Some(file) => Err(Error::usage(format!(
                "two waveforms would be written to {}",
                file.display()
            ))),
            None => Ok(()),
        }
    }
}

fn parse_window(text: &str) -> std::result::Result<Range<u64>, &'static str> {
    let (start, end) = text
        .split_once("..")
        .ok_or("expected A..B, such as 100..200, 100.. or ..200")?;
    let start = if start.is_empty() {
        0
    } else {
        arguments::count(start)?
    };
    let end = match end.strip_prefix('=') {
        Some(last) => arguments::count::<u64>(last)?.saturating_add(1),
        None if end.is_empty() => u64::MAX,
        None => arguments::count(end)?,
    };
    (start < end)
        .then_some(start..end)
        .ok_or("B must be greater than A, since cycle B is left out")
}

fn parse_glob(text: &str) -> std::result::Result<glob::Pattern, glob::PatternError> {
    glob::Pattern::new(text.trim())
}
