//! From Verilog to a bitstream, through Yosys, nextpnr and a packer.

mod build;
mod design;
mod figures;
mod pll;
mod recipe;
mod top;
pub mod vivado;

pub(crate) use build::run_yosys;
pub use build::{Flow, Report, clock_limit_hz, tools_of};
pub use design::Design;
pub(crate) use design::SYSTEM_FILE;
pub use figures::Usage;
pub use pll::Clock;
pub(crate) use recipe::synthesis;
