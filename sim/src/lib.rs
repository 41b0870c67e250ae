//! Cycle-accurate simulators of the Hamblin stack processor.
//!
//! There are two, behind the one [`Engine`] trait. They give the same results in the same cycles.

mod console;
mod engine;
mod model;
pub mod rtl;
pub mod wave;

pub use console::{Console, MemoryConsole};
pub use engine::{Engine, LoadError, Retirement, Settings, Status};
pub use hamblin_isa::Trap;
pub use model::Model;
