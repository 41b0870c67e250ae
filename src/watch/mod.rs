//! Ways to watch a program run: its trace, its profile, its waveforms, and the debugger.

mod code;
mod debug;
mod driver;
mod flags;
mod profile;
mod trace;
mod waveform;

pub use debug::DebugArgs;
pub use flags::Flags;
