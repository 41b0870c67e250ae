//! `hamblin virtual-board`: a simulated board behind a pseudo-terminal.

use std::collections::VecDeque;
use std::io::{self, Read, Write};
use std::time::{Duration, Instant};

use serialport::SerialPort;

use super::board::Board;
use super::loader::is_transient;
use super::simulated::SimulatedBoard;
use super::system::System;
use crate::error::{Error, Result};
use crate::output;
use crate::program::ProgramArgs;

/// The cycles between looks at the terminal, and the steps in which they are run.
const SLICE_CYCLES: u32 = 32_000;
const STEP_CYCLES: u32 = 500;
/// How long a board that waits for input sleeps before it looks again.
const REST: Duration = Duration::from_millis(20);
/// With this much output unread the board pauses, as long as nothing is sent to it.
const BACKLOG_BYTES: usize = 4096;

/// Simulate a board behind a pseudo-terminal, whose path is the first line of output
///
/// `hamblin load` and any serial terminal work with that path. With no program, the board holds
/// the calculator, or a greeting if it has no FPU. Ctrl-C ends it.
#[derive(clap::Args)]
#[command(after_help = "Examples:
  hamblin virtual-board
  hamblin virtual-board --board hx8k -e \"begin key emit again\"")]
pub struct VirtualBoard {
    #[command(flatten)]
    program: ProgramArgs,
    /// Have the memory, clock and baud rate of this board
    #[arg(long, default_value = "icebreaker")]
    board: String,
}

impl VirtualBoard {
    /// Carries the command out.
    pub fn run(self) -> Result {
        let system = System::of(&Board::find(&self.board)?).fitted(&self.program.compile);
        let board = SimulatedBoard::new(&system, &system.program(&self.program)?)?;
        // The far end stays open here too, so that clients may come and go.
        let (terminal, far_end) = pseudo_terminal()?;
        output::line(far_end.name().unwrap_or_default())?;
        let bridge = Bridge {
            board,
            system,
            terminal,
            unread: VecDeque::new(),
            line_busy_for: 0,
        };
        bridge
            .serve()
            .map_err(|cause| Error::new(format!("the pseudo-terminal failed: {cause}")))
    }
}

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

/// What a USB serial bridge does on a real board.
struct Bridge {
    board: SimulatedBoard,
    system: System,
    terminal: Box<dyn SerialPort>,
    /// The board's output, until the terminal has room for it.
    unread: VecDeque<u8>,
    /// The cycles until what the terminal sent has reached the board.
    line_busy_for: u64,
}

impl Bridge {
    fn serve(mut self) -> io::Result<()> {
        loop {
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
