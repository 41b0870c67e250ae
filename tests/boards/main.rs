//! The commands that lead to a board, and the hardware around the machine.

mod blocks;
mod calculator;
#[path = "../common/mod.rs"]
pub mod common;
#[cfg(unix)]
mod failures;
mod flows;
mod gates;
mod i2c;
mod peripherals;
#[cfg(unix)]
mod serial;
mod verilog;
