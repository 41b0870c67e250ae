//! What the outside world does to a machine's inputs, and when.

mod levels;
mod read;

pub use levels::{Input, Inputs, Stimulus};
pub use read::{MAX_BYTES, StimulusError, Wiring, read_vcd};
