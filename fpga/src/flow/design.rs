//! What a build starts from.

use super::pll::Clock;
use super::top;
use crate::board::Board;
use crate::error::Result;
use crate::tools::BuildFolder;

/// The file that holds `hamblin_soc`.
pub const SYSTEM_FILE: &str = "hamblin_soc.v";

/// `hamblin_soc` on a board.
pub struct Design<'a> {
    pub board: &'a Board,
    pub clock: Clock,
    /// The Verilog of `hamblin_soc`.
    pub system: String,
}

impl Design<'_> {
    pub(super) fn write_sources(&self, folder: &BuildFolder) -> Result {
        let board = &self.board.description;
        folder.write(SYSTEM_FILE, &self.system)?;
        folder.write(top::FILE, top::verilog(board, &self.clock))?;
        folder.write(board.family.constraint_file(), &self.board.constraints)
    }
}
