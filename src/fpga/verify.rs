//! `hamblin verify`: holds the engines and the Verilog to each other.

use hamblin_fpga::verify::{Comparison, Simulator, Subject, Verdict, engines};
use hamblin_fpga::{Board, System};
use hamblin_sim::{Engine, Status, Stimulus};
use indicatif::HumanCount;

use super::block;
use super::firmware::Choice;
use super::stages::Stages;
use crate::error::{Error, Exit, Result};
use crate::program::ProgramArgs;
use crate::stimulus::StimulusArgs;
use crate::{arguments, boards, output};

/// The shortest bit that the UART allows, which makes for the shortest simulation.
const FAST_CLOCKS_PER_BIT: u32 = 8;

/// What the `rtl` engine is compared with.
#[derive(clap::ValueEnum, Clone, Copy, Debug, PartialEq, Eq)]
enum With {
    /// The Verilog in Icarus: every signal in every cycle, none of which may be x
    Icarus,
    /// The Verilog in Verilator: every signal in every cycle
    Verilator,
    /// The synthesised netlist in Icarus: every pin in every cycle
    Gates,
    /// The unpacked bitstream in Icarus: the bytes on its serial line
    Bitstream,
}

impl With {
    fn subject(self) -> Subject {
        match self {
            Self::Icarus => Subject::Icarus,
            Self::Verilator => Subject::Verilator,
            Self::Gates => Subject::Gates,
            Self::Bitstream => Subject::Bitstream,
        }
    }
}

/// Run a program on both engines and on the Verilog, and name the first difference
///
/// It exits with 0 if all agree, even on a trap, with 1 at a difference, and with 3 if they agree
/// as far as the cycle limit.
#[derive(clap::Args)]
#[command(after_help = "Examples:
  hamblin verify -e \"1 2 + 4 * 3 +\"
  hamblin verify --with icarus,verilator -O --set n=10 -e \"0 n 0 do i + loop\"
  hamblin verify --with gates --board ulx3s -e \"2.0 sqrt\"")]
pub struct Verify {
    #[command(flatten)]
    program: ProgramArgs,
    /// What to compare with the rtl engine (repeatable) [default: icarus for a short run and
    /// verilator for a long one, or whichever is installed]
    #[arg(long, value_enum, value_name = "WHAT", value_delimiter = ',')]
    with: Vec<With>,
    /// Have the memory and the FPGA of this board [default: icebreaker for gates, hx8k for bitstream]
    #[arg(long, value_name = "BOARD")]
    board: Option<String>,
    /// Check the program as the hardware block of this name, under random inputs and stalls
    #[arg(long, value_name = "NAME", conflicts_with_all = ["stimulus", "max_cycles"])]
    block: Option<String>,
    /// What the program reads from its console; with --block, an input as NAME:TYPE (repeatable)
    #[arg(long, value_name = "TEXT", allow_hyphen_values = true)]
    input: Vec<String>,
    #[command(flatten)]
    stimulus: StimulusArgs,
    /// Stop each comparison after this many cycles; 0 is no limit
    #[arg(long, value_name = "N", value_parser = arguments::cycle_limit, default_value = "10,000,000")]
    max_cycles: u64,
}

impl Verify {
    /// Carries the command out.
    pub fn run(self) -> Result<Exit> {
        let board = self.board()?;
        if let Some(name) = &self.block {
            return self.block(name, board.as_ref());
        }
        if self.input.len() > 1 {
            return Err(Error::usage(
                "--input can be given more than once only with --block",
            ));
        }
        let system = self.system(board.as_ref());
        if self.stimulus.path().is_some() && self.with.contains(&With::Bitstream) {
            return Err(
                Error::usage("a bitstream keeps its own time, so it takes no --stimulus")
                    .hint("--with gates does"),
            );
        }
        let firmware = Choice::given(&self.program)?.unread_firmware(&system)?;
        let stimulus = self.stimulus.load(&system.settings()?)?;
        if !self.engines_agree(&system, &firmware.image.bytes, &stimulus)? {
            return Ok(Exit::Failed);
        }

        let setup = Comparison::new(
            board,
            system,
            &firmware,
            self.console(),
            stimulus,
            self.max_cycles,
        )?;
        let subjects = match &self.with[..] {
            [] => vec![Subject::suited_to(setup.end.cycles)?],
            chosen => chosen.iter().map(|with| with.subject()).collect(),
        };
        let stages = Stages::new();
        for subject in subjects {
            let extent = match setup.with(subject, &stages)? {
                Verdict::SameSignals(count) => format!(
                    "{} signals in {} cycles from reset",
                    HumanCount(count as u64),
                    HumanCount(setup.end.cycles)
                ),
                Verdict::SameBytes => format!("{} bytes on the serial line", setup.end.sent.len()),
                Verdict::Differ(difference, folder) => {
                    output::line(format!("rtl and {} DIFFER in {difference}", subject.name()))?;
                    output::note(format!(
                        "the design and its bench are in {}",
                        folder.display()
                    ));
                    return Ok(Exit::Failed);
                }
            };
            output::line(format!("rtl and {} agree: {extent}", subject.name()))?;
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

    fn console(&self) -> &[u8] {
        self.input.first().map_or(&[], |it| it.as_bytes())
    }

    fn block(&self, name: &str, board: Option<&Board>) -> Result<Exit> {
        let (block, _) = block::build(name, &self.input, &self.program)?;
        let usual = || {
            Ok::<_, Error>(
                [With::Icarus, With::Verilator]
                    [usize::from(Simulator::suited_to(0)? == Simulator::Verilator)],
            )
        };
        let subjects = if self.with.is_empty() {
            vec![usual()?]
        } else {
            self.with.clone()
        };
        for with in subjects {
            let simulator = match with {
                With::Icarus | With::Gates => Simulator::Icarus,
                With::Verilator => Simulator::Verilator,
                With::Bitstream => {
                    return Err(Error::usage("a block has no bitstream")
                        .hint("--with gates checks what synthesis makes of it"));
                }
            };
            let checked = hamblin_fpga::verify::block::check(
                &block,
                simulator,
                board.filter(|_| with == With::Gates),
                &Stages::new(),
            )?;
            let subject = with.subject().name();
            if let Some(difference) = checked.difference {
                output::line(format!("the engines and {subject} DIFFER in {difference}"))?;
                return Ok(Exit::Failed);
            }
            output::line(format!(
                "model, rtl and {subject} agree: {} evaluations, of which {} trap",
                checked.cases, checked.traps
            ))?;
        }
        Ok(Exit::Done)
    }

    fn board(&self) -> Result<Option<Board>> {
        let usual = [(With::Bitstream, "hx8k"), (With::Gates, "icebreaker")];
        let usual = usual
            .iter()
            .find(|(subject, _)| self.with.contains(subject));
        self.board
            .as_deref()
            .or(usual.map(|&(_, name)| name))
            .map(boards::find)
            .transpose()
    }

    fn system(&self, board: Option<&Board>) -> System {
        let mut system = boards::system(board, &self.program.compile);
        // The engines know nothing of the user's own Verilog.
        system.has_bus = false;
        // A bitstream is simulated just as it would be flashed.
        if !self.with.contains(&With::Bitstream) {
            system.baud = system.clock_hz / FAST_CLOCKS_PER_BIT;
        }
        system
    }

    /// Compares the two engines, and prints the verdict.
    fn engines_agree(&self, system: &System, program: &[u8], stimulus: &Stimulus) -> Result<bool> {
        let input = self.console();
        let end = match engines::agree(
            &system.settings()?,
            program,
            input,
            stimulus,
            self.max_cycles,
        )? {
            Ok(end) => end,
            Err(difference) => {
                output::line(format_args!("model and rtl DIFFER in {difference}"))?;
                return Ok(false);
            }
        };
        let ending = match end.status() {
            Status::Halted => "a halt".to_owned(),
            Status::Trapped(trap) => format!("the trap {}", trap.name()),
            Status::Running => "the cycle limit".to_owned(),
        };
        let (instructions, cycles) = (HumanCount(end.instructions()), HumanCount(end.cycles()));
        output::line(format_args!(
            "model and rtl agree: {instructions} instructions in {cycles} cycles, up to {ending}"
        ))?;
        Ok(true)
    }
}
