//! A conversation with the monitor, which outlasts lost and corrupt bytes.

#[cfg(test)]
mod tests;

use std::collections::VecDeque;
use std::hash::{BuildHasher, RandomState};
use std::time::{Duration, Instant};

use hamblin_asm::VERSION;
use hamblin_asm::monitor::Answer;
use hamblin_isa::Trap;
use hamblin_sim::{Settings, Status};

use super::line::Line;
use super::wire::{self, Decoder, Event, Sender};
use crate::error::{Error, Result};

/// How often a step is tried before the line is given up.
const ATTEMPTS: usize = 4;

/// Why one attempt failed.
enum Setback {
    Silent,
    Garbled,
    Refused(Answer),
    /// Another attempt would not help.
    Fatal(Error),
}

impl From<Error> for Setback {
    fn from(error: Error) -> Self {
        Self::Fatal(error)
    }
}

/// How a program ended on a board.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Ending {
    pub status: Status,
    pub pc: u32,
    /// The low 32 bits of the count.
    pub cycles: u32,
    pub stack: Vec<u32>,
    pub return_stack: Vec<u32>,
}

/// A conversation with a board.
pub struct Loader<L> {
    line: L,
    sender: Sender,
    decoder: Decoder,
    unread: VecDeque<u8>,
    last_heard: Instant,
}

impl<L: Line> Loader<L> {
    /// A conversation that has not begun.
    pub fn new(line: L) -> Self {
        Self {
            line,
            sender: Sender::default(),
            decoder: Decoder::default(),
            unread: VecDeque::new(),
            last_heard: Instant::now(),
        }
    }

    /// Stops whatever the board is running, and asks what machine it is.
    pub fn identify(&mut self) -> Result<Settings> {
        self.persist(Self::greet)
    }

    /// Sends a program. When this returns, the board has checked it and it runs.
    pub fn start(&mut self, program: &[u8]) -> Result {
        let request = wire::request(program);
        self.persist(|loader| {
            loader.greet()?;
            loader.deliver(&request)
        })
    }

    /// Sends as much of `input` as the board has room for.
    pub fn send_input(&mut self, input: &mut VecDeque<u8>) -> Result {
        let mut bytes = Vec::new();
        while self.sender.has_room()
            && let Some(byte) = input.pop_front()
        {
            self.sender.encode(byte, &mut bytes);
        }
        self.line.send(&bytes)
    }

    /// Tells the program that no more input will come.
    pub fn end_input(&mut self) -> Result {
        self.line.send(&wire::END_OF_INPUT)
    }

    /// Waits briefly for the running program. Appends what it printed, and says if it has ended.
    pub fn listen(&mut self, output: &mut Vec<u8>) -> Result<Option<Ending>> {
        const MOMENT: Duration = Duration::from_millis(10);
        let garbled = || {
            Error::new("bytes from the board were lost or corrupted, so its output may be wrong")
                .hint("load the program again; if this keeps happening, try another cable")
        };
        if !self.fill(MOMENT)? {
            let stalled =
                self.decoder.is_midway() && self.last_heard.elapsed() > self.line.patience();
            return if stalled { Err(garbled()) } else { Ok(None) };
        }
        while let Some(event) = self.buffered_event() {
            match event {
                Event::Output(byte) => output.push(byte),
                Event::Mark => {}
                Event::Message(words) => return ending(&words).map(Some).ok_or_else(garbled),
                Event::Garbled => return Err(garbled()),
            }
        }
        Ok(None)
    }

    fn persist<T>(
        &mut self,
        step: impl Fn(&mut Self) -> std::result::Result<T, Setback>,
    ) -> Result<T> {
        let mut setback = Setback::Silent;
        for _ in 0..ATTEMPTS {
            match step(self) {
                Ok(value) => return Ok(value),
                Err(Setback::Fatal(error)) => return Err(error),
                Err(Setback::Silent) => {}
                Err(other) => setback = other,
            }
        }
        let (problem, hint) = match setback {
            Setback::Refused(answer) => (
                format!("the board refused the program: {answer}"),
                "the line is losing or corrupting bytes; try another cable",
            ),
            Setback::Garbled => (
                "the answers are not those of a Hamblin board".into(),
                "is --baud the bitstream's, and is no other program reading the port?",
            ),
            _ => (
                "no answer from the board".into(),
                "is this its port, is --baud right, and has it been flashed?",
            ),
        };
        Err(Error::new(format!(
            "{problem} ({ATTEMPTS} attempts on {})",
            self.line.name()
        ))
        .hint(hint))
    }

    /// Calls for attention. The old program's last words are skipped, up to our own token.
    fn greet(&mut self) -> std::result::Result<Settings, Setback> {
        let token = RandomState::new().hash_one(()) as u32;
        self.sender = Sender::default();
        self.line.send(&wire::CALL)?;
        self.send_input(&mut token.to_le_bytes().into())?;
        let deadline = Instant::now() + self.line.patience();
        let mut setback = Setback::Silent;
        while let Some(event) = self.event_before(deadline)? {
            setback = Setback::Garbled;
            if let Event::Message(words) = event
                && words.first() == Some(&token)
            {
                return Ok(machine(&words[1..])?);
            }
        }
        Err(setback)
    }

    fn deliver(&mut self, request: &[u8]) -> std::result::Result<(), Setback> {
        let mut unsent: VecDeque<u8> = request.iter().copied().collect();
        loop {
            self.send_input(&mut unsent)?;
            match self.event_before(Instant::now() + self.line.patience())? {
                None => return Err(Setback::Silent),
                Some(Event::Mark) => {}
                Some(Event::Message(words)) => {
                    return match Answer::from_message(&words) {
                        Some(Answer::Accepted) => Ok(()),
                        Some(refusal) => Err(Setback::Refused(refusal)),
                        None => Err(Setback::Garbled),
                    };
                }
                Some(_) => return Err(Setback::Garbled),
            }
        }
    }

    fn event_before(&mut self, deadline: Instant) -> Result<Option<Event>> {
        loop {
            if let Some(event) = self.buffered_event() {
                return Ok(Some(event));
            }
            let time_left = deadline.saturating_duration_since(Instant::now());
            if time_left.is_zero() || !self.fill(time_left)? {
                return Ok(None);
            }
        }
    }

    fn buffered_event(&mut self) -> Option<Event> {
        let event = std::iter::from_fn(|| self.unread.pop_front())
            .find_map(|byte| self.decoder.push(byte))?;
        if event == Event::Mark {
            self.sender.mark_returned();
        }
        Some(event)
    }

    /// Waits until there are unread bytes, and says whether there are.
    fn fill(&mut self, wait: Duration) -> Result<bool> {
        if self.unread.is_empty() {
            self.unread = self.line.receive(wait)?.into();
            if self.unread.is_empty() {
                return Ok(false);
            }
        }
        self.last_heard = Instant::now();
        Ok(true)
    }
}

/// Reads the monitor's greeting, after the token.
fn machine(words: &[u32]) -> Result<Settings> {
    match *words {
        [VERSION, memory_bytes, fpu, ref devices @ ..] => {
            let mut machine = Settings::new(memory_bytes, fpu != 0, None);
            // The first release had no devices, and ended its greeting here.
            (machine.devices, machine.pins) = (false, 0);
            if let [pins, clock_hz, ..] = *devices {
                (machine.devices, machine.pins, machine.clock_hz) =
                    (true, pins.min(32) as u8, clock_hz);
            }
            Ok(machine)
        }
        _ => Err(Error::new(format!(
            "the board runs images of version {}, and this release makes version {}",
            words.first().unwrap_or(&0),
            VERSION
        ))
        .hint("build its bitstream again with `hamblin synth`, and flash it")),
    }
}

/// Reads the monitor's report.
fn ending(words: &[u32]) -> Option<Ending> {
    let (&[cause, cycles, return_depth], cells) = words.split_first_chunk()?;
    let (return_stack, stack) = cells.split_at_checked(return_depth as usize)?;
    let status = match u8::try_from(cause >> 16).ok()? {
        Trap::HALT_CODE => Status::Halted,
        code => Status::Trapped(Trap::from_code(code)?),
    };
    Some(Ending {
        status,
        pc: cause & 0xFFFF,
        cycles,
        stack: stack.to_vec(),
        return_stack: return_stack.to_vec(),
    })
}
