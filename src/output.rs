//! Standard output and standard error.
//!
//! `println!` panics on a closed pipe, so the commands print through these functions instead.

use std::fmt::Display;
use std::io::{self, Write};

use hamblin_inspect::snippet;
use serde_json::json;

use crate::error::{Error, Exit, Failure, Result};

/// Writes `text` to standard output as it is.
pub fn print(text: impl Display) -> Result {
    let mut out = io::BufWriter::new(io::stdout().lock());
    write!(out, "{text}")
        .and_then(|()| out.flush())
        .map_err(Error::stdout)
}

/// Writes `text` and a line end to standard output.
pub fn line(text: impl Display) -> Result {
    print(format_args!("{text}\n"))
}

/// Writes `text` and a line end to standard error. Its colours are dropped unless that is a
/// terminal and `NO_COLOR` is unset.
pub fn note(text: impl Display) {
    // There is nowhere left to report a failure of standard error.
    let _ = writeln!(anstream::stderr(), "{text}");
}

/// Writes a [`note`] in faint letters, for what is not the answer.
pub fn aside(text: impl Display) {
    let faint = clap::builder::styling::Style::new().dimmed();
    note(format_args!("{faint}{text}{faint:#}"));
}

/// A word as a POSIX shell needs it.
pub fn shell_word(word: &str) -> String {
    if word
        .chars()
        .all(|c| c.is_alphanumeric() || "-_./:".contains(c))
    {
        word.to_owned()
    } else {
        format!("'{}'", word.replace('\'', r"'\''"))
    }
}

/// Tells the user, and gives the exit code.
pub fn report(error: &Error) -> Exit {
    let Failure {
        diagnostic,
        source,
        exit,
        json,
    } = &*error.0;
    let Some(diagnostic) = diagnostic else {
        return *exit;
    };
    let source = source
        .as_ref()
        .map(|(name, text)| (name.as_str(), text.as_str()));
    if *json {
        let error = snippet::to_json(diagnostic, source.map(|(_, text)| text));
        // If standard output is gone, the message below still tells the cause.
        let _ = line(json!({ "error": error }));
    }
    note(snippet::render("error", diagnostic, source));
    *exit
}
