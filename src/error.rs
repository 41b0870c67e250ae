//! The one error type of the commands, and the exit codes.

use std::fmt::{self, Display};
use std::io;
use std::path::Path;

use hamblin_asm::Diagnostic;
use hamblin_sim::LoadError;

/// The result of anything that a command does.
pub type Result<T = ()> = std::result::Result<T, Error>;

/// How the process ends.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Exit {
    /// The work is done.
    Done = 0,
    /// Bad input, a failed tool or a difference found.
    Failed = 1,
    /// Wrong usage.
    Usage = 2,
    /// A trap or the cycle limit.
    Trapped = 3,
    /// Ctrl-C, by the shells' convention.
    Interrupted = 130,
}

/// Why a command ends early.
#[derive(Debug)]
pub struct Error(pub Box<Failure>);

/// What there is to say of an [`Error`].
#[derive(Debug)]
pub struct Failure {
    /// What to tell the user; nothing after Ctrl-C or a closed pipe.
    pub diagnostic: Option<Diagnostic>,
    /// The name and the text that the diagnostic's spans point into.
    pub source: Option<(String, String)>,
    pub exit: Exit,
    pub json: bool,
}

impl Error {
    /// Bad input or a failed tool. The message is in lower case, with no full stop.
    pub fn new(message: impl Display) -> Self {
        let mut error = Self::quiet(Exit::Failed);
        error.0.diagnostic = Some(Diagnostic::unplaced(message.to_string()));
        error
    }

    /// Wrong usage that the argument parser cannot see.
    pub fn usage(message: impl Display) -> Self {
        let mut error = Self::new(message);
        error.0.exit = Exit::Usage;
        error
    }

    /// An error in `text`, which reports call `name`.
    pub fn in_source(diagnostic: Diagnostic, name: &str, text: &str) -> Self {
        let mut error = Self::quiet(Exit::Failed);
        error.0.diagnostic = Some(diagnostic);
        error.0.source = Some((name.to_owned(), text.to_owned()));
        error
    }

    /// A failure to `verb` (such as "read") the file at `path`.
    pub fn file(verb: &str, path: &Path, cause: &io::Error) -> Self {
        Self::new(format!(
            "cannot {verb} {}: {}",
            path.display(),
            describe(cause)
        ))
    }

    /// A failure to read standard input.
    pub fn stdin(cause: io::Error) -> Self {
        Self::file("read", Path::new("standard input"), &cause)
    }

    /// A failure to write to standard output. A closed pipe ends the command quietly.
    pub fn stdout(cause: io::Error) -> Self {
        match cause.kind() {
            io::ErrorKind::BrokenPipe => Self::quiet(Exit::Done),
            _ => Self::file("write to", Path::new("standard output"), &cause),
        }
    }

    /// Ends the command with `exit`, and no message.
    pub fn quiet(exit: Exit) -> Self {
        Self(Box::new(Failure {
            diagnostic: None,
            source: None,
            exit,
            json: false,
        }))
    }

    /// Adds what may mend the error.
    #[must_use]
    pub fn hint(mut self, hint: impl Display) -> Self {
        self.0.diagnostic = self.0.diagnostic.take().map(|it| it.hint(hint.to_string()));
        self
    }

    /// With `json`, has the error reported as an object on standard output.
    #[must_use]
    pub fn json(mut self, json: bool) -> Self {
        self.0.json = json;
        self
    }
}

impl From<LoadError> for Error {
    fn from(cause: LoadError) -> Self {
        Self::new(cause)
    }
}

impl From<Diagnostic> for Error {
    fn from(diagnostic: Diagnostic) -> Self {
        hamblin_fpga::Error::from(diagnostic).into()
    }
}

impl From<hamblin_fpga::Error> for Error {
    fn from(cause: hamblin_fpga::Error) -> Self {
        let hamblin_fpga::Error::Failed(diagnostic, source) = cause else {
            return Self::quiet(Exit::Interrupted);
        };
        let mut error = Self::quiet(Exit::Failed);
        (error.0.diagnostic, error.0.source) = (Some(*diagnostic), source);
        error
    }
}

impl Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        self.0
            .diagnostic
            .iter()
            .try_for_each(|diagnostic| diagnostic.fmt(f))
    }
}

/// The system's words for `cause`, without the error's number.
fn describe(cause: &io::Error) -> String {
    if cause.kind() == io::ErrorKind::IsADirectory {
        return "it is a folder, not a file".to_owned();
    }
    let text = cause.to_string();
    match text.split_once(" (os error") {
        Some((words, _)) => words.to_lowercase(),
        None => text,
    }
}
