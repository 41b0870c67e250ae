//! The registers of the I/O region, and the time that the serial line takes.

use hamblin_isa::io;

use crate::{Console, Settings};

/// A start bit, eight data bits and a stop bit.
const FRAME_BITS: u64 = 10;

/// A register that a program may use.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Port {
    Console,
    Leds,
    Buttons,
    Cycles,
}

impl Port {
    pub fn at(address: u32) -> Option<Self> {
        match address.cast_signed() {
            io::CONSOLE => Some(Self::Console),
            io::LEDS => Some(Self::Leds),
            io::BUTTONS => Some(Self::Buttons),
            io::CYCLES => Some(Self::Cycles),
            _ => None,
        }
    }
}

#[derive(Clone)]
pub struct Peripherals {
    pub leds: u8,
    pub buttons: u8,
    /// The least number of cycles from one byte sent to the next.
    byte_cycles: u64,
    /// The first cycle in which the console takes another byte.
    ready_at: u64,
}

impl Peripherals {
    pub fn new(settings: &Settings) -> Self {
        let byte_cycles = FRAME_BITS * u64::from(settings.clocks_per_bit.unwrap_or(0)) + 1;
        Self {
            leds: 0,
            buttons: 0,
            byte_cycles,
            ready_at: 0,
        }
    }

    /// The cycle at which an access ends that would end at `earliest` if it did not wait.
    pub fn end(&self, port: Port, is_write: bool, earliest: u64) -> u64 {
        if is_write && port == Port::Console {
            earliest.max(self.ready_at)
        } else {
            earliest
        }
    }

    /// Reads `port` for an instruction that starts after `cycles`.
    pub fn read(&self, port: Port, console: &mut dyn Console, cycles: u64) -> u32 {
        match port {
            Port::Console => console.read().map_or(u32::MAX, u32::from),
            Port::Leds => self.leds.into(),
            Port::Buttons => self.buttons.into(),
            Port::Cycles => (cycles + 1) as u32,
        }
    }

    /// Writes `port` for an instruction that ends at cycle `end`.
    pub fn write(&mut self, port: Port, value: u32, console: &mut dyn Console, end: u64) {
        match port {
            Port::Console => {
                console.write(value as u8);
                self.ready_at = end + self.byte_cycles;
            }
            Port::Leds => self.leds = value as u8,
            Port::Buttons | Port::Cycles => {}
        }
    }
}
