//! WebAssembly, C and Rust, through the command.

#[path = "../common/mod.rs"]
pub mod common;

mod compilers;
mod modules;
