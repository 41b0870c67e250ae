//! The flags of `eval` and `run` that ask to watch the run, and the files that they name.

use std::io;
use std::ops::Range;
use std::path::{Path, PathBuf};

use hamblin_inspect::waveform::{Recorded, View, Wanted};
use hamblin_inspect::{TraceFormat, Watch};
use hamblin_sim::wave::Format;

use crate::error::{Error, Result};
use crate::files::NewFile;
use crate::json::Spool;
use crate::{arguments, files, output};

/// The cycle limit while a waveform is written, which keeps an endless loop from filling the disk.
const WAVEFORM_CYCLES: u64 = 1_000_000;

/// What to show of a run.
#[derive(clap::Args, Clone, Debug, Default)]
#[group(skip)]
#[command(next_help_heading = "Watching")]
pub struct Flags {
    /// Print a row for each word: its cycle, the stack after it, and its instructions
    #[arg(long)]
    pub trace: bool,
    /// Print the cycles by definition and by line, the instruction mix and the stalls
    #[arg(long)]
    profile: bool,
    /// Write the hardware's signals as a VCD, with a .gtkw file for GTKWave beside it
    #[arg(long, value_name = "FILE")]
    vcd: Option<PathBuf>,
    /// Keep the VCD to what every reader takes, sigrok too: no texts, a signal for each bit,
    /// nanoseconds, and unless --signals names others only the main ones
    #[arg(long, requires = "vcd")]
    plain: bool,
    /// Write the same as an FST, which is far smaller
    #[arg(long, value_name = "FILE")]
    fst: Option<PathBuf>,
    /// Draw a timing diagram of a short run, with the stack under each instruction
    #[arg(long, value_name = "FILE")]
    svg: Option<PathBuf>,
    /// Limit waveforms and the trace to the cycles from A up to B; either may be left out
    #[arg(long, value_name = "A..B", value_parser = parse_window)]
    cycles: Option<Range<u64>>,
    /// Limit waveforms to the signals or scopes that match, such as 'clk,n?,core.alu.*' (repeatable)
    #[arg(long, value_name = "GLOB", value_delimiter = ',', value_parser = parse_glob)]
    signals: Vec<glob::Pattern>,
}

/// The waveforms' files, each of which takes its place only when it is complete.
pub struct Files {
    waves: Vec<(Format, NewFile)>,
    diagram: Option<NewFile>,
}

impl Flags {
    /// What to watch, and the files that are to take it.
    pub fn open(&self, json: bool) -> Result<(Watch, Files)> {
        let mut files = Files {
            waves: Vec::new(),
            diagram: self.svg.as_deref().map(NewFile::create).transpose()?,
        };
        let mut wanted = Wanted {
            diagram: self.svg.is_some(),
            signals: self.signals.clone(),
            ..Wanted::default()
        };
        // Of two files with one stem, the later one is what their .gtkw file opens.
        for format in [
            if self.plain {
                Format::PlainVcd
            } else {
                Format::Vcd
            },
            Format::Fst,
        ] {
            let Some(path) = self.path(format) else {
                continue;
            };
            let file = NewFile::create(path)?;
            wanted.files.push((
                format,
                Box::new(
                    file.handle()
                        .map_err(|cause| Error::file("write", path, &cause))?,
                ),
            ));
            files.waves.push((format, file));
        }
        let trace = self.trace.then_some(if json {
            TraceFormat::Json
        } else {
            TraceFormat::Table
        });
        let waveforms = self.writes_waveform().then_some(wanted);
        Ok((
            Watch {
                trace,
                profile: self.profile,
                waveforms,
                window: self.cycles.clone(),
            },
            files,
        ))
    }

    /// Puts the files of `recorded` in their places, with their `.gtkw` files beside them.
    pub fn keep(&self, recorded: Recorded, files: &mut Files) -> Result {
        recorded
            .notes
            .iter()
            .for_each(|note| output::note(format_args!("note: {note}")));
        let keep = |(format, view): (Format, hamblin_inspect::Result<View>)| {
            let view = view.map_err(|error| self.explain(error, false))?;
            files
                .waves
                .extract_if(.., |it| it.0 == format)
                .try_for_each(|it| it.1.commit())?;
            self.path(format)
                .map_or(Ok(()), |path| save_beside(path, &view))
        };
        let mut results = Vec::from_iter(recorded.files.into_iter().map(keep));
        results.extend(
            files
                .diagram
                .take()
                .zip(recorded.diagram)
                .map(|(file, text)| file.complete(text.as_bytes())),
        );
        results.into_iter().collect()
    }

    /// `error` with the name of its file. With `json` the trace goes to a temporary one.
    pub fn explain(&self, error: hamblin_inspect::Error, json: bool) -> Error {
        use hamblin_inspect::Error::*;
        let (path, cause) = match error {
            Load(cause) => return cause.into(),
            NoSignal(diagnostic) => return diagnostic.into(),
            Trace(cause) if json => return Spool::failure(cause),
            Trace(cause) => return Error::stdout(cause),
            Waveform(format, cause) => {
                (self.path(format).unwrap_or("the waveform".as_ref()), cause)
            }
        };
        match cause.kind() {
            io::ErrorKind::BrokenPipe => Error::stdout(cause),
            io::ErrorKind::NotSeekable => Error::file("write", path, &cause)
                .hint("an FST needs a file; a VCD can go down a pipe"),
            _ => Error::file("write", path, &cause),
        }
    }

    fn path(&self, format: Format) -> Option<&Path> {
        if format == Format::Fst {
            self.fst.as_deref()
        } else {
            self.vcd.as_deref()
        }
    }

    /// The cycle limit that a waveform with no end of its own calls for.
    pub fn default_limit(&self) -> Option<u64> {
        let Range { start, end } = self.window();
        (self.writes_waveform() && end == u64::MAX).then(|| start.saturating_add(WAVEFORM_CYCLES))
    }

    /// Whether tables follow the program's output, unless `--json` takes them.
    pub fn prints_tables(&self) -> bool {
        self.trace || self.profile
    }

    fn writes_waveform(&self) -> bool {
        self.files().next().is_some()
    }

    /// The cycles to show.
    fn window(&self) -> Range<u64> {
        self.cycles.clone().unwrap_or(0..u64::MAX)
    }

    /// The waveforms to write.
    pub fn files(&self) -> impl Iterator<Item = &PathBuf> {
        [&self.vcd, &self.fst, &self.svg].into_iter().flatten()
    }

    /// Refuses flags that make no sense together.
    pub fn check(&self) -> Result {
        if !self.signals.is_empty() && !self.writes_waveform() {
            return Err(Error::usage("--signals has no waveform to limit")
                .hint("add --vcd, --fst or --svg"));
        }
        if self.cycles.is_some() && !(self.trace || self.writes_waveform()) {
            return Err(Error::usage("--cycles has no waveform or trace to limit")
                .hint("add --vcd, --fst, --svg or --trace; it is --max-cycles that ends a run"));
        }
        let times = |file| {
            self.files()
                .filter(move |other| files::are_same(file, other))
                .count()
        };
        match self.files().find(|file| times(file) > 1) {
            Some(file) => Err(Error::usage(format!(
                "two waveforms would be written to {}",
                file.display()
            ))),
            None => Ok(()),
        }
    }
}

/// Writes GTKWave's save file, unless the waveform went to a pipe or a device, or the user has one.
fn save_beside(path: &Path, view: &View) -> Result {
    let save = path.with_extension("gtkw");
    let is_ours = |old: Vec<u8>| old.starts_with(View::MARK.as_bytes());
    let may_write = !save.exists() || files::read(&save, View::MARK.len()).is_ok_and(is_ours);
    let is_file = path.symlink_metadata().is_ok_and(|it| it.is_file());
    let text = view.save_file(path, &save).filter(|_| is_file && may_write);
    text.map_or(Ok(()), |text| files::write(&save, text))
}

fn parse_window(text: &str) -> std::result::Result<Range<u64>, &'static str> {
    let (start, end) = text
        .split_once("..")
        .ok_or("expected A..B, such as 100..200, 100.. or ..200")?;
    let start = if start.is_empty() {
        0
    } else {
        arguments::count(start)?
    };
    let end = match end.strip_prefix('=') {
        Some(last) => arguments::count::<u64>(last)?.saturating_add(1),
        None if end.is_empty() => u64::MAX,
        None => arguments::count(end)?,
    };
    (start < end)
        .then_some(start..end)
        .ok_or("B must be greater than A, since cycle B is left out")
}

fn parse_glob(text: &str) -> std::result::Result<glob::Pattern, glob::PatternError> {
    glob::Pattern::new(text.trim())
}
