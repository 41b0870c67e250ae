//! Moves a watched run on, and shows each instruction to those who want it.

use std::rc::Rc;

use hamblin_sim::{Console, Engine, Retirement, Status};

use super::Flags;
use super::code::Code;
use super::profile::Profile;
use super::trace::Trace;
use super::waveform::Recording;
use crate::error::Result;
use crate::json::Object;
use crate::run::{Driver, Request};

/// What simulates the run.
enum Machine<'a> {
    Plain(Box<dyn Engine>),
    Recorded(Box<Recording<'a>>),
}

impl Machine<'_> {
    fn engine(&self) -> &dyn Engine {
        match self {
            Self::Plain(engine) => engine.as_ref(),
            Self::Recorded(recording) => recording.engine(),
        }
    }

    fn run(&mut self, console: &mut dyn Console, until: u64) -> Result {
        match self {
            Self::Plain(engine) => engine.advance(console, until),
            Self::Recorded(recording) => recording.run(console, until),
        }
    }

    fn step(&mut self, console: &mut dyn Console, until: u64) -> Result<Option<Retirement>> {
        match self {
            Self::Plain(engine) => Ok(engine.step(console, until)),
            Self::Recorded(recording) => recording.step(console, until),
        }
    }
}

/// A run with a trace, a profile or waveforms.
pub struct Watched<'a> {
    machine: Machine<'a>,
    trace: Option<Trace<'a>>,
    profile: Option<Profile<'a>>,
    json: bool,
    screen: Screen,
}

impl<'a> Watched<'a> {
    /// Begins the tables and the files that `flags` ask for.
    pub fn new(flags: &Flags, request: &Request<'a>) -> Result<Self> {
        let code = Rc::new(Code::new(&request.program.image));
        let machine = match flags.writes_waveform() {
            true => Machine::Recorded(Box::new(Recording::new(flags, request, &code)?)),
            false => Machine::Plain(request.engine()?),
        };
        Ok(Self {
            machine,
            trace: flags
                .trace
                .then(|| Trace::new(Rc::clone(&code), flags.window(), request.json)),
            profile: flags.profile.then(|| Profile::new(code)),
            json: request.json,
            screen: Screen::default(),
        })
    }

    /// The cycle from which instructions must be taken one by one.
    fn watched_from(&self) -> u64 {
        let cycles = self.machine.engine().cycles();
        match (&self.profile, &self.trace) {
            (Some(_), _) => 0,
            (None, Some(trace)) => trace.wanted_from(cycles),
            (None, None) => u64::MAX,
        }
    }

    fn step(&mut self, console: &mut Shared, until: u64) -> Result {
        let engine = self.machine.engine();
        let opcode = engine.byte(engine.pc()).unwrap_or(0);
        if let Some(trace) = &mut self.trace {
            trace.look_ahead(engine);
        }
        let Some(retired) = self.machine.step(console, until)? else {
            return Ok(());
        };
        if let Some(trace) = &mut self.trace {
            trace.retire(&retired, self.machine.engine());
            if trace.is_full() {
                trace.flush(&mut console.screen.shown_is_open)?;
            }
        }
        if let Some(profile) = &mut self.profile {
            profile.retire(&retired, opcode, self.machine.engine().pc());
        }
        Ok(())
    }
}

impl Driver for Watched<'_> {
    fn advance(&mut self, console: &mut dyn Console, until: u64) -> Result {
        let mut console = Shared {
            console,
            screen: self.screen,
        };
        while self.engine().status() == Status::Running && self.engine().cycles() < until {
            match self.watched_from() {
                from if from <= self.engine().cycles() => self.step(&mut console, until)?,
                from => self.machine.run(&mut console, from.min(until))?,
            }
        }
        self.screen = console.screen;
        if let Some(trace) = &mut self.trace {
            trace.flush(&mut self.screen.shown_is_open)?;
        }
        self.screen.show();
        if let Machine::Recorded(recording) = &mut self.machine
            && let Some(engine) = recording.hand_over()?
        {
            self.machine = Machine::Plain(engine);
        }
        Ok(())
    }

    fn engine(&self) -> &dyn Engine {
        self.machine.engine()
    }

    fn finish(mut self: Box<Self>) -> Result<Object> {
        // The files come first, since standard output may have been closed.
        if let Machine::Recorded(recording) = &mut self.machine {
            recording.close()?;
        }
        let (mut members, engine) = (Object::default(), self.machine.engine());
        if let Some(trace) = self.trace {
            trace.finish(engine, &mut members)?;
        }
        if let Some(profile) = self.profile {
            profile.finish(engine, self.json, &mut members)?;
        }
        Ok(members)
    }
}

/// Whether the program's output ends within a line, which a row of the trace must not join.
#[derive(Clone, Copy, Default)]
struct Screen {
    /// Of the output that waits for the end of the slice, or for a read; `None` if there is none.
    waiting_is_open: Option<bool>,
    shown_is_open: bool,
}

impl Screen {
    fn show(&mut self) {
        self.shown_is_open = self.waiting_is_open.take().unwrap_or(self.shown_is_open);
    }
}

/// The console of a program that shares standard output with its trace.
struct Shared<'a> {
    console: &'a mut dyn Console,
    screen: Screen,
}

impl Console for Shared<'_> {
    fn write(&mut self, byte: u8) {
        self.screen.waiting_is_open = Some(byte != b'\n');
        self.console.write(byte);
    }

    fn read(&mut self) -> Option<u8> {
        // A console that has to wait shows the program's prompt first.
        self.screen.shown_is_open |= self.screen.waiting_is_open == Some(true);
        self.console.read()
    }
}
