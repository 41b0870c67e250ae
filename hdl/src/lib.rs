//! The Hamblin stack processor, described in rust-hdl.
//!
//! `core` is the processor, `machine` adds its memory, its I/O registers and its `devices`, and `soc`
//! has the top modules. The way to use the hardware is the Verilog that `hamblin verilog` writes, whose
//! ports are stable. This crate's Rust items serve the other Hamblin crates, and may change.

// rust-hdl drops a match guard and cannot translate `|=`, `if` as a value or a range pattern, so
// the fixes that these lints suggest would change the Verilog or break it.
#![allow(clippy::collapsible_match, clippy::assign_op_pattern)]

mod addresser;
mod alu;
mod arrays;
mod control;
mod core;
mod decode;
mod devices;
mod divide;
mod fetch;
#[doc(hidden)]
pub mod fpu;
mod io_registers;
mod machine;
mod main_memory;
mod microcode;
mod multiply;
mod needs;
mod nest;
mod popcount;
mod ram;
mod sequencer;
mod shifter;
#[doc(hidden)]
pub mod soc;
mod supervisor;
mod units;
mod variables;
mod write_back;

use include_dir::{Dir, include_dir};

#[doc(hidden)]
pub use machine::{Config, MONITOR_BYTES, Machine};

#[doc(hidden)]
pub use needs::Needs;

/// Where this description's source is, for the build's check of it.
#[doc(hidden)]
pub const SOURCE_FOLDER: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/src");

/// The text of each file of this description, whose comments go into the Verilog.
#[doc(hidden)]
pub fn sources() -> Vec<&'static str> {
    static FOLDER: Dir = include_dir!("$CARGO_MANIFEST_DIR/src");
    let files = FOLDER.dirs().chain([&FOLDER]).flat_map(Dir::files);
    files.filter_map(|file| file.contents_utf8()).collect()
}
