//! WebAssembly, on the simulated processor.

mod doubles;
mod official;
