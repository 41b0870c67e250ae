//! The Hamblin stack processor, described in rust-hdl.

mod memory;

pub use memory::Ram;
