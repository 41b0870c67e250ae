//! The registers of the I/O region, and the time that the serial line takes.

use hamblin_isa::{device, io};

use super::devices::Devices;
use crate::{Console, Settings};

/// A register that a program may use.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Port {
    Console,
    Leds,
    Buttons,
    Cycles,
    Device(i8),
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

    /// Whether a read of it asks the console, or may wait.
    pub fn is_slow(self) -> bool {
        matches!(
            self,
            Self::Console | Self::Device(device::KEY_READY | device::SLEEP)
        )
    }
}

/// The outside as a trace sees it: the devices stay where they were at its start.
pub struct Outside<'a> {
    pub peripherals: &'a Peripherals,
    pub devices: &'a Devices,
    /// The first cycle in which a register may give something else than it does now.
    pub still_until: u64,
}

impl Outside<'_> {
    /// What a read of `port` gives in `cycle`, if that is known now and the read does nothing else.
    #[inline(always)]
    pub fn peek(&self, port: Port, cycle: u64) -> Option<u32> {
        match port {
            Port::Cycles => Some(cycle as u32),
            Port::Device(register) if !self.devices.has(register) => None,
            _ if port.is_slow() || cycle >= self.still_until => None,
            _ => Some(self.peripherals.level(port, self.devices)),
        }
    }
}

#[derive(Clone)]
pub struct Peripherals {
    pub leds: u8,
    pub buttons: u8,
    /// The least number of cycles from one byte sent to the next.
    byte_cycles: u64,
    /// The cycle count from which a write to the console does not wait.
    ready_at: u64,
}

impl Peripherals {
    pub fn new(settings: &Settings) -> Self {
        Self {
            leds: 0,
            buttons: 0,
            byte_cycles: settings.byte_cycles(),
            ready_at: 0,
        }
    }

    /// The cycles that a write to `port` waits, if it is to start after `cycles`.
    pub fn wait(&self, port: Port, cycles: u64) -> u64 {
        if port == Port::Console {
            self.ready_at.saturating_sub(cycles)
        } else {
            0
        }
    }

    /// Reads `port` in the cycle that `devices` are at.
    pub fn read(&self, port: Port, console: &mut dyn Console, devices: &Devices) -> u32 {
        match port {
            Port::Console => console.read().map_or(u32::MAX, u32::from),
            Port::Device(device::KEY_READY) => u32::from(console.is_ready()).wrapping_neg(),
            _ => self.level(port, devices),
        }
    }

    /// The same for a port that is not the console's.
    #[inline(always)]
    fn level(&self, port: Port, devices: &Devices) -> u32 {
        match port {
            Port::Console => 0,
            Port::Leds => self.leds.into(),
            Port::Buttons => (self.buttons | devices.inputs.buttons).into(),
            Port::Cycles => devices.cycle as u32,
            Port::Device(register) => devices.read(register),
        }
    }

    /// Writes `port` in the cycle that `devices` are at.
    pub fn write(
        &mut self,
        port: Port,
        value: u32,
        console: &mut dyn Console,
        devices: &mut Devices,
    ) {
        match port {
            Port::Console => {
                console.write(value as u8);
                self.ready_at = devices.cycle - 1 + self.byte_cycles;
            }
            Port::Leds => self.leds = value as u8,
            Port::Buttons | Port::Cycles => {}
            Port::Device(register) => devices.write(register, value),
        }
    }
}
