//! `hamblin verilog`: the processor as one file, for a flow or a system of the user's own.

use std::path::PathBuf;

use hamblin_fpga::board::{MEMORY_SIZES, USUAL_QUEUE_BYTES, check_queue};
use hamblin_fpga::verify::block::testbench;
use hamblin_fpga::verilog::Top;
use hamblin_fpga::{System, verilog};

use super::block::{self, BlockArgs};
use super::firmware::Choice;
use super::stages::Stages;
use crate::error::{Error, Result};
use crate::program::ProgramArgs;
use crate::{arguments, boards, files, output};

/// Write the processor as one self-contained Verilog-2005 file
///
/// The module hamblin_soc has the program in its memory: with none given, the calculator, or a
/// greeting if there is no FPU.
#[derive(clap::Args)]
#[command(after_help = "Examples:
  hamblin verilog -e \"1 2 + 4 * 3 +\" --clock-hz 50000000 -o hamblin_soc.v
  hamblin verilog --mcu --pins 8 -o hamblin_mcu.v
  hamblin verilog --core --no-fpu -o hamblin_core.v
  hamblin verilog --block hypot --input x:real --input y:real --infix -e \"sqrt(x^2 + y^2)\" -o hypot.v")]
#[command(mut_arg("block", |it| it.conflicts_with_all(["core", "mcu", "fit", "board", "clock_hz", "baud", "memory_kib", "queue_bytes"])))]
pub struct Verilog {
    #[command(flatten)]
    program: ProgramArgs,
    /// The file to write [default: standard output]
    #[arg(short, long, value_name = "OUT")]
    output: Option<PathBuf>,
    /// Write hamblin_core instead: the bare core, as a Wishbone B4 master
    #[arg(long, conflicts_with_all = ["board", "clock_hz", "baud", "mcu", "queue_bytes"])]
    core: bool,
    /// Write hamblin_mcu instead: the system with pins, interrupt lines and a Wishbone port
    #[arg(long)]
    mcu: bool,
    /// How many of hamblin_mcu's 32 pins work [default: all, or the board's]
    #[arg(long, value_name = "N", requires = "mcu", value_parser = clap::value_parser!(u8).range(..=32))]
    pins: Option<u8>,
    /// Take the clock, the baud rate and the memory from this board
    #[arg(long)]
    board: Option<String>,
    /// The clock's frequency [default: 24000000]
    #[arg(long, value_name = "HZ", value_parser = arguments::count::<u32>)]
    clock_hz: Option<u32>,
    /// The serial line's speed [default: 115200]
    #[arg(long, value_parser = arguments::count::<u32>)]
    baud: Option<u32>,
    /// The RAM in KiB: 8, 16, 32 or 64 [default: the least that holds the program], or with
    /// --core any number up to 64 [default: 64]
    #[arg(long, value_name = "KIB", value_parser = clap::value_parser!(u32).range(1..=64))]
    memory_kib: Option<u32>,
    /// The input that can wait for the program [default: the board's, or 256, or 4096 for the
    /// calculator]
    #[arg(long, value_name = "N", value_parser = arguments::count::<u32>)]
    queue_bytes: Option<u32>,
    /// Leave out the loader, and all that the program does not use
    #[arg(long, conflicts_with_all = ["core", "memory_kib"])]
    fit: bool,
    #[command(flatten)]
    block: BlockArgs,
    /// Also write a self-checking bench for the block
    #[arg(long, value_name = "OUT", requires = "block")]
    testbench: Option<PathBuf>,
    /// Print the block's ports and cycles as one JSON object, with its Verilog if there is no -o
    #[arg(long, requires = "block")]
    json: bool,
}

impl Verilog {
    /// Carries the command out.
    pub fn run(self) -> Result {
        let mut outputs = self.output.iter().chain(&self.testbench);
        outputs.try_for_each(|path| self.program.spare(path))?;
        if let Some(name) = &self.block.block {
            return self.block(name).map_err(|error| error.json(self.json));
        }
        let text = if self.core {
            self.core()?
        } else {
            self.system()?
        };
        match &self.output {
            Some(path) => files::write(path, text),
            None => output::print(text),
        }
    }

    fn block(&self, name: &str) -> Result {
        if let Some((one, other)) = self.output.as_ref().zip(self.testbench.as_ref())
            && (one == other || files::are_same(one, other))
        {
            return Err(Error::usage("the block and its bench need a file each"));
        }
        let (block, warnings) = block::build(name, &self.block.input, &self.program)?;
        if let Some(path) = &self.testbench {
            files::write(path, testbench(&block, &Stages::new())?)?;
        }
        let (text, mut about) = (block.verilog(), block::described(&block, &warnings));
        match &self.output {
            Some(path) => files::write(path, text)?,
            None if self.json => about["verilog"] = text.into(),
            None => output::print(text)?,
        }
        if self.json {
            output::line(about)
        } else {
            Ok(())
        }
    }

    fn core(&self) -> Result<String> {
        if self.program.is_given() {
            return Err(
                Error::usage("the bare core has no memory to hold a program").hint(
                    "`hamblin asm FILE -o OUT.hex` writes the program for a memory of your own",
                ),
            );
        }
        let memory_bytes = self.memory_kib.unwrap_or(64) << 10;
        Ok(verilog::core(!self.program.compile.no_fpu, memory_bytes).text)
    }

    fn system(&self) -> Result<String> {
        let board = self.board.as_deref().map(boards::find).transpose()?;
        let base = boards::system(board.as_ref(), &self.program.compile);
        let top = if self.mcu { Top::Mcu } else { Top::Soc };
        let is_plain = board.is_none() && self.program.is_given();
        let mut system = System {
            clock_hz: self.clock_hz.unwrap_or(base.clock_hz),
            baud: self.baud.unwrap_or(base.baud),
            memory_bytes: self.memory_kib.map_or(base.memory_bytes, |kib| kib << 10),
            boots: false,
            fpu: base.fpu,
            pins: if self.mcu {
                self.pins.unwrap_or(base.pins)
            } else {
                0
            },
            queue_bytes: self.queue_bytes.unwrap_or(if is_plain {
                USUAL_QUEUE_BYTES
            } else {
                base.queue_bytes
            }),
            has_bus: self.mcu,
        };
        if !MEMORY_SIZES.contains(&system.memory_bytes) {
            return Err(Error::usage("--memory-kib must be 8, 16, 32 or 64"));
        }
        check_queue(system.queue_bytes)
            .map_err(|problem| Error::usage(format!("--queue-bytes {problem}")))?;
        let program = Choice::or_built_in(&self.program, &system)?;
        if self.fit {
            return Ok(program.fitted(&system)?.verilog(&system, top)?);
        }
        let firmware = program.firmware(&system)?;
        // These modules have no way to fill a RAM that starts empty, and the board's others are small.
        if (board.is_none() || base.boots) && self.memory_kib.is_none() {
            system = system.shrunk_to(&firmware);
        }
        Ok(system.verilog(top, &system.ram(&firmware)?)?.text)
    }
}
