//! What a build starts from.

use super::pll::Clock;
use super::{harness, top};
use crate::board::Board;
use crate::error::Result;
use crate::fit::{Block, Fitted};
use crate::system::System;
use crate::tools::BuildFolder;
use crate::verilog::Top;

/// The file that holds the system.
pub const SYSTEM_FILE: &str = "hamblin_soc.v";

/// A system on a board.
pub struct Design<'a> {
    pub board: &'a Board,
    pub clock: Clock,
    /// The board's system at that clock.
    pub system: System,
    pub contents: Contents,
}

/// What stands in a board's top module.
pub enum Contents {
    /// The whole system, with all of its RAM when it starts.
    Ram(Vec<u8>),
    /// The system for one program.
    Fitted(Box<Fitted>),
    /// A block, only to be measured.
    Block(Box<Block>),
}

impl Design<'_> {
    /// Writes the Verilog and the constraints, and gives the names of the former, the system's first.
    pub(super) fn write_sources(&self, folder: &BuildFolder) -> Result<Vec<String>> {
        let board = &self.board.description;
        let system = match &self.contents {
            Contents::Ram(ram) => self.system.verilog(Top::System, ram)?.text,
            Contents::Fitted(program) => program.verilog(&self.system, Top::System)?,
            Contents::Block(block) => harness::verilog(block),
        };
        folder.write(SYSTEM_FILE, system)?;
        folder.write(top::FILE, top::verilog(board, &self.clock))?;
        folder.write(board.family.constraint_file(), &self.board.constraints)?;
        let ours = [SYSTEM_FILE, top::FILE].map(String::from);
        Ok([ours.to_vec(), write_own_sources(self.board, folder)?].concat())
    }
}

/// Copies the user's own Verilog into the build folder, and gives its names there.
pub fn write_own_sources(board: &Board, folder: &BuildFolder) -> Result<Vec<String>> {
    let copy = |(name, text): &(String, String)| {
        let name = format!("own_{name}");
        folder.write(&name, text).map(|()| name)
    };
    board.sources.iter().map(copy).collect()
}
