//! A whole system: its settings, the program that is built into it, and its Verilog.

use hamblin_asm::{Image, monitor};
use hamblin_hdl::Config;
use hamblin_hdl::soc::{self, QUEUE_BYTES};
use hamblin_isa::{FETCH_MARGIN, device};
use hamblin_sim::{Settings, rtl};

use crate::board::{Board, MEMORY_SIZES};
use crate::error::{Error, Result};
use crate::uart::{DEFAULT_BAUD, check_baud};
use crate::verilog::{self, Top, Verilog};

const _: () = assert!(monitor::BYTES as usize == hamblin_hdl::MONITOR_BYTES);

/// A whole system: the processor, its memory, its pins and its UART.
#[derive(Clone, Copy, Debug, Hash)]
pub struct System {
    pub clock_hz: u32,
    pub baud: u32,
    pub memory_bytes: u32,
    /// Whether the memory starts empty, and is filled from a flash memory.
    pub boots: bool,
    pub fpu: bool,
    pub pins: u8,
    /// The input that can wait for the program.
    pub queue_bytes: u32,
    /// Whether the user's peripherals answer in the I/O region.
    pub has_bus: bool,
}

impl Default for System {
    /// The largest system, with the iCEBreaker's clock.
    fn default() -> Self {
        Self {
            clock_hz: device::USUAL_CLOCK_HZ,
            baud: DEFAULT_BAUD,
            memory_bytes: 64 << 10,
            boots: false,
            fpu: true,
            pins: device::PINS_AT_MOST,
            queue_bytes: *QUEUE_BYTES.end() as u32,
            has_bus: false,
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
            boots: about.boot_from_flash,
            fpu: about.fpu,
            pins: about.pins,
            queue_bytes: about.queue_bytes,
            has_bus: about.peripherals.is_some(),
        }
    }

    /// The machine as a program finds it: its memory is what the monitor leaves.
    pub fn settings(&self) -> Result<Settings> {
        let memory_bytes = self.memory_bytes - monitor::BYTES;
        let mut settings = Settings::new(memory_bytes, self.fpu, Some(self.clocks_per_bit()?));
        (settings.clock_hz, settings.pins) = (self.clock_hz, self.pins);
        Ok(settings)
    }

    /// The length of a bit on its serial line.
    pub fn clocks_per_bit(&self) -> Result<u32> {
        check_baud(self.clock_hz, self.baud).map_err(|problem| {
            Error::new(format!("the baud rate {problem}")).hint("change --baud or --clock-hz")
        })
    }

    /// The same with the least memory that holds `firmware`.
    pub fn shrunk_to(self, firmware: &Firmware) -> Self {
        let needed =
            firmware.image.memory_bytes() + FETCH_MARGIN as u64 + u64::from(monitor::BYTES);
        let fits = |&memory_bytes: &u32| {
            u64::from(memory_bytes) >= needed
                && Self {
                    memory_bytes,
                    ..self
                }
                .ram(firmware)
                .is_ok()
        };
        Self {
            memory_bytes: MEMORY_SIZES
                .into_iter()
                .find(fits)
                .unwrap_or(self.memory_bytes),
            ..self
        }
    }

    /// All of its RAM when it starts: the program and the monitor.
    pub fn ram(&self, firmware: &Firmware) -> Result<Vec<u8>> {
        let machine = monitor::Machine {
            ram_bytes: self.memory_bytes,
            has_fpu: self.fpu,
            pins: self.pins,
        };
        Ok(monitor::ram(
            machine,
            &firmware.image,
            firmware.printer.as_ref(),
        )?)
    }

    /// It on the `rtl` engine, with `ram` in its memory.
    pub fn simulated(&self, ram: &[u8]) -> Result<rtl::Soc> {
        Ok(rtl::Soc::new(&self.settings()?, ram, self.queue_bytes)?)
    }

    /// The parameters of its machine, with nothing in its memory.
    pub(crate) fn config(&self) -> Config {
        Config {
            has_fpu: self.fpu,
            memory_bytes: self.memory_bytes as usize,
            image: Vec::new(),
            boots: self.boots,
            pins: self.pins,
            clock_hz: self.clock_hz,
            has_bus: self.has_bus,
        }
    }

    /// Its Verilog as the module `top`, with `ram` in its memory unless it boots.
    pub fn verilog(&self, top: Top, ram: &[u8]) -> Result<Verilog> {
        let config = Config {
            image: ram.to_vec(),
            ..self.config()
        };
        let system = soc::Soc::new(&config, self.clocks_per_bit()?, self.queue_bytes as usize);
        Ok(verilog::of(&system, top.name(), &top.without()))
    }
}

/// A program that is built into a system.
#[derive(Clone, Debug)]
pub struct Firmware {
    pub image: Image,
    /// The code that prints its final stack, if that has reals, which the monitor cannot print.
    pub printer: Option<hamblin_asm::Assembly>,
}

impl From<Image> for Firmware {
    fn from(image: Image) -> Self {
        Self {
            image,
            printer: None,
        }
    }
}
