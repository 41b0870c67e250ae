//! Holds the two engines, the Verilog, the gates and the bitstream to each other.

mod bench;
pub mod block;
pub mod engines;
pub(crate) mod gates;
mod peripherals;
mod run;
mod simulator;
mod subject;

pub use peripherals::{Ending, Simulated, Simulation};
pub use run::Run;
pub use simulator::Simulator;
pub use subject::{Comparison, Subject, Verdict};
