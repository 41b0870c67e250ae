//! `convert`, `compare` and `bench`, run as a user runs them.

mod bench;
mod compare;
mod convert;

use std::io::Write;
use std::process::{Command, Stdio};

/// What a run of `hamblin` left.
struct Ran {
    code: Option<i32>,
    stdout: String,
    stderr: String,
}

impl Ran {
    /// The standard output of a run that must have succeeded.
    fn output(self) -> String {
        assert_eq!(self.code, Some(0), "{}", self.stderr);
        self.stdout
    }

    fn json(&self) -> serde_json::Value {
        serde_json::from_str(&self.stdout).unwrap_or_else(|_| panic!("{}", self.stderr))
    }
}

/// Runs `hamblin` with the space-separated `flags`, and with `text` on standard input.
fn hamblin(flags: &str, text: &str) -> Ran {
    let mut child = Command::new(env!("CARGO_BIN_EXE_hamblin"))
        .args(flags.split_whitespace())
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    // A command that refuses its flags may be gone before the text is written.
    let _ = child.stdin.take().unwrap().write_all(text.as_bytes());
    let output = child.wait_with_output().unwrap();
    Ran {
        code: output.status.code(),
        stdout: String::from_utf8(output.stdout).unwrap(),
        stderr: String::from_utf8(output.stderr).unwrap(),
    }
}
