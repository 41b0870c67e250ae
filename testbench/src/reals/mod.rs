//! The evidence for reals: the FPU against the host's `f32`, and the maths library against its `f64`.
//!
//! Each check takes a size, so that the tests and the slow examples run the same code.

mod arguments;
mod batch;
mod fixed;
pub mod fpu;
pub mod functions;
mod host;
pub mod operands;
pub mod printing;
pub mod tables;

pub use host::OPERATIONS;

/// The first disagreement that a check found, in words.
pub type Mismatch = String;
