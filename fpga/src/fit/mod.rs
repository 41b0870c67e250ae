//! The hardware, cut to fit one compiled program: as a [`Block`] that evaluates a formula, or as a
//! whole [`Fitted`] system.

mod block;
pub(crate) mod cases;
mod program;
mod survey;
mod system;

pub(crate) use block::TOOLS_NAME;
pub use block::{Block, Port};
pub use survey::Cycles;
pub use system::Fitted;
