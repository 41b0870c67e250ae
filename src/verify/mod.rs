//! The command that holds the engines and the Verilog to each other.

mod bench;
mod engines;
mod simulator;
mod stimulus;
mod subject;

use hamblin_sim::rtl::{Rtl, Soc};
use hamblin_sim::{Engine, Model, Status};
use indicatif::HumanCount;

use crate::error::{Error, Exit, Result};
use crate::fpga::board::Board;
use crate::fpga::system::System;
use crate::program::ProgramArgs;
use crate::{arguments, output};

use stimulus::Run;
use subject::{Setup, Subject};

/// The shortest bit that the UART allows, which makes for the shortest simulation.
const FAST_CLOCKS_PER_BIT: u32 = 8;

/// Run a program on both engines and on the Verilog, and name the first difference
///
/// It exits with 0 if all agree, even on a trap, with 1 at a difference, and with 3 if they agree
/// as far as the cycle limit.
#[derive(clap::Args)]
#[command(after_help = "Examples:
  hamblin verify -e \"1 2 + 4 * 3 +\"
  hamblin verify --with icarus,verilator -O --set n=10 -e \"0 n 0 do i + loop\"
  hamblin verify --with gates --board ulx3s -e \"2.0 sqrt\"")]
pub struct VerifyArgs {
    #[command(flatten)]
    program: ProgramArgs,
    /// What to compare with the rtl engine (repeatable) [default: icarus for a short run and
    /// verilator for a long one, or whichever is installed]
    #[arg(long, value_enum, value_name = "WHAT", value_delimiter = ',')]
    with: Vec<Subject>,
    /// Have the memory and the FPGA of this board [default: icebreaker for gates, hx8k for bitstream]
    #[arg(long, value_name = "BOARD")]
    board: Option<String>,
    /// What the program reads from its console
    #[arg(
        long,
        value_name = "TEXT",
        default_value = "",
        hide_default_value = true,
        allow_hyphen_values = true
    )]
    input: String,
    /// Stop each comparison after this many cycles; 0 is no limit
    #[arg(long, value_name = "N", value_parser = arguments::cycle_limit, default_value = "10,000,000")]
    max_cycles: u64,
}

impl VerifyArgs {
    /// Carries the command out.
    pub fn run(self) -> Result<Exit> {
        let board = self.board()?;
        let system = self.system(board.as_ref());
        let image = system
            .load(&self.program.input()?, &self.program.compile)?
            .image;
        if !self.engines_agree(&system, &image.bytes)? {
            return Ok(Exit::Failed);
        }

        let clocks_per_bit = system.clocks_per_bit()?;
        let soc = Soc::new(system.fpu, &system.ram(&image)?, clocks_per_bit).map_err(Error::new)?;
        let start = Run::new(soc, clocks_per_bit, self.input.as_bytes());
        let end = start.to_end(self.max_cycles);
        let subjects = match &self.with[..] {
            [] => &[Subject::suited_to(end.cycles)?],
            chosen => chosen,
        };
        let setup = Setup {
            board,
            system,
            verilog: system.verilog(&image)?,
            start,
            end,
        };
        for subject in subjects {
            if !subject.agrees(&setup)? {
                return Ok(Exit::Failed);
            }
        }
        output::line(format_args!(
            "uart_tx: {:?}",
            String::from_utf8_lossy(&setup.end.sent)
        ))?;
        if setup.end.is_waiting() {
            output::note("the system was left waiting for more input, which --input gives");
        }
        if setup.end.has_ended() {
            return Ok(Exit::Done);
        }
        output::note("the program had not ended by the cycle limit; --max-cycles raises it");
        Ok(Exit::Trapped)
    }

    fn board(&self) -> Result<Option<Board>> {
        let usual = [(Subject::Bitstream, "hx8k"), (Subject::Gates, "icebreaker")];
        let usual = usual
            .iter()
            .find(|(subject, _)| self.with.contains(subject));
        self.board
            .as_deref()
            .or(usual.map(|&(_, name)| name))
            .map(Board::find)
            .transpose()
    }

    fn system(&self, board: Option<&Board>) -> System {
        let mut system = board
            .map_or_else(System::default, System::of)
            .fitted(&self.program.compile);
        // A bitstream is simulated just as it would be flashed.
        if !self.with.contains(&Subject::Bitstream) {
            system.baud = system.clock_hz / FAST_CLOCKS_PER_BIT;
        }
        system
    }

    /// Compares the two engines, and prints the verdict.
    fn engines_agree(&self, system: &System, program: &[u8]) -> Result<bool> {
        let settings = system.settings()?;
        let mut model = Model::new(&settings, program)?;
        let mut rtl = Rtl::new(&settings, program)?;
        let engines: [&mut dyn Engine; 3] = [&mut model.clone(), &mut rtl, &mut model];
        if let Err(difference) = engines::compare(engines, self.input.as_bytes(), self.max_cycles) {
            output::line(format_args!("model and rtl DIFFER in {difference}"))?;
            return Ok(false);
        }
        let ending = match rtl.status() {
            Status::Halted => "a halt".to_owned(),
            Status::Trapped(trap) => format!("the trap {}", trap.name()),
            Status::Running => "the cycle limit".to_owned(),
        };
        let (instructions, cycles) = (HumanCount(rtl.instructions()), HumanCount(rtl.cycles()));
        output::line(format_args!(
            "model and rtl agree: {instructions} instructions in {cycles} cycles, up to {ending}"
        ))?;
        Ok(true)
    }
}
