//! Why a design was not compiled.

use std::fmt;
use std::path::PathBuf;

/// A line of the hardware's source.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Place {
    /// The file.
    pub file: PathBuf,
    /// The line, from 1.
    pub line: usize,
}

/// One fault in a design.
#[derive(Clone, Debug)]
struct Refusal {
    /// Where it is, unless that is outside the sources.
    place: Option<Place>,
    /// What is wrong, and what to write instead.
    message: String,
}

impl fmt::Display for Refusal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(Place { file, line }) = &self.place {
            write!(f, "{}:{line}: ", file.display())?;
        }
        f.write_str(&self.message)
    }
}

/// All the faults that were found.
#[derive(thiserror::Error)]
#[error("the hardware is refused:{}", .0.iter().map(|r| format!("\n  {r}")).collect::<String>())]
pub struct Error(Vec<Refusal>);

impl Error {
    /// A single fault that has no line.
    pub(crate) fn unplaced(message: String) -> Self {
        let place = None;
        Self(vec![Refusal { place, message }])
    }
}

/// As `Display`, since this is what a build script that fails prints.
impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

/// Collects faults: only the first of a line, which a loop or a second instance would repeat.
#[derive(Clone, Debug, Default)]
pub(crate) struct Refusals(Vec<Refusal>);

impl Refusals {
    pub fn add(&mut self, place: Option<Place>, message: String) {
        let repeats =
            |old: &Refusal| old.place == place && (place.is_some() || old.message == message);
        if !self.0.iter().any(repeats) {
            self.0.push(Refusal { place, message });
        }
    }

    /// Fails with the faults so far, if there are any.
    pub fn verdict(&mut self) -> Result<(), Error> {
        if self.0.is_empty() {
            Ok(())
        } else {
            Err(Error(std::mem::take(&mut self.0)))
        }
    }
}
