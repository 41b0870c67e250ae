//! The Hamblin stack processor, described in rust-hdl.
//!
//! [`Core`] is the processor, and [`Machine`] adds its memory and its I/O registers.

// rust-hdl drops a match guard and cannot translate `|=`, `if` as a value or a range pattern, so
// the fixes that these lints suggest would change the Verilog or break it.
#![allow(clippy::collapsible_match, clippy::assign_op_pattern)]

mod alu;
mod arrays;
mod choose;
mod control;
mod core;
mod decode;
mod divide;
mod fetch;
pub mod fpu;
mod lanes;
mod machine;
mod memory;
mod microcode;
mod multiply;
mod nest;
mod ones;
mod registers;
mod sequencer;
mod shifter;
pub mod soc;
mod supervisor;
mod units;
mod variables;
pub mod verilog;

pub use self::core::Core;
pub use machine::{Config, MONITOR_BYTES, Machine};
pub use memory::Ram;
pub use sequencer::Cause;

/// Where this description's source is, for the build's check of it.
#[doc(hidden)]
pub const SOURCE_FOLDER: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/src");
