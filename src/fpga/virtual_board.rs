//! `hamblin virtual-board`: a simulated board behind a pseudo-terminal.

use hamblin_fpga::SimulatedBoard;

use super::firmware::Choice;
use super::stages::Stages;
use crate::error::Result;
use crate::program::ProgramArgs;
use crate::stimulus::StimulusArgs;
use crate::{boards, output};

/// Simulate a board behind a pseudo-terminal, whose path is the first line of output
///
/// `hamblin load` and any serial terminal work with that path. With no program, the board holds
/// the calculator, or a greeting if it has no FPU. Ctrl-C ends it.
#[derive(clap::Args)]
#[command(after_help = "Examples:
  hamblin virtual-board
  hamblin virtual-board --board hx8k -e \"begin key emit again\"")]
pub struct VirtualBoard {
    #[command(flatten)]
    program: ProgramArgs,
    /// Have the memory, clock and baud rate of this board
    #[arg(long, default_value = "icebreaker")]
    board: String,
    #[command(flatten)]
    stimulus: StimulusArgs,
}

impl VirtualBoard {
    /// Carries the command out.
    pub fn run(self) -> Result {
        let system = boards::system(Some(&boards::find(&self.board)?), &self.program.compile);
        let firmware = Choice::or_built_in(&self.program, &system)?.firmware(&system)?;
        let mut board = SimulatedBoard::new(&system, &firmware)?;
        board.set_stimulus(self.stimulus.load(&system.settings()?)?);
        let board = hamblin_fpga::VirtualBoard::open(system, board)?;
        output::line(board.port())?;
        Ok(board.serve(&Stages::new())?)
    }
}
