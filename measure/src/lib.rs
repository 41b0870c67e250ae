//! What programs cost on the Hamblin stack processor, and its comparison with machines of one and
//! three addresses.
//!
//! ```
//! let fib = hamblin_measure::bench::KERNELS[0].measure(&Default::default(), &Default::default())?;
//! assert!(fib.work.cycles > fib.work.instructions);
//! # Ok::<(), hamblin_asm::Diagnostic>(())
//! ```
//!
//! This crate's items serve the `hamblin` command, and may change in any release.

pub mod bench;
pub mod compare;
pub mod table;
