//! Traces, profiles, waveforms, reports of traps and the debugger of the Hamblin stack processor.
//!
//! A [`Run`] moves an engine on, and shows each instruction to those who watch it. Nothing here
//! prints or opens a file: the caller gives writers, and gets values.
//!
//! ```
//! use hamblin_inspect::{Outcome, Run, Setup, TraceFormat, Watch, text::stack_text};
//!
//! let image = hamblin_rpn::compile("6 7 *", &Default::default())?.assembly.assemble()?;
//! let watch = Watch { trace: Some(TraceFormat::Table), ..Watch::default() };
//! let (mut run, mut trace) = (Run::new(&Setup::default(), &image, watch)?, Vec::new());
//! run.advance(&mut hamblin_sim::MemoryConsole::default(), 1000, &mut trace)?;
//! assert_eq!(stack_text(&Outcome::of(run.engine()).values(&image)), "42");
//! assert!(String::from_utf8(trace)?.contains("mul"));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! This crate's items serve the `hamblin` command and the web page, and may change in any release.

mod causes;
mod code;
pub mod debug;
mod error;
pub mod fit;
mod outcome;
mod profile;
mod run;
mod setup;
pub mod snippet;
pub mod text;
mod trace;
mod trap;
pub mod waveform;

pub use code::{Code, operation};
pub use error::{Error, Result};
pub use outcome::Outcome;
pub use profile::Profile;
pub use run::{Run, Watch};
pub use setup::{EngineKind, Replayable, Setup};
pub use trace::TraceFormat;
pub use trap::TrapReport;
