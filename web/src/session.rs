//! One program, its run on the `rtl` engine, and what the user does to it.

use std::cell::RefCell;
use std::ops::Range;

use hamblin_asm::{Image, SourceId, Span, text};
use hamblin_inspect::debug::{Direction, Marks, Motion, Mover, Timeline};
use hamblin_inspect::{Code, EngineKind, Setup, waveform};
use hamblin_sim::stimulus::{self, Input, Inputs, Wiring};
use hamblin_sim::wave::Probe;
use hamblin_sim::{Settings, Status, Stimulus};
use serde::Deserialize;

use crate::listing;
use crate::program::Offsets;

/// The most cycles that one request moves through.
const MOST_REACH: u64 = 1 << 18;
/// The most that can be typed in one run, all of which is kept for replays.
const MOST_INPUT_BYTES: usize = 1 << 20;

/// How far to move.
#[derive(Clone, Copy, Deserialize)]
#[serde(rename_all = "camelCase")]
pub enum Step {
    Cycle,
    Instruction,
    Word,
    Breakpoint,
}

/// Where a breakpoint is.
#[derive(Clone, Copy, Deserialize)]
#[serde(rename_all = "camelCase")]
pub enum Breakpoint {
    /// At the first word from this offset in the editor on.
    Offset(u32),
    Address(u16),
}

self_cell::self_cell!(
    struct Indexed {
        owner: Image,
        #[covariant]
        dependent: Code,
    }
);

/// A program and its run.
pub struct Session {
    program: Indexed,
    offsets: Offsets,
    /// Reads the hardware's signals for whatever shows them.
    pub probe: RefCell<Probe>,
    pub timeline: Timeline,
    pub marks: Marks,
    stimulus: Stimulus,
    /// What drives the inputs when the run begins again.
    first_stimulus: Stimulus,
    /// The latest moment that the run is known to have.
    pub furthest: u64,
}

fn begin(image: &Image, stimulus: &Stimulus) -> Timeline {
    let setup = Setup {
        stimulus: stimulus.clone(),
        engine: EngineKind::Rtl,
        ..Setup::default()
    };
    Timeline::live(setup.start(&image.bytes).expect("the program fits"))
}

impl Session {
    /// The start of a run of `image`, which fits the machine, with `breakpoints` at these offsets.
    pub fn new(image: Image, breakpoints: &[u32]) -> Self {
        let program = Indexed::new(image, |image| Code::new(image));
        let (code, stimulus) = (program.borrow_dependent(), Stimulus::default());
        let mut session = Self {
            offsets: Offsets::new(listing::source(code.image).unwrap_or_default()),
            probe: Probe::new(waveform::layout(&Settings::default(), code)).into(),
            timeline: begin(code.image, &stimulus),
            marks: Marks::new(code),
            first_stimulus: stimulus.clone(),
            stimulus,
            furthest: 0,
            program,
        };
        for &offset in breakpoints {
            // An edit may have brought two of them to one word.
            if !session.toggle_word(offset) {
                session.toggle_word(offset);
            }
        }
        session
    }

    pub fn code(&self) -> &Code<'_> {
        self.program.borrow_dependent()
    }

    /// Where a word is in the editor, if it is in that text.
    pub fn place(&self, (source, span): (SourceId, Span)) -> Option<Range<usize>> {
        (source == SourceId::default()).then(|| self.offsets.place(span))
    }

    /// The offsets in the editor's text.
    pub fn offsets(&self) -> &Offsets {
        &self.offsets
    }

    /// The levels that the world outside gives the inputs now.
    pub fn inputs(&self) -> Inputs {
        self.stimulus.at(self.timeline.engine().cycles()).0
    }

    /// Begins the run again, with nothing typed.
    pub fn restart(&mut self) {
        self.stimulus = self.first_stimulus.clone();
        self.timeline = begin(self.code().image, &self.stimulus);
        self.furthest = 0;
    }

    /// Begins the run again, with the inputs driven by the waveform in `file`.
    pub fn play(&mut self, file: &[u8]) -> Result<(), String> {
        let text = text::decode(file).map_err(|it| format!("cannot read the stimulus: {it}"))?;
        let read = stimulus::read_vcd(&text, &Settings::default(), Wiring::default());
        self.first_stimulus = read.map_err(|fault| match fault.line {
            Some(line) => format!("cannot use the stimulus, line {line}: {fault}"),
            None => format!("cannot use the stimulus: {fault}"),
        })?;
        self.restart();
        Ok(())
    }

    /// Moves through at most `reach` cycles, and says whether the move has further to go.
    pub fn go(&mut self, step: Step, is_back: bool, reach: u64) -> bool {
        let (now, reach) = (self.timeline.moment(), reach.clamp(1, MOST_REACH));
        let runs_freely = matches!(step, Step::Breakpoint) && self.marks.breakpoints.is_empty();
        let motion = match step {
            // With nothing to look for, the engine is several times as fast.
            Step::Breakpoint if runs_freely && !is_back => Motion::To(now + reach),
            Step::Breakpoint if runs_freely && reach == MOST_REACH => Motion::To(0),
            Step::Breakpoint => Motion::Breakpoint,
            Step::Word => Motion::Word,
            Step::Instruction => Motion::Instruction,
            Step::Cycle => Motion::Cycle,
        };
        let direction = if is_back {
            Direction::Backwards
        } else {
            Direction::Forwards
        };
        let mut mover = Mover {
            timeline: &mut self.timeline,
            code: self.program.borrow_dependent(),
            breakpoints: &self.marks.breakpoints,
            reach,
            keep_going: &mut |_| true,
        };
        let has_arrived = matches!(mover.go(&motion, direction), Ok(true)) && !runs_freely;
        self.furthest = self.furthest.max(self.timeline.moment());
        match direction {
            _ if has_arrived => false,
            Direction::Forwards => self.timeline.can_advance(u64::MAX),
            Direction::Backwards => self.timeline.moment() > 0,
        }
    }

    /// Moves towards `moment`, and says whether there is further to go.
    pub fn seek(&mut self, moment: u64) -> bool {
        self.timeline.approach(moment);
        self.timeline
            .seek(moment.min(self.timeline.moment() + MOST_REACH));
        self.furthest = self.furthest.max(self.timeline.moment());
        self.timeline.can_advance(moment)
    }

    /// Sets or clears a breakpoint.
    pub fn toggle(&mut self, at: Breakpoint) {
        match at {
            Breakpoint::Offset(offset) => drop(self.toggle_word(offset)),
            Breakpoint::Address(address) => {
                if !self.marks.breakpoints.remove(&address.into()) {
                    self.marks.breakpoints.insert(address.into());
                }
            }
        }
    }

    fn toggle_word(&mut self, offset: u32) -> bool {
        let from = Span::new(self.offsets.byte(offset) as usize, 0);
        !self.offsets.is_empty() && self.marks.toggle((Some((SourceId::default(), from)), 0))
    }

    /// Gives `input` a level from now on. A run that has ended begins again with that level.
    pub fn drive(&mut self, input: Input, is_high: bool) {
        let (mut inputs, engine) = (self.inputs(), self.timeline.engine());
        inputs.set(input, Some(is_high));
        if engine.status() != Status::Running {
            self.first_stimulus = Stimulus::new(vec![(0, inputs)]);
            return self.restart();
        }
        let now = engine.cycles();
        let past = self.stimulus.changes().iter().filter(|it| it.0 < now);
        self.stimulus = Stimulus::new(past.copied().chain([(now, inputs)]).collect());
        self.timeline.change_stimulus(&self.stimulus);
        self.furthest = now;
    }

    /// Types `bytes` at the console, whose input then `ends` or not.
    pub fn type_in(&mut self, bytes: &[u8], ends: bool) -> Result<(), String> {
        let (count, is_open) = self.timeline.input();
        if !is_open {
            return Err("the input has ended".into());
        }
        if count + bytes.len() > MOST_INPUT_BYTES {
            return Err("a run takes at most 1 MiB of input".into());
        }
        self.timeline.add_input(bytes, ends);
        self.furthest = self.timeline.moment();
        Ok(())
    }
}
