//! The forms of the hardware that can be compared with the `rtl` engine.

use std::path::PathBuf;

use hamblin_sim::Stimulus;

use super::run::{Run, START_CYCLES};
use super::simulator::Simulator;
use super::{bench, gates};
use crate::board::Board;
use crate::error::{Error, Result};
use crate::flow::SYSTEM_FILE;
use crate::progress::Progress;
use crate::system::{Firmware, System};
use crate::tools::BuildFolder;
use crate::verilog::Top;

/// What the `rtl` engine is compared with.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Subject {
    Icarus,
    Verilator,
    Gates,
    Bitstream,
}

/// How far two forms agree, or else where they differ.
#[derive(Debug)]
pub enum Verdict {
    /// These many signals are the same in every cycle.
    SameSignals(usize),
    /// The bytes on the serial line are the same.
    SameBytes,
    /// Words for the difference, and the folder in which the design and its bench are kept.
    Differ(String, PathBuf),
}

/// A system with a program built in, and its run on the `rtl` engine.
pub struct Comparison {
    board: Option<Board>,
    system: System,
    ram: Vec<u8>,
    start: Run,
    /// The run at its end.
    pub end: Run,
}

impl Subject {
    /// The installed simulator that will be done soonest.
    pub fn suited_to(cycles: u64) -> Result<Self> {
        Ok(match Simulator::suited_to(cycles)? {
            Simulator::Icarus => Self::Icarus,
            Simulator::Verilator => Self::Verilator,
        })
    }

    fn simulator(self) -> Simulator {
        match self {
            Self::Verilator => Simulator::Verilator,
            _ => Simulator::Icarus,
        }
    }

    /// What it is called in a sentence.
    pub fn name(self) -> String {
        match self {
            Self::Icarus | Self::Verilator => format!("the Verilog in {}", self.simulator().name()),
            Self::Gates => "the gates".to_owned(),
            Self::Bitstream => "the bitstream".to_owned(),
        }
    }
}

impl Comparison {
    /// Runs `program` on `input` for at most `limit` cycles. The gates and the bitstream are `board`'s.
    pub fn new(
        board: Option<Board>,
        system: System,
        program: &Firmware,
        input: &[u8],
        stimulus: Stimulus,
        limit: u64,
    ) -> Result<Self> {
        let ram = system.ram(program)?;
        let mut soc = system.simulated(&ram)?;
        soc.set_stimulus(stimulus);
        let start = Run::new(soc, system.clocks_per_bit()?, input);
        Ok(Self {
            board,
            system,
            ram,
            end: start.to_end(limit),
            start,
        })
    }

    /// Compares the run with `subject`'s. The files are kept if they show a difference or a failure.
    pub fn with(&self, subject: Subject, progress: &dyn Progress) -> Result<Verdict> {
        subject.simulator().compiler()?;
        let differs = |verdict: &Verdict| matches!(verdict, Verdict::Differ(..));
        BuildFolder::temporary(progress, |folder| self.compare(subject, folder), differs)
    }

    fn compare(&self, subject: Subject, folder: &BuildFolder) -> Result<Verdict> {
        // The engine has its program from the start, so only the pins can be compared after a boot.
        let system = System {
            boots: self.system.boots && subject == Subject::Gates,
            ..self.system
        };
        let verilog = system.verilog(Top::System, &self.ram)?;
        let mut start = self.start.clone();
        if system.boots {
            start.flash.clone_from(&self.ram);
        }
        let (design, signals) = match (subject, &self.board) {
            (Subject::Bitstream, Some(board)) => {
                return self
                    .same_bytes(folder, &gates::bitstream(board, system, &self.ram, folder)?);
            }
            (Subject::Gates, Some(board)) => (
                gates::netlist(board, &verilog.text, Top::System.name(), folder)?,
                bench::pins(&verilog),
            ),
            (Subject::Gates | Subject::Bitstream, None) => {
                return Err(Error::new("no board was given"));
            }
            _ => {
                folder.write(SYSTEM_FILE, &verilog.text)?;
                (vec![SYSTEM_FILE.to_owned()], bench::all_signals(&verilog))
            }
        };
        let (count, cycles) = (signals.len(), self.end.cycles);
        let transcript = bench::simulate(
            subject.simulator(),
            folder,
            &design,
            signals,
            &start,
            cycles,
        )?;
        Ok(match transcript.difference() {
            None => Verdict::SameSignals(count),
            Some(difference) => Verdict::Differ(difference.to_string(), folder.path("")),
        })
    }

    /// A bitstream starts when its own reset ends, so only what it sends is compared.
    fn same_bytes(&self, folder: &BuildFolder, design: &[String]) -> Result<Verdict> {
        let Self { start, end, .. } = self;
        let cycles = end.cycles + START_CYCLES;
        let transcript =
            bench::simulate(Simulator::Icarus, folder, design, Vec::new(), start, cycles)?;
        let sent = transcript.sent(self.system.clocks_per_bit()?);
        if sent == end.sent || (!end.has_ended() && sent.starts_with(&end.sent)) {
            return Ok(Verdict::SameBytes);
        }
        let [in_rtl, in_bitstream] = [&end.sent, &sent].map(|bytes| String::from_utf8_lossy(bytes));
        let difference = format!("what they send: {in_rtl:?} and {in_bitstream:?}");
        Ok(Verdict::Differ(difference, folder.path("")))
    }
}
