//! Each instruction against plain Rust, at its edge values, on both engines.

mod arithmetic;
mod control;
mod harness;
mod memory;
mod running;
mod stacks;
