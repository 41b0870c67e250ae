//! Ways to watch a program run: its trace, its profile, its waveforms, and the debugger.

mod code;
mod driver;
mod flags;
mod profile;
mod trace;
mod waveform;

use crate::error::{Exit, Result};
pub use flags::Flags;

/// The commands of this module.
#[derive(clap::Subcommand)]
pub enum Command {}

impl Command {
    /// Carries the command out.
    pub fn run(self) -> Result<Exit> {
        match self {}
    }
}
