//! The machine that an engine simulates, and why it may refuse to.

use hamblin_isa::{MAX_MEMORY, device};

/// The bits of a byte on the serial line: a start bit, eight data bits and a stop bit.
pub(crate) const FRAME_BITS: u32 = 10;

/// The machine that an engine simulates.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Settings {
    /// The size of the RAM: a whole number of KiB, from 1 to 64.
    pub memory_bytes: u32,
    /// Whether the processor has its floating-point unit.
    pub fpu: bool,
    /// The length of a bit on the serial line. With `None` the console never waits.
    pub clocks_per_bit: Option<u32>,
    /// The clock's frequency, which a program reads to keep time.
    pub clock_hz: u32,
    /// How many pins there are, up to 32.
    pub pins: u8,
    /// Whether there are pins, a timer and interrupts at all. An older bitstream has none.
    #[doc(hidden)]
    pub devices: bool,
}

/// The most memory, an FPU, and a console that never waits.
impl Default for Settings {
    fn default() -> Self {
        Self::new(MAX_MEMORY as u32, true, None)
    }
}

impl Settings {
    /// The settings with these fields, a clock of 24 MHz and 32 pins. An engine checks them when it starts.
    pub const fn new(memory_bytes: u32, fpu: bool, clocks_per_bit: Option<u32>) -> Self {
        Self {
            memory_bytes,
            fpu,
            clocks_per_bit,
            clock_hz: device::USUAL_CLOCK_HZ,
            pins: device::PINS_AT_MOST,
            devices: true,
        }
    }

    /// The whole of memory at the start of a run: `program`, then zeros.
    #[doc(hidden)]
    pub fn memory_with(&self, program: &[u8]) -> Result<Vec<u8>, LoadError> {
        let size = self.memory_bytes as usize;
        memory_kib(size)?;
        if self.pins > device::PINS_AT_MOST {
            return Err(LoadError::Settings(format!(
                "there are at most 32 pins, not {}",
                self.pins
            )));
        }
        if program.len() > size {
            return Err(LoadError::TooLarge {
                needed: program.len(),
                available: self.memory_bytes,
            });
        }
        let mut memory = vec![0; size];
        memory[..program.len()].copy_from_slice(program);
        Ok(memory)
    }

    /// The least number of cycles from one byte sent to the next.
    pub(crate) fn byte_cycles(&self) -> u64 {
        u64::from(FRAME_BITS) * u64::from(self.clocks_per_bit.unwrap_or(0)) + 1
    }
}

/// The size of a memory in KiB, which is the hardware's unit, if the hardware can have it.
pub(crate) fn memory_kib(bytes: usize) -> Result<u64, LoadError> {
    if bytes.is_multiple_of(1024) && (1..=MAX_MEMORY).contains(&bytes) {
        return Ok(bytes as u64 / 1024);
    }
    Err(LoadError::Settings(format!(
        "memory must be a whole number of KiB from 1 to 64, not {bytes} bytes"
    )))
}

/// Why an engine cannot start.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum LoadError {
    /// The program does not fit.
    #[error("the program needs {needed} bytes of memory, and the machine has {available}")]
    TooLarge {
        /// The program's size in bytes.
        needed: usize,
        /// The memory's size in bytes.
        available: u32,
    },
    /// The hardware cannot be built with these settings, for the reason given.
    #[error("{0}")]
    Settings(String),
}
