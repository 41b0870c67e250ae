//! A whole `hamblin_soc`: its settings, the program that is built into it, and its Verilog.

use hamblin_asm::{Image, monitor};
use hamblin_hdl::{Config, soc};
use hamblin_isa::FETCH_MARGIN;
use hamblin_sim::Settings;

use crate::board::{Board, MEMORY_SIZES};
use crate::error::{Error, Result};
use crate::uart::{DEFAULT_BAUD, check_baud};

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

    /// The same with the least memory that holds `program`.
    pub fn shrunk_to(self, program: &Image) -> Self {
        let needed = program.memory_bytes() + FETCH_MARGIN as u64 + u64::from(monitor::BYTES);
        let mut sizes = MEMORY_SIZES.into_iter();
        let least = sizes.find(|&size| u64::from(size) >= needed);
        Self {
            memory_bytes: least.unwrap_or(self.memory_bytes),
            ..self
        }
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

/// The Verilog of `hamblin_core`, the bare processor on a Wishbone bus.
pub fn core_verilog(fpu: bool, memory_bytes: u32) -> String {
    soc::core_verilog(fpu, memory_bytes as usize)
}
