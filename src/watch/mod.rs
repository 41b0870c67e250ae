//! Ways to watch a program run.

use crate::error::{Exit, Result};

/// The commands of this module.
#[derive(clap::Subcommand)]
pub enum Command {}

impl Command {
    /// Carries the command out.
    pub fn run(self) -> Result<Exit> {
        match self {}
    }
}
