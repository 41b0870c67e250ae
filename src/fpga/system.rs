//! The settings of a whole `hamblin_soc`.

use hamblin_sim::Settings;

use super::board::Board;
use crate::error::{Error, Result};

/// The serial line's speed unless another is asked for.
pub const DEFAULT_BAUD: u32 = 115_200;

const MONITOR_BYTES: u32 = 1024;

/// A whole system: the processor, its memory and its UART.
#[derive(Clone, Copy, Debug)]
pub struct System {
    pub clock_hz: u32,
    pub baud: u32,
    pub memory_bytes: u32,
    pub fpu: bool,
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
        let clocks_per_bit = check_baud(self.clock_hz, self.baud).map_err(|problem| {
            Error::new(format!("the baud rate {problem}")).hint("change --baud or --clock-hz")
        })?;
        Ok(Settings {
            memory_bytes: self.memory_bytes - MONITOR_BYTES,
            fpu: self.fpu,
            clocks_per_bit: Some(clocks_per_bit),
        })
    }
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
    if [8192, 16384, 32768, 65536].contains(&bytes) {
        Ok(())
    } else {
        Err("must be 8192, 16384, 32768 or 65536".into())
    }
}
