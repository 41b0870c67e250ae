//! `hamblin synth`: a bitstream for a board, and a report of its area and speed.

use std::path::{Path, PathBuf};

use hamblin_fpga::board::Family;
use hamblin_fpga::flow::{self, BlockReport, Clock, Contents, Design, Flow, Report, vivado};
use hamblin_fpga::tools::BuildFolder;
use hamblin_fpga::{Board, System};
use serde_json::{Value, json};

use super::block::{self, BlockArgs};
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
    /// Leave out the loader, and all that the program does not use
    #[arg(long, conflicts_with = "block")]
    fit: bool,
    #[command(flatten)]
    block: BlockArgs,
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
        if let Some(name) = &self.block.block {
            return self.measure(name, board);
        }
        let program = Choice::or_built_in(&self.program, &System::of(&board))?;
        let mut design = self.design(&board, |system| match self.fit {
            true => Ok(Contents::Fitted(program.fitted(system)?.into())),
            false => Ok(Contents::Ram(system.ram(&program.firmware(system)?)?)),
        })?;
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

    /// Reports a block's area and speed on the board's chip.
    fn measure(&self, name: &str, mut board: Board) -> Result {
        if self.clock_hz == Some(Wanted::Fastest) {
            return Err(
                Error::usage("a block gets no bitstream, so it has no clock to raise")
                    .hint("its Fmax is reported anyway"),
            );
        }
        let (block, warnings) = block::build(name, &self.block.input, &self.program)?;
        let mut about = block::described(&block, &warnings);
        let timing = block.timing();
        (board.description.peripherals, board.sources) = (None, Vec::new());
        let design = self.design(&board, |_| Ok(Contents::Block(Box::new(block))))?;
        let (path, stages) = (self.output.clone().unwrap_or(name.into()), Stages::new());
        let folder = BuildFolder::open(&path.with_added_extension("build"), &stages)?;
        let BlockReport {
            luts,
            flip_flops,
            placed,
        } = Flow::new(&board, &folder, self.install_tools)?.measure(&design, self.seed)?;
        if !self.json {
            return output::line(format!(
                "LUTs         {luts}\nflip-flops   {flip_flops}\n{}{timing}",
                lines(&placed)
            ));
        }
        (about["luts"], about["flip_flops"]) = (luts.into(), flip_flops.into());
        output::line(with_figures(about, &placed))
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
            Some(limit) if limit < board.clock_hz() && !self.fit && self.block.block.is_none() => {
                output::note(format!(
                    "note: with YoWASP's Yosys the clock is {limit} Hz; Yosys 0.23 reaches more"
                ));
                limit
            }
            _ => board.clock_hz(),
        }
    }

    fn design<'a>(
        &self,
        board: &'a Board,
        contents: impl FnOnce(&System) -> Result<Contents>,
    ) -> Result<Design<'a>> {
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
        Ok(Design {
            board,
            clock,
            system,
            contents: contents(&system)?,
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
        let (clock_mhz, path) = (clock.mhz(), path.display().to_string());
        if self.json {
            let about = json!({"clock_mhz": clock_mhz, "bitstream": path, "warnings": warnings});
            return output::line(with_figures(about, report));
        }
        output::line(format!(
            "{}clock        {clock_mhz:.2} MHz\nbitstream    {path}",
            lines(report)
        ))
    }
}

/// The object `rest`, after the figures of `report`.
fn with_figures(rest: Value, report: &Report) -> Value {
    let figures = json!({
        "logic_cells": report.logic_cells.used,
        "block_rams": report.block_rams.used,
        "dsps": report.dsps.used,
        "fmax_mhz": report.fmax_mhz,
        "seed": report.seed,
    });
    let members = [figures, rest].map(|it| it.as_object().cloned().unwrap_or_default());
    members.into_iter().flatten().collect()
}

fn lines(report: &Report) -> String {
    format!(
        "logic cells  {}\nblock RAMs   {}\nDSPs         {}\nFmax         {:.2} MHz, with seed {}\n",
        report.logic_cells, report.block_rams, report.dsps, report.fmax_mhz, report.seed
    )
}
