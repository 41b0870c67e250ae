//! Runs `hamblin` and other programs for the tests.
//!
//! Each test target uses only a part of this, so each declares it `pub`.

#[cfg(unix)]
pub mod terminal;
#[cfg(unix)]
pub mod virtual_board;

use std::fs;
use std::io::Write;
use std::path::Path;
use std::process::{Child, Command, Stdio};

use tempfile::TempDir;

/// The command under test.
pub const HAMBLIN: &str = env!("CARGO_BIN_EXE_hamblin");

/// What a command did.
#[derive(Debug, PartialEq)]
pub struct Run {
    pub code: Option<i32>,
    pub stdout: String,
    pub stderr: String,
}

impl Run {
    /// Its output, if it succeeded and said nothing else.
    #[track_caller]
    pub fn ok(self) -> String {
        assert_eq!((self.code, self.stderr.as_str()), (Some(0), ""), "{self:?}");
        self.stdout
    }

    /// Checks that it succeeded, whatever notes it made.
    #[track_caller]
    pub fn succeeds(self) -> Self {
        assert_eq!(self.code, Some(0), "{}{}", self.stdout, self.stderr);
        self
    }

    /// Checks that it ended with `code`, and said each of `words` on standard error.
    #[track_caller]
    pub fn fails(&self, code: i32, words: &[&str]) {
        assert_eq!(self.code, Some(code), "{self:?}");
        let has_words = words.iter().all(|words| self.stderr.contains(words));
        assert!(has_words, "{words:?} in\n{}", self.stderr);
    }

    /// Its output, which must be one JSON value.
    #[track_caller]
    pub fn json(&self) -> serde_json::Value {
        serde_json::from_str(&self.stdout).unwrap_or_else(|error| panic!("{error} in {self:?}"))
    }
}

/// `program`, with a pipe on each of its streams.
pub fn piped(program: impl AsRef<Path>, args: &[&str]) -> Command {
    let mut command = Command::new(program.as_ref());
    command.args(args).env_remove("CLICOLOR_FORCE");
    command
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped());
    command
}

/// `hamblin`, ready to start.
pub fn command(args: &[&str]) -> Command {
    piped(HAMBLIN, args)
}

/// Runs `hamblin` in the project's folder.
pub fn hamblin(args: &[&str]) -> Run {
    hamblin_with(args, b"")
}

/// The same, with this on its standard input.
pub fn hamblin_with(args: &[&str], input: impl AsRef<[u8]>) -> Run {
    run(&mut command(args), input)
}

/// Runs a [`piped`] command to its end.
pub fn run(command: &mut Command, input: impl AsRef<[u8]>) -> Run {
    let child = command.spawn();
    let mut child = child.unwrap_or_else(|cause| panic!("cannot run {command:?}: {cause}"));
    // A command that has no use for its input may already have ended.
    let _ = child.stdin.take().unwrap().write_all(input.as_ref());
    finish(child)
}

/// Waits for `child` to end.
pub fn finish(child: Child) -> Run {
    let output = child.wait_with_output().unwrap();
    let text = |bytes: &[u8]| String::from_utf8_lossy(bytes).into_owned();
    Run {
        code: output.status.code(),
        stdout: text(&output.stdout),
        stderr: text(&output.stderr),
    }
}

/// Sends `child` the signal of Ctrl-C.
#[cfg(unix)]
pub fn interrupt(child: &Child) {
    send(child, nix::sys::signal::SIGINT);
}

/// Sends `child` a signal.
#[cfg(unix)]
pub fn send(child: &Child, signal: nix::sys::signal::Signal) {
    let id = nix::unistd::Pid::from_raw(child.id().cast_signed());
    nix::sys::signal::kill(id, signal).unwrap();
}

/// A temporary folder, whose name has a space and an accent.
pub struct Folder(TempDir);

impl Default for Folder {
    fn default() -> Self {
        Self::new()
    }
}

impl Folder {
    /// An empty one.
    pub fn new() -> Self {
        Self(TempDir::with_prefix("mes données ").unwrap())
    }

    /// The path of a file in it.
    pub fn path(&self, name: &str) -> String {
        self.0.path().join(name).to_str().unwrap().to_owned()
    }

    /// Writes a file, and gives its path.
    pub fn file(&self, name: &str, bytes: impl AsRef<[u8]>) -> String {
        fs::write(self.path(name), bytes).unwrap();
        self.path(name)
    }

    /// Writes a shell script that stands in for a tool.
    #[cfg(unix)]
    pub fn script(&self, name: &str, text: &str) {
        use std::os::unix::fs::PermissionsExt;
        let path = self.file(name, format!("#!/bin/sh\n{text}\n"));
        fs::set_permissions(path, fs::Permissions::from_mode(0o755)).unwrap();
    }

    /// The text of a file.
    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    /// Whether it has this file.
    pub fn has(&self, name: &str) -> bool {
        self.0.path().join(name).exists()
    }

    /// The names of all that it holds, in order.
    pub fn names(&self) -> Vec<String> {
        let entries = fs::read_dir(&self.0).unwrap();
        let mut names: Vec<_> = entries
            .map(|entry| entry.unwrap().file_name().into_string().unwrap())
            .collect();
        names.sort();
        names
    }

    /// Runs `hamblin` in it.
    pub fn hamblin(&self, args: &[&str]) -> Run {
        run(command(args).current_dir(&self.0), b"")
    }

    /// Makes `command` run in it, where it can find no tool and no file of the user's.
    pub fn confine(&self, mut command: Command) -> Command {
        let places = ["PATH", "HOME", "XDG_CACHE_HOME", "XDG_STATE_HOME", "TMPDIR"];
        command.envs(places.map(|name| (name, self.0.path())));
        command.current_dir(&self.0);
        command
    }

    /// Runs `hamblin` [confined](Self::confine) to it.
    pub fn without_tools(&self, args: &[&str]) -> Run {
        run(&mut self.confine(command(args)), b"")
    }

    /// Runs another program in it, which must succeed.
    #[track_caller]
    pub fn tool(&self, line: &str) -> Run {
        let words: Vec<_> = line.split_whitespace().collect();
        run(piped(words[0], &words[1..]).current_dir(&self.0), b"").succeeds()
    }
}
