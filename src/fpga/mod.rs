//! The commands that lead to a board.

mod block;
mod firmware;
mod flash;
mod list;
mod load;
mod simulate;
mod stages;
mod synth;
mod verify;
mod verilog;
mod virtual_board;

use crate::error::{Exit, Result};

/// The commands of this module.
#[derive(clap::Subcommand)]
pub enum Command {
    Verify(verify::Verify),
    Verilog(verilog::Verilog),
    Simulate(simulate::Simulate),
    Synth(synth::Synth),
    Boards(list::List),
    Flash(flash::Flash),
    Load(load::Load),
    VirtualBoard(virtual_board::VirtualBoard),
}

impl Command {
    /// Carries the command out.
    pub fn run(self) -> Result<Exit> {
        match self {
            Self::Verify(command) => return command.run(),
            Self::Verilog(command) => command.run()?,
            Self::Simulate(command) => return command.run(),
            Self::Synth(command) => command.run()?,
            Self::Boards(command) => command.run()?,
            Self::Flash(command) => command.run()?,
            Self::Load(command) => return command.run(),
            Self::VirtualBoard(command) => command.run()?,
        }
        Ok(Exit::Done)
    }
}
