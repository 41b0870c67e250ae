//! A build folder, in which tools run one by one, each with its log.

use std::ffi::OsStr;
use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use super::job::Job;
use crate::error::{Error, Result};
use crate::progress::Progress;

/// A build folder. Tools get paths relative to it, as YoWASP's cannot reach all others.
pub struct BuildFolder<'a> {
    folder: PathBuf,
    pub(crate) progress: &'a dyn Progress,
}

impl<'a> BuildFolder<'a> {
    /// Makes the folder if it is not there. What runs in it reports to `progress`.
    pub fn open(folder: &Path, progress: &'a dyn Progress) -> Result<Self> {
        fs::create_dir_all(folder).map_err(|error| Error::file("make", folder, &error))?;
        Ok(Self {
            folder: folder.to_owned(),
            progress,
        })
    }

    /// Does `work` in a new folder, which stays if that fails or its result is `worth_keeping`.
    pub(crate) fn temporary<T>(
        progress: &dyn Progress,
        work: impl FnOnce(&BuildFolder) -> Result<T>,
        worth_keeping: impl FnOnce(&T) -> bool,
    ) -> Result<T> {
        let place = tempfile::Builder::new().prefix("hamblin-verify-").tempdir();
        let mut place = place
            .map_err(|cause| Error::file("make a folder in", &std::env::temp_dir(), &cause))?;
        let result = work(&BuildFolder::open(place.path(), progress)?);
        let has_files = place
            .path()
            .read_dir()
            .is_ok_and(|mut it| it.next().is_some());
        place.disable_cleanup(
            has_files
                && result
                    .as_ref()
                    .map_or_else(|it| matches!(it, Error::Failed(..)), worth_keeping),
        );
        result
    }

    /// The path of a file in the folder.
    pub fn path(&self, file: &str) -> PathBuf {
        self.folder.join(file)
    }

    /// Writes a file for the tools.
    pub fn write(&self, file: &str, text: impl AsRef<[u8]>) -> Result {
        let path = self.path(file);
        fs::write(&path, text).map_err(|error| Error::file("write", &path, &error))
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
        self.run_with_logs(stage, program, arguments, &[log])
    }

    /// The same for a program that prints into the first of `logs`, and writes the others itself.
    pub(crate) fn run_with_logs(
        &self,
        stage: &str,
        program: &Path,
        arguments: impl IntoIterator<Item = impl AsRef<OsStr>>,
        logs: &[&str],
    ) -> Result {
        let mut command = self.command(program, logs[0])?;
        command.args(arguments);
        let status = self.stage(stage, || Job::start(command)?.wait(self.progress, || ()))?;
        if status.success() {
            return Ok(());
        }
        let texts = logs
            .iter()
            .filter_map(|log| Some((*log, self.read(log).ok()?)));
        let (log, text) = texts
            .max_by_key(|(_, text)| (text.contains("ERROR"), !text.is_empty()))
            .unwrap_or_default();
        let complaint = complaint(&text);
        Err(Error::new(format!(
            "{} failed ({status}){complaint}",
            program.display()
        ))
        .hint(format!("its log is {}", self.path(log).display())))
    }

    /// The command that runs `program` here, with its temporary files, and prints into `log`.
    pub(crate) fn command(&self, program: &Path, log: &str) -> Result<Command> {
        let path = self.path(log);
        let (out, err) = File::create(&path)
            .and_then(|file| Ok((file.try_clone()?, file)))
            .map_err(|cause| Error::file("write", &path, &cause))?;
        let mut command = Command::new(program);
        command.current_dir(&self.folder).env("TMPDIR", ".");
        command.stdin(Stdio::null()).stdout(out).stderr(err);
        Ok(command)
    }

    /// Shows `work` as a stage.
    pub(crate) fn stage<T>(&self, stage: &str, work: impl FnOnce() -> T) -> T {
        self.progress.begin(stage);
        let result = work();
        self.progress.end();
        result
    }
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
