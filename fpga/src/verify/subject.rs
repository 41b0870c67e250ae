//! The forms of the hardware that can be compared with the `rtl` engine.

use std::path::PathBuf;

use hamblin_asm::Image;
use hamblin_sim::rtl::Soc;

use super::run::{Run, START_CYCLES};
use super::simulator::Simulator;
use super::{bench, gates};
use crate::board::Board;
use crate::error::{Error, Result};
use crate::flow::SYSTEM_FILE;
use crate::progress::Progress;
use crate::system::System;
use crate::tools::BuildFolder;

/// Icarus runs this many cycles in about the time that Verilator takes to compile.
const LONG_RUN: u64 = 50_000;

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
    verilog: String,
    start: Run,
    /// The run at its end.
    pub end: Run,
}

impl Subject {
    /// The installed simulator that will be done soonest.
    pub fn suited_to(cycles: u64) -> Result<Self> {
        let mut choices = [Self::Icarus, Self::Verilator];
        if cycles > LONG_RUN {
            choices.reverse();
        }
        choices
            .into_iter()
            .find(|choice| choice.simulator().compiler().is_ok())
            .ok_or_else(|| {
                Error::new(
                    "cannot find iverilog or verilator on PATH, so the Verilog was not compared",
                )
                .hint("install Icarus or Verilator (on Debian: apt install iverilog)")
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
        program: &Image,
        input: &[u8],
        limit: u64,
    ) -> Result<Self> {
        let clocks_per_bit = system.clocks_per_bit()?;
        let soc = Soc::new(system.fpu, &system.ram(program)?, clocks_per_bit)?;
        let start = Run::new(soc, clocks_per_bit, input);
        Ok(Self {
            board,
            system,
            verilog: system.verilog(program)?,
            end: start.to_end(limit),
            start,
        })
    }

    /// Compares the run with `subject`'s. The files are kept if they show a difference or a failure.
    pub fn with(&self, subject: Subject, progress: &dyn Progress) -> Result<Verdict> {
        subject.simulator().compiler()?;
        let place = tempfile::Builder::new().prefix("hamblin-verify-").tempdir();
        let mut place = place
            .map_err(|cause| Error::file("make a folder in", &std::env::temp_dir(), &cause))?;
        let verdict = self.compare(subject, &BuildFolder::open(place.path(), progress)?);
        let has_files = place
            .path()
            .read_dir()
            .is_ok_and(|mut it| it.next().is_some());
        place.disable_cleanup(
            has_files && matches!(verdict, Ok(Verdict::Differ(..)) | Err(Error::Failed(..))),
        );
        verdict
    }

    fn compare(&self, subject: Subject, folder: &BuildFolder) -> Result<Verdict> {
        let verilog = &self.verilog;
        let (design, signals) = match (subject, &self.board) {
            (Subject::Bitstream, Some(board)) => {
                return self.same_bytes(folder, &gates::bitstream(board, verilog, folder)?);
            }
            (Subject::Gates, Some(board)) => {
                (gates::netlist(board, verilog, folder)?, bench::pins())
            }
            (Subject::Gates | Subject::Bitstream, None) => {
                return Err(Error::new("no board was given"));
            }
            _ => {
                folder.write(SYSTEM_FILE, verilog)?;
                (
                    vec![SYSTEM_FILE.to_owned()],
                    bench::all_signals(self.system.fpu),
                )
            }
        };
        let (count, cycles) = (signals.len(), self.end.cycles);
        let transcript = bench::simulate(
            subject.simulator(),
            folder,
            &design,
            signals,
            &self.start,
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
