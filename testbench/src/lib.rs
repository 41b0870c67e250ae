//! Tests and benchmarks that span the Hamblin crates.

pub mod random;
pub mod reals;
pub mod speed;
pub mod tool;
pub mod wasm;
