//! A simulated board behind a pseudo-terminal.

use std::collections::VecDeque;
use std::io::{self, Read, Write};
use std::time::{Duration, Instant};

use serialport::SerialPort;

use crate::error::{Error, Result};
use crate::loader::is_transient;
use crate::progress::Progress;
use crate::simulated::SimulatedBoard;
use crate::system::System;

/// The cycles between looks at the terminal, and the steps in which they are run.
const SLICE_CYCLES: u32 = 32_000;
const STEP_CYCLES: u32 = 500;
/// How long a board that waits for input sleeps before it looks again.
const REST: Duration = Duration::from_millis(20);
/// With this much output unread the board pauses, as long as nothing is sent to it.
const BACKLOG_BYTES: usize = 4096;

#[cfg(unix)]
fn pseudo_terminal() -> Result<(Box<dyn SerialPort>, Box<dyn SerialPort>)> {
    let (near, far) = serialport::TTYPort::pair()
        .map_err(|cause| Error::new(format!("cannot make a pseudo-terminal: {cause}")))?;
    Ok((Box::new(near), Box::new(far)))
}

#[cfg(not(unix))]
fn pseudo_terminal() -> Result<(Box<dyn SerialPort>, Box<dyn SerialPort>)> {
    Err(Error::new("this operating system has no pseudo-terminals"))
}

/// A simulated board, with a pseudo-terminal in place of its USB serial bridge.
pub struct VirtualBoard {
    board: SimulatedBoard,
    system: System,
    terminal: Box<dyn SerialPort>,
    /// This stays open here too, so that clients may come and go.
    far_end: Box<dyn SerialPort>,
    /// The board's output, until the terminal has room for it.
    unread: VecDeque<u8>,
    /// The cycles until what the terminal sent has reached the board.
    line_busy_for: u64,
}

impl VirtualBoard {
    /// Puts `board`, which is a `system`, behind a new pseudo-terminal.
    pub fn open(system: System, board: SimulatedBoard) -> Result<Self> {
        let (terminal, far_end) = pseudo_terminal()?;
        Ok(Self {
            board,
            system,
            terminal,
            far_end,
            unread: VecDeque::new(),
            line_busy_for: 0,
        })
    }

    /// The path that clients open.
    pub fn port(&self) -> String {
        self.far_end.name().unwrap_or_default()
    }

    /// Runs the board until it must stop.
    pub fn serve(mut self, progress: &dyn Progress) -> Result {
        self.bridge(progress)
            .map_err(|cause| Error::new(format!("the pseudo-terminal failed: {cause}")))?;
        Err(Error::Stopped)
    }

    fn bridge(&mut self, progress: &dyn Progress) -> io::Result<()> {
        while !progress.must_stop() {
            self.pass_output()?;
            let blocked = self.unread.len() >= BACKLOG_BYTES;
            if self.line_busy_for == 0 {
                let rests = blocked || self.board.is_resting();
                self.pass_input(if rests { REST } else { Duration::ZERO })?;
            }
            if blocked && self.line_busy_for == 0 {
                continue;
            }
            // As on a real board, what nobody reads is lost in the end.
            self.unread
                .drain(..self.unread.len().saturating_sub(2 * BACKLOG_BYTES));
            self.simulate();
        }
        Ok(())
    }

    /// Runs a slice, no faster than the real clock would.
    fn simulate(&mut self) {
        let start = Instant::now();
        let mut cycles = 0;
        while cycles == 0 || (cycles < SLICE_CYCLES && !self.board.is_resting()) {
            self.board.run(STEP_CYCLES, &mut self.unread);
            cycles += STEP_CYCLES;
        }
        self.line_busy_for = self.line_busy_for.saturating_sub(cycles.into());
        let real_time = Duration::from_secs(cycles.into()) / self.system.clock_hz;
        std::thread::sleep(real_time.saturating_sub(start.elapsed()));
    }

    fn pass_input(&mut self, wait: Duration) -> io::Result<()> {
        let mut bytes = [0; 256];
        self.terminal.set_timeout(wait)?;
        let count = unless_timed_out(self.terminal.read(&mut bytes))?;
        self.board.send(&bytes[..count]);
        self.line_busy_for = count as u64 * 10 * u64::from(self.system.clock_hz / self.system.baud);
        Ok(())
    }

    fn pass_output(&mut self) -> io::Result<()> {
        self.terminal.set_timeout(Duration::ZERO)?;
        // A terminal that is ready promises room for no more than one byte.
        while let Some(&byte) = self.unread.front()
            && unless_timed_out(self.terminal.write(&[byte]))? == 1
        {
            self.unread.pop_front();
        }
        Ok(())
    }
}

fn unless_timed_out(moved: io::Result<usize>) -> io::Result<usize> {
    match moved {
        Err(cause) if is_transient(&cause) => Ok(0),
        other => other,
    }
}
