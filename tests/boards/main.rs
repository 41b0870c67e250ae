//! The commands that lead to a board, and the hardware around the machine.

mod calculator;
#[path = "../common/mod.rs"]
pub mod common;
mod flows;
mod gates;
mod icarus;
#[cfg(unix)]
mod serial;
