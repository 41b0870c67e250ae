//! A whole `hamblin_soc`: its settings, the program that is built into it, and its Verilog.

use hamblin_asm::{Image, Type, monitor};
use hamblin_hdl::{Config, soc};
use hamblin_sim::Settings;

use super::board::Board;
use crate::error::{Error, Result};
use crate::program::{CompileArgs, Input, Program, ProgramArgs};

/// The serial line's speed unless another is asked for.
pub const DEFAULT_BAUD: u32 = 115_200;

/// The sizes that a system's RAM can have.
pub const MEMORY_SIZES: [u32; 4] = [8 << 10, 16 << 10, 32 << 10, 64 << 10];

const CALCULATOR: &str = include_str!("../../programs/calculator.rpn");
const GREETING: &str = r#"." Hamblin is ready for hamblin load." 13 emit cr"#;

const _: () = assert!(monitor::BYTES as usize == hamblin_hdl::MONITOR_BYTES);

/// A whole system: the processor, its memory and its UART.
#[derive(Clone, Copy, Debug)]
pub struct System {
    pub clock_hz: u32,
    pub baud: u32,
    pub memory_bytes: u32,
    pub fpu: bool,
}

impl Default for System {
    /// The largest system, with the iCEBreaker's clock.
    fn default() -> Self {
        Self {
            clock_hz: 24_000_000,
            baud: DEFAULT_BAUD,
            memory_bytes: 64 << 10,
            fpu: true,
        }
    }
}

impl System {
    /// The system that `synth` builds for a board.
    pub fn of(board: &Board) -> Self {
        let about = &board.description;
        Self {
            clock_hz: board.clock_hz(),
            baud: about.baud,
            memory_bytes: about.memory_bytes,
            fpu: about.fpu,
        }
    }

    /// The same, but without its FPU if `--no-fpu` was given.
    pub fn fitted(mut self, compile: &CompileArgs) -> Self {
        self.fpu &= !compile.no_fpu;
        self
    }

    /// The machine as a program finds it: its memory is what the monitor leaves.
    pub fn settings(&self) -> Result<Settings> {
        let memory_bytes = self.memory_bytes - monitor::BYTES;
        Ok(Settings::new(
            memory_bytes,
            self.fpu,
            Some(self.clocks_per_bit()?),
        ))
    }

    /// The length of a bit on its serial line.
    pub fn clocks_per_bit(&self) -> Result<u32> {
        check_baud(self.clock_hz, self.baud).map_err(|problem| {
            Error::new(format!("the baud rate {problem}")).hint("change --baud or --clock-hz")
        })
    }

    /// The program to build in: the user's, or else the calculator, or a greeting without an FPU.
    pub fn program(&self, given: &ProgramArgs) -> Result<Image> {
        let mut compile = given.compile.clone();
        // These flags speak of a program of the user's own, so with them one must be given.
        let input = if given.is_given() || compile.infix || !compile.set.is_empty() {
            given.input()?
        } else {
            compile.optimise = true;
            let text = if self.fpu { CALCULATOR } else { GREETING };
            Input::source("the built-in program", text)
        };
        let program = self.load(&input, &compile)?;
        if ends_with_reals(&program) {
            return Err(Error::new(format!(
                "{} ends with reals on the stack, and has no code to print them",
                program.name
            ))
            .hint("build from its RPN source, or send it with `hamblin load`"));
        }
        Ok(program.image)
    }

    /// Compiles a program for this system. The monitor prints a final stack as ints, so source
    /// that ends with reals gets the compiler's code to print them.
    pub fn load(&self, input: &Input, compile: &CompileArgs) -> Result<Program> {
        let settings = self.settings()?;
        let mut options = compile.options(&settings);
        let program = input.load(&options, &settings)?;
        if !ends_with_reals(&program) {
            return Ok(program);
        }
        options.print_stack = true;
        input.load(&options, &settings)
    }

    /// All of its RAM at power-on: the program and the monitor.
    pub fn ram(&self, program: &Image) -> Result<Vec<u8>> {
        monitor::ram(self.memory_bytes, self.fpu, &program.bytes).map_err(Error::new)
    }

    /// Its Verilog, with the program in its memory.
    pub fn verilog(&self, program: &Image) -> Result<String> {
        let config = Config {
            has_fpu: self.fpu,
            memory_bytes: self.memory_bytes as usize,
            image: self.ram(program)?,
        };
        Ok(soc::verilog(&config, self.clocks_per_bit()?))
    }
}

fn ends_with_reals(program: &Program) -> bool {
    program.image.map.result.contains(&Type::Real)
}

/// The clocks in a bit, if the UART can come close enough to `baud`.
pub fn check_baud(clock_hz: u32, baud: u32) -> std::result::Result<u32, String> {
    /// A frame is lost at about 5 %, which the two ends of the line must share.
    const TOLERANCE: f64 = 0.025;
    let exact = f64::from(clock_hz) / f64::from(baud);
    let clocks = exact.round();
    if !(8.0..=65536.0).contains(&clocks) {
        let (least, most) = (clock_hz.div_ceil(65536), clock_hz / 8);
        Err(format!(
            "must be from {least} to {most} with a clock of {clock_hz} Hz"
        ))
    } else if (exact / clocks - 1.0).abs() > TOLERANCE {
        let nearest = (f64::from(clock_hz) / clocks).round();
        Err(format!(
            "cannot be {baud} with a clock of {clock_hz} Hz; the nearest is {nearest}"
        ))
    } else {
        Ok(clocks as u32)
    }
}

/// Checks the size of a system's RAM.
pub fn check_memory(bytes: u32) -> std::result::Result<(), String> {
    if MEMORY_SIZES.contains(&bytes) {
        Ok(())
    } else {
        Err("must be 8192, 16384, 32768 or 65536".into())
    }
}
