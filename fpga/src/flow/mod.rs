//! From a system to a bitstream, with Yosys, nextpnr and the family's packer.

mod build;
mod cache;
mod contents;
mod design;
mod harness;
mod pll;
mod recipe;
mod timing;
pub(crate) mod top;
mod usage;
pub mod vivado;

pub(crate) use build::run_yosys;
pub use build::{BlockReport, Flow, clock_limit_hz, tools_of};
pub use cache::Report;
pub use design::{Contents, Design};
pub(crate) use design::{SYSTEM_FILE, write_own_sources};
pub use pll::Clock;
pub(crate) use recipe::synthesis;
pub use usage::Usage;
