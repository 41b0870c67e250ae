//! Holds the two engines, the Verilog, the gates and the bitstream to each other.

mod bench;
pub mod engines;
mod gates;
mod run;
mod simulator;
mod subject;

pub use run::Run;
pub use subject::{Comparison, Subject, Verdict};
