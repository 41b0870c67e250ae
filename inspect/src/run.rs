//! Moves a run on, and shows each instruction to those who want it.

use std::cell::LazyCell;
use std::io::Write;
use std::ops::Range;
use std::rc::Rc;

use hamblin_asm::Image;
use hamblin_sim::{Console, Engine, Retirement, Status};

use crate::code::Code;
use crate::error::{Error, Result};
use crate::profile::Profile;
use crate::setup::Setup;
use crate::trace::{Trace, TraceFormat};
use crate::waveform::{Recorded, Recording, Wanted};

/// What to show of a run.
#[derive(Default)]
pub struct Watch {
    pub trace: Option<TraceFormat>,
    pub profile: bool,
    pub waveforms: Option<Wanted>,
    /// The cycles that the trace and the waveforms show, unless that is all.
    pub window: Option<Range<u64>>,
}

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
            Self::Plain(engine) => {
                engine.run(console, until);
                Ok(())
            }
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

/// A run, and those who watch it.
pub struct Run<'a> {
    machine: Machine<'a>,
    trace: Option<Trace<'a>>,
    profile: Option<Profile<'a>>,
    recorded: Option<Recorded>,
    screen: Screen,
}

impl<'a> Run<'a> {
    /// Begins the run of `image`, and the tables and the waveforms that `watch` asks for.
    pub fn new(setup: &Setup, image: &'a Image, watch: Watch) -> Result<Self> {
        let code = LazyCell::new(|| Rc::new(Code::new(image)));
        let window = watch.window.unwrap_or(0..u64::MAX);
        let machine = match watch.waveforms {
            Some(wanted) => Machine::Recorded(Box::new(Recording::new(
                setup,
                &code,
                wanted,
                window.clone(),
            )?)),
            None => Machine::Plain(setup.start(&image.bytes)?),
        };
        Ok(Self {
            machine,
            trace: watch
                .trace
                .map(|format| Trace::new(Rc::clone(&code), window, format)),
            profile: watch.profile.then(|| Profile::new(Rc::clone(&code))),
            recorded: None,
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

    fn step(&mut self, console: &mut Shared, until: u64, out: &mut dyn Write) -> Result {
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
                trace
                    .flush(out, &mut console.screen.shown_is_open)
                    .map_err(Error::Trace)?;
            }
        }
        if let Some(profile) = &mut self.profile {
            profile.retire(&retired, opcode, self.machine.engine().pc());
        }
        Ok(())
    }

    /// Runs until the program stops or its cycle count is `until`. The trace goes to `out`, which
    /// may be where the console's output goes after each call.
    pub fn advance(
        &mut self,
        console: &mut dyn Console,
        until: u64,
        out: &mut dyn Write,
    ) -> Result {
        let mut console = Shared {
            console,
            screen: self.screen,
        };
        while self.engine().status() == Status::Running && self.engine().cycles() < until {
            match self.watched_from() {
                from if from <= self.engine().cycles() => self.step(&mut console, until, out)?,
                from => self.machine.run(&mut console, from.min(until))?,
            }
        }
        self.screen = console.screen;
        if let Some(trace) = &mut self.trace {
            trace
                .flush(out, &mut self.screen.shown_is_open)
                .map_err(Error::Trace)?;
        }
        self.screen.show();
        if let Machine::Recorded(recording) = &mut self.machine
            && let Some(engine) = recording.hand_over()
        {
            self.recorded = Some(recording.close());
            self.machine = Machine::Plain(engine);
        }
        Ok(())
    }

    /// The engine that it drives.
    pub fn engine(&self) -> &dyn Engine {
        self.machine.engine()
    }

    /// The waveforms, once: when their window is past, or in any case if the run `has_ended`.
    pub fn take_waveforms(&mut self, has_ended: bool) -> Option<Recorded> {
        match &mut self.machine {
            Machine::Recorded(recording) if has_ended => Some(recording.close()),
            _ => self.recorded.take(),
        }
    }

    /// Ends the trace, however the run has ended, and gives the profile.
    pub fn finish(self, out: &mut dyn Write) -> Result<Option<Profile<'a>>> {
        let engine = self.machine.engine();
        self.trace
            .map_or(Ok(()), |trace| trace.finish(engine, out))
            .map_err(Error::Trace)?;
        Ok(self.profile.map(|profile| profile.finish(engine)))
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

    fn is_ready(&mut self) -> bool {
        self.console.is_ready()
    }
}
