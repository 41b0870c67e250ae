//! The forms of the hardware that can be compared with the `rtl` engine.

use indicatif::HumanCount;

use super::bench;
use super::simulator::Simulator;
use super::stimulus::{Run, START_CYCLES};
use crate::error::{Error, Result};
use crate::fpga::board::Board;
use crate::fpga::flow::{SYSTEM_FILE, Workshop};
use crate::fpga::gates;
use crate::fpga::system::System;
use crate::output;

/// Icarus runs this many cycles in about the time that Verilator takes to compile.
const LONG_RUN: u64 = 50_000;

/// What the `rtl` engine is compared with.
#[derive(clap::ValueEnum, Clone, Copy, Debug, PartialEq, Eq)]
pub enum Subject {
    /// The Verilog in Icarus: every signal in every cycle, none of which may be x
    Icarus,
    /// The Verilog in Verilator: every signal in every cycle
    Verilator,
    /// The synthesised netlist in Icarus: every pin in every cycle
    Gates,
    /// The unpacked bitstream in Icarus: the bytes on its serial line
    Bitstream,
}

/// Words for how far two forms agree, or else for where they differ.
enum Verdict {
    Agree(String),
    Differ(String),
}

/// A system with a program built in, and its run on the `rtl` engine.
pub struct Setup {
    pub board: Option<Board>,
    pub system: System,
    pub verilog: String,
    pub start: Run,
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

    /// Makes the comparison, and prints the verdict. The files are kept unless the two agree.
    pub fn agrees(self, setup: &Setup) -> Result<bool> {
        self.simulator().compiler()?;
        let folder = tempfile::Builder::new().prefix("hamblin-verify-").tempdir();
        let mut folder = folder
            .map_err(|cause| Error::file("make a folder in", &std::env::temp_dir(), &cause))?;
        let verdict = self.compare(setup, &Workshop::open(folder.path())?);
        let has_files = folder
            .path()
            .read_dir()
            .is_ok_and(|mut it| it.next().is_some());
        folder.disable_cleanup(has_files && !matches!(verdict, Ok(Verdict::Agree(_))));
        let name = match self {
            Self::Icarus | Self::Verilator => format!("the Verilog in {}", self.simulator().name()),
            Self::Gates => "the gates".to_owned(),
            Self::Bitstream => "the bitstream".to_owned(),
        };
        match verdict? {
            Verdict::Agree(extent) => {
                output::line(format_args!("rtl and {name} agree: {extent}")).map(|()| true)
            }
            Verdict::Differ(difference) => {
                output::line(format_args!("rtl and {name} DIFFER in {difference}"))?;
                output::note(format_args!(
                    "the design and its bench are in {}",
                    folder.path().display()
                ));
                Ok(false)
            }
        }
    }

    fn compare(self, setup: &Setup, shop: &Workshop) -> Result<Verdict> {
        let Setup {
            board,
            system,
            verilog,
            start,
            end,
        } = setup;
        let (design, signals) = match (self, board) {
            (Self::Bitstream, Some(board)) => {
                return same_bytes(setup, shop, &gates::bitstream(board, verilog, shop)?);
            }
            (Self::Gates, Some(board)) => (gates::netlist(board, verilog, shop)?, bench::pins()),
            _ => {
                shop.write(SYSTEM_FILE, verilog)?;
                (vec![SYSTEM_FILE.to_owned()], bench::all_signals(system.fpu))
            }
        };
        let extent = format!(
            "{} signals in {} cycles from reset",
            HumanCount(signals.len() as u64),
            HumanCount(end.cycles)
        );
        let transcript =
            bench::simulate(self.simulator(), shop, &design, signals, start, end.cycles)?;
        Ok(match transcript.difference() {
            None => Verdict::Agree(extent),
            Some(difference) => Verdict::Differ(difference.to_string()),
        })
    }
}

/// A bitstream starts when its own reset ends, so only what it sends is compared.
fn same_bytes(setup: &Setup, shop: &Workshop, design: &[String]) -> Result<Verdict> {
    let Setup {
        system, start, end, ..
    } = setup;
    let transcript = bench::simulate(
        Simulator::Icarus,
        shop,
        design,
        Vec::new(),
        start,
        end.cycles + START_CYCLES,
    )?;
    let sent = transcript.sent(system.clocks_per_bit()?);
    if sent == end.sent || (!end.has_ended() && sent.starts_with(&end.sent)) {
        return Ok(Verdict::Agree(format!(
            "{} bytes on the serial line",
            end.sent.len()
        )));
    }
    let [in_rtl, in_bitstream] = [&end.sent, &sent].map(|bytes| String::from_utf8_lossy(bytes));
    Ok(Verdict::Differ(format!(
        "what they send: {in_rtl:?} and {in_bitstream:?}"
    )))
}
