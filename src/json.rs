//! The object that `--json` prints for a run.
//!
//! A program's output and its trace have no bound, so they wait in temporary files, not in memory.

use std::io::{self, BufWriter, Seek, Write};

use tempfile::SpooledTempFile;

use crate::error::{Error, Result};

/// How much of a member is kept in memory.
const IN_MEMORY_BYTES: usize = 1 << 20;

/// The JSON text of one member's value, gathered piece by piece.
pub struct Spool(BufWriter<SpooledTempFile>);

impl Spool {
    /// An empty text.
    pub fn new() -> Self {
        Self(BufWriter::new(SpooledTempFile::new(IN_MEMORY_BYTES)))
    }

    /// Appends a piece of JSON text.
    pub fn push(&mut self, text: &str) -> Result {
        self.0.write_all(text.as_bytes()).map_err(Self::failure)
    }

    /// Takes pieces of JSON text, with errors for [`failure`](Self::failure).
    pub fn writer(&mut self) -> &mut dyn Write {
        &mut self.0
    }

    /// The error for a write that failed.
    pub fn failure(cause: io::Error) -> Error {
        Error::file("write a temporary file in", &std::env::temp_dir(), &cause)
    }

    fn copy_to(self, out: &mut impl Write) -> io::Result<()> {
        let mut file = self.0.into_inner()?;
        file.rewind()?;
        io::copy(&mut file, out).map(drop)
    }
}

/// A JSON object, whose members keep their order.
#[derive(Default)]
pub struct Object(Vec<(&'static str, Member)>);

enum Member {
    Small(serde_json::Value),
    Spooled(Spool),
}

impl Object {
    /// Adds a member.
    pub fn add(&mut self, name: &'static str, value: impl Into<serde_json::Value>) {
        self.0.push((name, Member::Small(value.into())));
    }

    /// Adds a member whose value is the text in `spool`.
    pub fn add_spool(&mut self, name: &'static str, spool: Spool) {
        self.0.push((name, Member::Spooled(spool)));
    }

    /// Adds the members of `other`.
    pub fn append(&mut self, other: Self) {
        self.0.extend(other.0);
    }

    /// Writes the object to standard output, on one line.
    pub fn print(self) -> Result {
        self.write(&mut BufWriter::new(io::stdout().lock()))
            .map_err(Error::stdout)
    }

    fn write(self, out: &mut impl Write) -> io::Result<()> {
        write!(out, "{{")?;
        for (index, (name, member)) in self.0.into_iter().enumerate() {
            write!(out, "{}\"{name}\":", if index == 0 { "" } else { "," })?;
            match member {
                Member::Small(value) => write!(out, "{value}")?,
                Member::Spooled(spool) => spool.copy_to(out)?,
            }
        }
        writeln!(out, "}}")?;
        out.flush()
    }
}
