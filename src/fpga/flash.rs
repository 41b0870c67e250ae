//! `hamblin flash`: programs a board through openFPGALoader.

use std::path::PathBuf;

use hamblin_fpga::flash::{self, PROGRAMMER};

use super::stages::Stages;
use crate::error::Result;
use crate::{boards, output};

/// Program a board with a bitstream, through openFPGALoader
#[derive(clap::Args)]
#[command(after_help = "Example:
  hamblin synth --board icebreaker -o icebreaker.bin
  hamblin flash --board icebreaker icebreaker.bin")]
pub struct Flash {
    /// A built-in board, or the folder of your own
    #[arg(long)]
    board: String,
    /// What `hamblin synth` wrote
    bitstream: PathBuf,
    /// Write the board's flash memory, which outlasts a power cut (an iCE40's always is)
    #[arg(long)]
    persist: bool,
    /// Print the command instead of running it
    #[arg(long)]
    dry_run: bool,
}

impl Flash {
    /// Carries the command out.
    pub fn run(self) -> Result {
        let board = boards::find(&self.board)?;
        let arguments = flash::arguments(&board, &self.bitstream, self.persist)?;
        if !self.dry_run {
            return Ok(flash::run(&arguments, &Stages::new())?);
        }
        let words: Vec<_> = arguments
            .iter()
            .map(|word| output::shell_word(&word.to_string_lossy()))
            .collect();
        output::line(format!("{PROGRAMMER} {}", words.join(" ")))
    }
}
