//! The machine that a run simulates, and the engine that does it.

use hamblin_fpga::System;
use hamblin_sim::rtl::Rtl;
use hamblin_sim::{Engine, Model, Settings};

use crate::boards;
use crate::error::Result;
use crate::program::{CompileArgs, Program};

/// One of the two simulators.
#[derive(clap::ValueEnum, Clone, Copy, Debug, PartialEq, Eq)]
pub enum EngineKind {
    /// Instruction by instruction, with exact timing: the fast one
    Model,
    /// The hardware description, every signal at every cycle
    Rtl,
}

impl EngineKind {
    /// This simulator of `machine`, with `program` in its memory.
    pub fn start(self, machine: &Settings, program: &[u8]) -> Result<Box<dyn Replayable>> {
        Ok(match self {
            Self::Model => Box::new(Model::new(machine, program)?),
            Self::Rtl => Box::new(Rtl::new(machine, program)?),
        })
    }
}

/// An engine that can be copied.
pub trait Replayable: Engine {
    /// Another engine in the same state.
    fn copy(&self) -> Box<dyn Replayable>;
}

impl<E: Engine + Clone + 'static> Replayable for E {
    fn copy(&self) -> Box<dyn Replayable> {
        Box::new(self.clone())
    }
}

/// The flags that choose the machine and its simulator.
#[derive(clap::Args, Clone, Debug)]
pub struct MachineArgs {
    /// The simulator; both give the same results in the same cycles
    #[arg(long, value_enum, default_value = "model")]
    pub engine: EngineKind,
    /// Have the memory, clock and baud rate of this board, given by its name or its folder
    #[arg(long, value_name = "BOARD")]
    pub board: Option<String>,
}

impl MachineArgs {
    /// The machine's settings, and its clock in hertz.
    pub fn describe(&self, compile: &CompileArgs) -> Result<(Settings, u32)> {
        let Some(name) = &self.board else {
            return Ok((compile.settings(), System::default().clock_hz));
        };
        let system = boards::system(Some(&boards::find(name)?), compile);
        Ok((system.settings()?, system.clock_hz))
    }
}

/// A run that is about to start.
pub struct Request<'a> {
    pub program: &'a Program,
    pub settings: Settings,
    pub engine: EngineKind,
    pub clock_hz: u32,
    /// Whether standard output is for one JSON object.
    pub json: bool,
}

impl Request<'_> {
    /// The engine that was asked for, with the program in its memory.
    pub fn engine(&self) -> Result<Box<dyn Engine>> {
        Ok(self
            .engine
            .start(&self.settings, &self.program.image.bytes)?)
    }
}
