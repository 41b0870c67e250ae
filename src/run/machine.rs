//! The flags that choose the machine that a run simulates, and the engine that does it.

use hamblin_inspect::{EngineKind, Setup};

use crate::boards;
use crate::error::Result;
use crate::program::CompileArgs;
use crate::stimulus::StimulusArgs;

#[derive(clap::ValueEnum, Clone, Copy, Debug, PartialEq, Eq)]
enum Engine {
    /// Instruction by instruction, with exact timing: the fast one
    Model,
    /// The hardware description, every signal at every cycle
    Rtl,
}

/// The flags that choose the machine and its simulator.
#[derive(clap::Args, Clone, Debug)]
pub struct MachineArgs {
    /// The simulator; both give the same results in the same cycles
    #[arg(long, value_enum, default_value = "model")]
    engine: Engine,
    /// Have the memory, pins, clock and baud rate of this board, given by its name or its folder
    #[arg(long, value_name = "BOARD")]
    board: Option<String>,
    #[command(flatten)]
    pub stimulus: StimulusArgs,
}

impl MachineArgs {
    /// The machine, with its stimulus.
    pub fn setup(&self, compile: &CompileArgs) -> Result<Setup> {
        let settings = match &self.board {
            Some(name) => boards::system(Some(&boards::find(name)?), compile).settings()?,
            None => compile.settings(),
        };
        let engine = if self.engine == Engine::Rtl {
            EngineKind::Rtl
        } else {
            EngineKind::Model
        };
        Ok(Setup {
            settings,
            stimulus: self.stimulus.load(&settings)?,
            engine,
        })
    }
}
