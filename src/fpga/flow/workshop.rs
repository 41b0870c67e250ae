//! A build folder, in which tools run one by one, each with its log and its time on show.

use std::ffi::OsStr;
use std::fs::{self, File};
use std::io::{self, IsTerminal};
use std::path::{Path, PathBuf};
use std::process::{Command, ExitStatus, Stdio};
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressStyle};

use crate::error::{Error, Result};
use crate::output;

/// A build folder. Tools get paths relative to it, as YoWASP's cannot reach all others.
pub struct Workshop {
    folder: PathBuf,
}

impl Workshop {
    /// Makes the folder if it is not there.
    pub fn open(folder: &Path) -> Result<Self> {
        fs::create_dir_all(folder).map_err(|error| Error::file("make", folder, &error))?;
        Ok(Self {
            folder: folder.to_owned(),
        })
    }

    /// The path of a file in the folder.
    pub fn path(&self, file: &str) -> PathBuf {
        self.folder.join(file)
    }

    /// Writes a file for the tools.
    pub fn write(&self, file: &str, text: &str) -> Result {
        crate::files::write(&self.path(file), text)
    }

    /// Reads a log, or another text that a tool wrote.
    pub fn read(&self, file: &str) -> Result<String> {
        Ok(String::from_utf8_lossy(&self.read_bytes(file)?).into_owned())
    }

    /// Reads a file that a tool wrote.
    pub fn read_bytes(&self, file: &str) -> Result<Vec<u8>> {
        let path = self.path(file);
        fs::read(&path).map_err(|error| Error::file("read", &path, &error))
    }

    /// Removes what an earlier build left, so that it cannot pass for this one's.
    pub fn remove(&self, file: &str) -> Result {
        let path = self.path(file);
        match fs::remove_file(&path) {
            Err(error) if error.kind() != io::ErrorKind::NotFound => {
                Err(Error::file("remove", &path, &error))
            }
            _ => Ok(()),
        }
    }

    /// Runs one stage. All that the program prints goes into `log`.
    pub fn run(
        &self,
        stage: &str,
        program: &Path,
        arguments: impl IntoIterator<Item = impl AsRef<OsStr>>,
        log: &str,
    ) -> Result {
        let mut command = Command::new(program);
        command
            .args(arguments)
            .current_dir(&self.folder)
            .stdin(Stdio::null());
        let status = show(stage, || run_logged(command, &self.path(log)))
            .map_err(|error| Error::file("run", program, &error))?;
        if status.success() {
            return Ok(());
        }
        let complaint = complaint(&self.read(log)?);
        Err(Error::new(format!(
            "{} failed ({status}){complaint}",
            program.display()
        ))
        .hint(format!("its log is {}", self.path(log).display())))
    }
}

fn run_logged(mut command: Command, log: &Path) -> io::Result<ExitStatus> {
    let log = File::create(log)?;
    command.stdout(log.try_clone()?).stderr(log).status()
}

/// Shows a stage and its time: as it runs on a terminal, and before and after it elsewhere.
fn show<T>(stage: &str, work: impl FnOnce() -> T) -> T {
    let start = Instant::now();
    let style = ProgressStyle::with_template("{spinner} {msg} {elapsed}");
    let spinner = ProgressBar::new_spinner()
        .with_style(style.unwrap_or_else(|_| ProgressStyle::default_spinner()))
        .with_message(stage.to_owned());
    if io::stderr().is_terminal() {
        spinner.enable_steady_tick(Duration::from_millis(200));
    } else {
        output::note(format!("{stage}..."));
    }
    let result = work();
    spinner.finish_and_clear();
    output::note(format!("{stage}: {:.1} s", start.elapsed().as_secs_f64()));
    result
}

/// The lines of a log that say what went wrong: its first errors, or else its end.
fn complaint(log: &str) -> String {
    const SHOWN: usize = 4;
    let lines: Vec<_> = log.lines().filter(|line| !line.trim().is_empty()).collect();
    let errors: Vec<_> = lines
        .iter()
        .copied()
        .filter(|line| line.contains("ERROR"))
        .collect();
    let shown = match errors.len() {
        0 => &lines[lines.len().saturating_sub(SHOWN)..],
        count => &errors[..count.min(SHOWN)],
    };
    shown.iter().flat_map(|line| ["\n  ", line]).collect()
}
