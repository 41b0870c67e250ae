//! The commands that lead to a board, and the hardware around the machine.

mod calculator;
mod flows;
mod gates;
mod icarus;
#[cfg(unix)]
mod serial;

use std::io::Write;
use std::path::Path;
use std::process::{Command, Stdio};

/// How a command ended.
#[derive(Debug, PartialEq)]
struct Ran {
    code: i32,
    stdout: String,
    stderr: String,
}

impl Ran {
    /// Its standard output, if it succeeded.
    #[track_caller]
    fn ok(self) -> String {
        assert_eq!(self.code, 0, "{}{}", self.stdout, self.stderr);
        self.stdout
    }

    #[track_caller]
    fn json(self) -> serde_json::Value {
        serde_json::from_str(&self.ok()).unwrap()
    }

    #[track_caller]
    fn fails_with(&self, message: &str) {
        assert!(self.code == 1 && self.stderr.contains(message), "{self:#?}");
    }
}

fn command(folder: &Path, arguments: &[&str]) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_hamblin"));
    command.args(arguments).current_dir(folder);
    command
}

fn finish(command: &mut Command, input: &[u8]) -> Ran {
    let piped = command
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped());
    let mut child = piped
        .spawn()
        .unwrap_or_else(|cause| panic!("cannot run {command:?}: {cause}"));
    // A command that has no use for its input may already have ended.
    let _ = child.stdin.take().unwrap().write_all(input);
    let output = child.wait_with_output().unwrap();
    let text = |bytes| String::from_utf8_lossy(bytes).into_owned();
    Ran {
        code: output.status.code().unwrap_or(-1),
        stdout: text(&output.stdout),
        stderr: text(&output.stderr),
    }
}

/// Runs `hamblin` in `folder`.
fn hamblin(folder: &Path, arguments: &[&str]) -> Ran {
    finish(&mut command(folder, arguments), b"")
}

/// Runs `hamblin` in the project's folder, with this on its standard input.
fn typing(input: &str, arguments: &[&str]) -> Ran {
    finish(
        &mut command(Path::new(env!("CARGO_MANIFEST_DIR")), arguments),
        input.as_bytes(),
    )
}
