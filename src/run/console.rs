//! The simulated machine's console on standard input and output.

use std::collections::VecDeque;
use std::io::{self, BufRead, IsTerminal, Write};

use hamblin_sim::Console;

use super::progress::Progress;
use crate::error::{Error, Result};
use crate::json::Spool;
use crate::{output, signals};

const PATIENCE_MS: u8 = 200;

/// A console that reads standard input, and prints to standard output or into a JSON string.
pub struct Stdio {
    input: VecDeque<u8>,
    input_ended: bool,
    /// How long the next look for input may wait, in milliseconds. A look is slow, so after one that
    /// finds none there is no other until the next flush.
    next_look: Option<u8>,
    /// What the program printed since the last flush.
    printed: Vec<u8>,
    /// With `--json`, the string so far, from its opening quote.
    json: Option<Spool>,
    line_is_open: bool,
    prints_to_terminal: bool,
    /// What went wrong in a read, which has no way to say so; the next flush does.
    failure: Option<Error>,
    progress: Progress,
}

impl Stdio {
    /// A console for one run. With `json` it keeps the output for the report.
    pub fn new(json: bool) -> Result<Self> {
        let mut json = json.then(Spool::new);
        json.iter_mut().try_for_each(|spool| spool.push("\""))?;
        Ok(Self {
            input: VecDeque::new(),
            input_ended: false,
            // The other end of a pipe may have only just started.
            next_look: Some(if io::stdin().is_terminal() {
                0
            } else {
                PATIENCE_MS
            }),
            printed: Vec::new(),
            prints_to_terminal: json.is_none() && io::stdout().is_terminal(),
            json,
            line_is_open: false,
            failure: None,
            progress: Progress::new(),
        })
    }

    /// Passes on what the program has printed.
    pub fn flush(&mut self) -> Result {
        self.next_look.get_or_insert(0);
        if let Some(failure) = self.failure.take() {
            return Err(failure);
        }
        if let Some(spool) = &mut self.json {
            let whole = self.printed.len() - unfinished_character(&self.printed);
            let quoted = quote(self.printed.drain(..whole).as_slice());
            return spool.push(&quoted[1..quoted.len() - 1]);
        }
        let Some(&last) = self.printed.last() else {
            return Ok(());
        };
        if self.prints_to_terminal {
            self.progress.hide();
        }
        self.line_is_open = last != b'\n';
        let mut out = io::stdout().lock();
        let written = out.write_all(self.printed.drain(..).as_slice());
        written.and_then(|()| out.flush()).map_err(Error::stdout)
    }

    /// Shows how far the run has come, unless that would overwrite a line of its output.
    pub(super) fn show_progress(&mut self, cycles: u64) {
        if !(self.prints_to_terminal && self.line_is_open) {
            self.progress.show(cycles);
        }
    }

    /// Ends the output, and gives its JSON string if it is one.
    ///
    /// An open line is ended only on a terminal or if it `is_followed` by more, so that a pipe gets
    /// just the bytes that the program printed.
    pub fn finish(mut self, is_followed: bool) -> Result<Option<Spool>> {
        self.progress.hide();
        self.flush()?;
        match &mut self.json {
            Some(spool) => spool.push(&quote(&self.printed)[1..])?,
            None if self.line_is_open && (is_followed || self.prints_to_terminal) => {
                output::print('\n')?;
            }
            None => {}
        }
        Ok(self.json)
    }

    /// Waits for more input, once the program's prompt is out.
    fn refill(&mut self) -> Result {
        self.flush()?;
        self.progress.hide();
        // Ctrl-C would not end a `read`.
        while !has_input(PATIENCE_MS) {
            signals::check()?;
        }
        let mut stdin = io::stdin().lock();
        self.input.extend(stdin.fill_buf().map_err(Error::stdin)?);
        stdin.consume(self.input.len());
        Ok(())
    }
}

impl Console for Stdio {
    fn write(&mut self, byte: u8) {
        self.printed.push(byte);
    }

    fn read(&mut self) -> Option<u8> {
        if self.input.is_empty() && !self.input_ended {
            self.failure = self.refill().err();
            self.input_ended = self.input.is_empty();
        }
        self.input.pop_front()
    }

    fn is_ready(&mut self) -> bool {
        if self.input.is_empty() && !self.input_ended {
            if !self.next_look.take().is_some_and(has_input) {
                return false;
            }
            self.next_look = Some(0);
        }
        true
    }
}

/// Whether a read of standard input would not wait, now or within `milliseconds`.
#[cfg(unix)]
fn has_input(milliseconds: u8) -> bool {
    use nix::errno::Errno;
    use nix::poll::{PollFd, PollFlags, poll};
    use std::os::fd::AsFd;

    let stdin = io::stdin();
    !matches!(
        poll(
            &mut [PollFd::new(stdin.as_fd(), PollFlags::POLLIN)],
            milliseconds
        ),
        Ok(0) | Err(Errno::EINTR)
    )
}

/// There is no way to tell here, so `key?` is always true.
#[cfg(not(unix))]
fn has_input(_: u8) -> bool {
    true
}

/// `bytes` as a JSON string, with U+FFFD for what is not UTF-8.
fn quote(bytes: &[u8]) -> String {
    serde_json::Value::from(String::from_utf8_lossy(bytes)).to_string()
}

/// How many bytes at the end of `bytes` may be the start of a character.
fn unfinished_character(bytes: &[u8]) -> usize {
    bytes
        .utf8_chunks()
        .last()
        .map_or(0, |chunk| chunk.invalid().len())
}
