//! A VCD or FST file that is being written.

use std::fs::File;
use std::io;
use std::path::{Path, PathBuf};

use hamblin_sim::wave::{Format, Probe, Variable, Writer, picoseconds};

use super::gtkw::View;
use crate::error::{Error, Result};
use crate::files::NewFile;

/// A waveform that takes its place, with its `.gtkw` file, only when it is complete.
pub struct WaveFile {
    path: PathBuf,
    place: NewFile,
    writer: Writer<File>,
    view: View,
    clock_hz: u32,
    /// The first and the last cycle written.
    cycles: Option<(u64, u64)>,
}

impl WaveFile {
    /// Begins the file, with the header that lists `variables`.
    pub fn create(
        path: &Path,
        format: Format,
        variables: &[Variable],
        view: View,
        clock_hz: u32,
    ) -> Result<Self> {
        let place = NewFile::create(path)?;
        let writer = place
            .handle()
            .and_then(|file| Writer::new(format, file, variables, clock_hz))
            .map_err(|cause| failure(path, &cause))?;
        Ok(Self {
            path: path.to_owned(),
            place,
            writer,
            view,
            clock_hz,
            cycles: None,
        })
    }

    /// Adds the cycle that `probe` holds.
    pub fn write(&mut self, probe: &Probe) -> Result {
        self.cycles = Some((
            self.cycles.map_or(probe.cycle(), |(first, _)| first),
            probe.cycle(),
        ));
        self.writer
            .write(probe)
            .map_err(|cause| failure(&self.path, &cause))
    }

    /// Puts the file in its place, and its `.gtkw` file beside it.
    pub fn finish(self) -> Result {
        self.writer
            .finish()
            .map_err(|cause| failure(&self.path, &cause))?;
        self.place.commit()?;
        let (first, last) = self.cycles.unwrap_or_default();
        let [start, end] = [first, last + 1].map(|cycle| picoseconds(2 * cycle, self.clock_hz));
        self.view.save_beside(&self.path, start..end)
    }
}

fn failure(path: &Path, cause: &io::Error) -> Error {
    match cause.kind() {
        io::ErrorKind::BrokenPipe => Error::stdout(io::ErrorKind::BrokenPipe.into()),
        io::ErrorKind::NotSeekable => {
            Error::file("write", path, cause).hint("an FST needs a file; a VCD can go down a pipe")
        }
        _ => Error::file("write", path, cause),
    }
}
