//! Why watching a run fails.

use std::io;

use hamblin_asm::Diagnostic;
use hamblin_sim::LoadError;
use hamblin_sim::wave::Format;

/// Why watching a run fails.
#[derive(Debug, thiserror::Error)]
pub enum Error {
    #[error(transparent)]
    Load(#[from] LoadError),
    /// A pattern for signals matches none.
    #[error("{0}")]
    NoSignal(Diagnostic),
    #[error("cannot write the waveform: {1}")]
    Waveform(Format, io::Error),
    #[error("cannot write the trace: {0}")]
    Trace(io::Error),
}

pub type Result<T = ()> = std::result::Result<T, Error>;
