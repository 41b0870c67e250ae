//! `hamblin simulate`: a program together with a board folder's own Verilog.

use std::path::PathBuf;

use hamblin_fpga::verify::{Ending, Simulation, Simulator};
use serde_json::json;

use super::firmware::Choice;
use super::stages::Stages;
use crate::error::{Error, Exit, Result};
use crate::program::ProgramArgs;
use crate::stimulus::StimulusArgs;
use crate::{arguments, boards, files, output};

#[derive(clap::ValueEnum, Clone, Copy)]
enum With {
    Icarus,
    Verilator,
}

/// Run a program on the Verilog, with the peripherals that a board folder names
///
/// It prints what the board would send on its serial line. A stimulus can also drive the inputs of
/// the peripherals, by their names.
#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  hamblin simulate --board icebreaker -e \"3 output 1 3 pin! 3 pin@\""
)]
pub struct Simulate {
    /// The board's folder
    #[arg(long)]
    board: String,
    #[command(flatten)]
    program: ProgramArgs,
    /// The simulator: Icarus starts at once, and Verilator is far faster [default: icarus, if it is
    /// installed]
    #[arg(long, value_enum)]
    with: Option<With>,
    /// What the program reads from its console
    #[arg(
        long,
        value_name = "TEXT",
        default_value = "",
        hide_default_value = true,
        allow_hyphen_values = true
    )]
    input: String,
    #[command(flatten)]
    stimulus: StimulusArgs,
    /// Write every signal, yours too, to this waveform (with Icarus)
    #[arg(long, value_name = "FILE", conflicts_with = "with")]
    vcd: Option<PathBuf>,
    /// Stop after this many cycles; 0 is no limit
    #[arg(long, value_name = "N", value_parser = arguments::cycle_limit, default_value = "1,000,000")]
    max_cycles: u64,
    /// Print one JSON object, and nothing else, on standard output
    #[arg(long)]
    json: bool,
}

impl Simulate {
    /// Carries the command out.
    pub fn run(self) -> Result<Exit> {
        self.simulate().map_err(|error| error.json(self.json))
    }

    fn simulate(&self) -> Result<Exit> {
        for path in self.vcd.iter() {
            self.program.spare(path)?;
            self.stimulus.spare(path)?;
        }
        let board = boards::find(&self.board)?;
        let system = boards::system(Some(&board), &self.program.compile);
        let program = Choice::given(&self.program)?;
        let own = board
            .description
            .peripherals
            .as_ref()
            .map_or(&[][..], |it| &it.inputs);
        let stimulus = self.stimulus.load_with(&system.settings()?, own)?;
        if stimulus
            .changes()
            .iter()
            .any(|(_, inputs)| inputs.lines != 0)
        {
            return Err(Error::new(
                "the stimulus drives an interrupt line, and here those are the peripherals'",
            ));
        }
        let simulation = Simulation {
            board: &board,
            system,
            firmware: &program.firmware(&system)?,
            input: self.input.as_bytes(),
            stimulus: &stimulus,
            max_cycles: self.max_cycles,
            wants_waveform: self.vcd.is_some(),
        };
        let simulator = match self.with {
            Some(With::Verilator) => Simulator::Verilator,
            None if self.vcd.is_none() => Simulator::suited_to(0)?,
            _ => Simulator::Icarus,
        };
        let end = simulation.run(simulator, &Stages::new())?;
        self.vcd
            .iter()
            .try_for_each(|path| files::write(path, &end.waveform))?;
        let (ending, note, exit) = match end.ending {
            Ending::Halted => ("halt", None, Exit::Done),
            Ending::Trapped => ("trap", None, Exit::Trapped),
            Ending::Waiting => (
                "waiting",
                Some("the program was left waiting for more input, which --input gives"),
                Exit::Done,
            ),
            Ending::CycleLimit => (
                "cycle-limit",
                Some("the program had not ended by the cycle limit; --max-cycles raises it"),
                Exit::Trapped,
            ),
        };
        let sent = String::from_utf8_lossy(&end.sent);
        match self.json {
            true => output::line(
                json!({"output": sent, "cycles": end.cycles, "ending": ending, "warnings": program.input.warnings()}),
            )?,
            false if sent.is_empty() => {}
            false => output::line(sent.trim_end())?,
        }
        note.into_iter().for_each(output::note);
        Ok(exit)
    }
}
