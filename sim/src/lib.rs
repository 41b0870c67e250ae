//! Cycle-accurate simulators of the Hamblin stack processor.
//!
//! There are two, [`Model`] and [`rtl::Rtl`], behind the one [`Engine`] trait. They give the same
//! results in the same cycles. Hidden items are for the `hamblin` command, and may change in any
//! release.

mod console;
mod engine;
mod model;
pub mod rtl;
mod settings;
#[doc(hidden)]
pub mod stimulus;
#[doc(hidden)]
pub mod wave;

pub use console::{Console, MemoryConsole};
pub use engine::{Engine, Entry, Retirement, Status};
pub use hamblin_isa::Trap;
pub use model::Model;
pub use settings::{LoadError, Settings};
#[doc(hidden)]
pub use stimulus::Stimulus;
