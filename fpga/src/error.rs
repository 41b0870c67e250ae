//! Why the work of this crate ends early.

use std::fmt::{self, Display};
use std::io;
use std::path::Path;

use hamblin_asm::Diagnostic;
use hamblin_sim::LoadError;

/// The result of anything here that can fail.
pub type Result<T = ()> = std::result::Result<T, Error>;

/// Why the work ended early.
#[derive(Debug)]
pub enum Error {
    /// What went wrong; if that has a place, also the name and the text of its file.
    Failed(Box<Diagnostic>, Option<(String, String)>),
    /// [`Progress::must_stop`](crate::Progress::must_stop) asked for it.
    Stopped,
}

impl Error {
    /// A failure. The message is in lower case, with no full stop.
    pub fn new(message: impl Display) -> Self {
        Diagnostic::unplaced(message.to_string()).into()
    }

    /// A failure to `verb` (such as "read") the file at `path`.
    pub(crate) fn file(verb: &str, path: &Path, cause: &io::Error) -> Self {
        let cause = cause.to_string().to_lowercase();
        let words = cause.split(" (os error").next().unwrap_or_default();
        Self::new(format!("cannot {verb} {}: {words}", path.display()))
    }

    /// Adds what may mend the failure.
    #[must_use]
    pub(crate) fn hint(mut self, hint: impl Display) -> Self {
        if let Self::Failed(diagnostic, _) = &mut self {
            diagnostic.hint = Some(hint.to_string());
        }
        self
    }
}

impl From<Diagnostic> for Error {
    fn from(diagnostic: Diagnostic) -> Self {
        Self::Failed(Box::new(diagnostic), None)
    }
}

impl From<LoadError> for Error {
    fn from(cause: LoadError) -> Self {
        Self::new(cause)
    }
}

impl Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Failed(diagnostic, _) => diagnostic.fmt(f),
            Self::Stopped => f.write_str("the work was stopped"),
        }
    }
}

impl std::error::Error for Error {}
