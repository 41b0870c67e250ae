//! The commands that lead to a board.

pub mod board;
mod flash;
pub mod flow;
mod list;
pub mod system;

use crate::error::{Exit, Result};

/// The commands of this module.
#[derive(clap::Subcommand)]
pub enum Command {
    Boards(list::List),
    Flash(flash::Flash),
}

impl Command {
    /// Carries the command out.
    pub fn run(self) -> Result<Exit> {
        match self {
            Self::Boards(command) => command.run()?,
            Self::Flash(command) => command.run()?,
        }
        Ok(Exit::Done)
    }
}
