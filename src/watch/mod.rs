//! Ways to watch a program run: its trace, its profile, its waveforms, and the debugger.

mod code;
mod debug;
mod driver;
mod flags;
mod profile;
mod trace;
mod waveform;

use crate::error::{Exit, Result};
pub use flags::Flags;

/// The commands of this module.
#[derive(clap::Subcommand)]
pub enum Command {
    /// Step through a program in the terminal, forwards and backwards
    #[command(after_help = "Examples:
  hamblin debug programs/kernels/sieve.rpn
  hamblin debug -e \"1 2 + 4 * 3 +\"

In the debugger, ? lists the keys.")]
    Debug(debug::DebugArgs),
}

impl Command {
    /// Carries the command out.
    pub fn run(self) -> Result<Exit> {
        match self {
            Self::Debug(command) => command.run(),
        }
    }
}
