//! `hamblin synth`: a bitstream for a board, and a report of its area and speed.

use std::path::{Path, PathBuf};

use hamblin_fpga::board::Family;
use hamblin_fpga::flow::{self, Clock, Design, Flow, Report, vivado};
use hamblin_fpga::tools::BuildFolder;
use hamblin_fpga::{Board, System};
use serde_json::{Value, json};

use super::firmware::Choice;
use super::stages::Stages;
use crate::error::{Error, Result};
use crate::program::ProgramArgs;
use crate::{arguments, boards, files, output};

/// Build a bitstream for a board, and report its area and speed
///
/// With no program, the bitstream holds the calculator, or a greeting if it has no FPU. The
/// sources and the tools' logs stay in the folder OUT.build.
#[derive(clap::Args)]
#[command(after_help = "Examples:
  hamblin synth --board icebreaker --install-tools -o icebreaker.bin
  hamblin synth --board ulx3s --device 85k -e \"1 2 + 4 * 3 +\" -o ulx3s.bit")]
pub struct Synth {
    /// A built-in board (see `hamblin boards`), or the folder of your own
    #[arg(long)]
    board: String,
    #[command(flatten)]
    program: ProgramArgs,
    /// The bitstream, or the folder of sources for Vivado [default: named after the board]
    #[arg(short, long, value_name = "OUT")]
    output: Option<PathBuf>,
    /// The processor's clock, made by the board's PLL; `max` is the highest that meets timing
    /// [default: the board's]
    #[arg(long, value_name = "HZ", value_parser = parse_clock)]
    clock_hz: Option<Wanted>,
    /// The serial line's speed [default: the board's]
    #[arg(long, value_parser = arguments::count::<u32>)]
    baud: Option<u32>,
    /// Another FPGA on the same board, such as 85k on the ULX3S
    #[arg(long)]
    device: Option<String>,
    /// Place with this seed only [default: a few in turn, until one meets the clock]
    #[arg(long, value_parser = clap::value_parser!(u32).range(..=i64::from(i32::MAX)))]
    seed: Option<u32>,
    /// Use pinned YoWASP tools, and install them into your cache if they are not there
    #[arg(long)]
    install_tools: bool,
    /// Print the report as one JSON object
    #[arg(long)]
    json: bool,
}

/// What `--clock-hz` asks for.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Wanted {
    Hertz(u32),
    Fastest,
}

fn parse_clock(text: &str) -> std::result::Result<Wanted, &'static str> {
    match text {
        "max" => Ok(Wanted::Fastest),
        _ => arguments::count(text).map(Wanted::Hertz),
    }
}

impl Synth {
    /// Carries the command out.
    pub fn run(self) -> Result {
        self.build().map_err(|error| error.json(self.json))
    }

    fn build(&self) -> Result {
        let board = self.board()?;
        let program = Choice::or_built_in(&self.program, &System::of(&board))?;
        let mut design = self.design(&board, &program)?;
        let warnings = program.input.warnings();
        let family = board.description.family;
        if family == Family::Xilinx7 {
            return self.write_for_vivado(&design, &warnings);
        }
        let usual = || format!("{}.{}", board.name, family.bitstream_extension()).into();
        let path = self.output.clone().unwrap_or_else(usual);
        self.program.spare(&path)?;
        // Finding now that the bitstream cannot be written saves minutes.
        drop(files::NewFile::create(&path)?);
        let stages = Stages::new();
        let folder = BuildFolder::open(&path.with_added_extension("build"), &stages)?;
        let flow = Flow::new(&board, &folder, self.install_tools)?;
        let (bitstream, report) = match self.clock_hz {
            Some(Wanted::Fastest) => flow.build_fastest(&mut design, self.seed),
            _ => flow.build(&design, self.seed),
        }
        .inspect_err(|_| {
            if path.is_file() {
                output::note(format!(
                    "note: {} is still that of an earlier build",
                    path.display()
                ));
            }
        })?;
        files::write(&path, bitstream)?;
        self.print(&report, design.clock, &path, &warnings)
    }

    fn board(&self) -> Result<Board> {
        let mut board = boards::find(&self.board)?;
        let about = &mut board.description;
        if let Some(device) = &self.device {
            let check = about.family.check_device(device);
            check.map_err(|problem| Error::new(format!("--device {problem}")))?;
            about.device.clone_from(device);
        }
        about.baud = self.baud.unwrap_or(about.baud);
        about.fpu &= !self.program.compile.no_fpu;
        Ok(board)
    }

    /// The clock to aim at: the one asked for, or else the board's if these tools can reach it.
    fn wanted_hz(&self, board: &Board) -> u32 {
        if let Some(Wanted::Hertz(hz)) = self.clock_hz {
            return hz;
        }
        match flow::clock_limit_hz(board, self.install_tools) {
            Some(limit) if limit < board.clock_hz() => {
                output::note(format!(
                    "note: with YoWASP's Yosys the clock is {limit} Hz; Yosys 0.23 reaches more"
                ));
                limit
            }
            _ => board.clock_hz(),
        }
    }

    fn design<'a>(&self, board: &'a Board, program: &Choice) -> Result<Design<'a>> {
        let wanted_hz = self.wanted_hz(board);
        let clock = Clock::nearest(&board.description, wanted_hz)?;
        if clock.hz != wanted_hz {
            output::note(format!(
                "note: the nearest clock that this board can make is {} Hz",
                clock.hz
            ));
        }
        let system = System {
            clock_hz: clock.hz,
            ..System::of(board)
        };
        let ram = system.ram(&program.firmware(&system)?)?;
        Ok(Design {
            board,
            clock,
            system,
            ram,
        })
    }

    fn write_for_vivado(&self, design: &Design, warnings: &Value) -> Result {
        if self.clock_hz == Some(Wanted::Fastest) {
            return Err(Error::usage(
                "`--clock-hz max` needs the tools' timing, and this board is built by Vivado",
            )
            .hint("give the clock in hertz"));
        }
        let folder = self
            .output
            .clone()
            .unwrap_or_else(|| format!("{}-vivado", design.board.name).into());
        vivado::write_project(design, &BuildFolder::open(&folder, &())?)?;
        let script = folder.join(vivado::SCRIPT).display().to_string();
        if self.json {
            output::line(json!({
                "logic_cells": null,
                "block_rams": null,
                "dsps": null,
                "fmax_mhz": null,
                "clock_mhz": design.clock.mhz(),
                "bitstream": null,
                "script": script,
                "warnings": warnings,
            }))?;
        }
        let message = format!(
            "Built nothing: this board needs Vivado. The Verilog, the XDC and a script are in {}.\n\
             To build the bitstream: vivado -mode batch -source {}",
            folder.display(),
            output::shell_word(&script)
        );
        if self.json {
            output::note(message);
            return Ok(());
        }
        output::line(message)
    }

    fn print(&self, report: &Report, clock: Clock, path: &Path, warnings: &Value) -> Result {
        let Report {
            logic_cells,
            block_rams,
            dsps,
            fmax_mhz,
            seed,
        } = report;
        let (clock_mhz, path) = (clock.mhz(), path.display().to_string());
        if self.json {
            return output::line(json!({
                "logic_cells": logic_cells.used,
                "block_rams": block_rams.used,
                "dsps": dsps.used,
                "fmax_mhz": fmax_mhz,
                "clock_mhz": clock_mhz,
                "seed": seed,
                "bitstream": path,
                "warnings": warnings,
            }));
        }
        output::line(format!(
            "logic cells  {logic_cells}\n\
             block RAMs   {block_rams}\n\
             DSPs         {dsps}\n\
             Fmax         {fmax_mhz:.2} MHz, with seed {seed}\n\
             clock        {clock_mhz:.2} MHz\n\
             bitstream    {path}"
        ))
    }
}
