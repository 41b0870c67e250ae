//! The hardware, cut to fit one compiled program: as a [`Block`] that evaluates a formula, or as a
//! whole [`Fitted`] system.

mod bench;
mod block;
mod cases;
mod program;
mod survey;
mod system;

pub use bench::{Checked, check, testbench};
pub(crate) use block::TOOLS_NAME;
pub use block::{Block, Port};
pub use survey::Cycles;
pub use system::Fitted;
