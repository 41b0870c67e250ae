//! WebAssembly, on the simulated processor.

mod doubles;
mod expected;
mod official;
