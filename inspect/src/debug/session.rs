//! The debugger's state, and what a key press does to it.

use hamblin_asm::{Image, Site};
use hamblin_sim::{Engine, Status};
use ratatui::crossterm::event::{KeyCode, KeyEvent, KeyModifiers};

use super::keys::{self, Action};
use super::marks::Marks;
use super::motion::{Cancelled, Direction, Motion, Mover};
use super::timeline::Timeline;
use super::variables;
use crate::code::{Code, Place};
use crate::text;

/// A program that traps within this many cycles opens at its trap.
const TRIAL_CYCLES: u64 = 5_000_000;

const AT_TRAP: &str = "This word traps. S steps back, Home goes to the start, and ? lists the keys";

/// Is told the moment during a long move, and says whether to go on.
pub type KeepGoing<'a> = &'a mut dyn FnMut(u64) -> bool;

/// What the bottom line asks for.
pub enum Question {
    Variable(Direction),
    Cycle,
    /// A line for the program, after which this move goes on.
    Input(Motion),
}

/// What takes the next key.
pub enum Mode {
    Keys,
    Help,
    Asking { question: Question, answer: String },
    Quit,
}

/// All that the screen shows.
pub struct Session<'a> {
    pub name: &'a str,
    pub code: Code<'a>,
    pub timeline: Timeline,
    pub marks: Marks,
    pub mode: Mode,
    /// What came of the last key.
    pub message: String,
    /// The variable last asked for, which is offered again.
    pub watched: String,
    /// Whether the strip of waveform is the other size than the one that suits the screen.
    pub strip_is_toggled: bool,
}

impl<'a> Session<'a> {
    /// A session at the start of the run, or at its trap if that comes soon.
    pub fn new(name: &'a str, image: &'a Image, mut timeline: Timeline) -> Self {
        timeline.seek(TRIAL_CYCLES);
        let message = match timeline.engine().status() {
            Status::Trapped(_) => AT_TRAP,
            _ => {
                timeline.seek(0);
                ""
            }
        };
        let code = Code::new(image);
        let marks = Marks::new(&code);
        Self {
            name,
            code,
            timeline,
            marks,
            mode: Mode::Keys,
            message: message.into(),
            watched: String::new(),
            strip_is_toggled: false,
        }
    }

    /// Whether the user has asked to leave.
    pub fn has_quit(&self) -> bool {
        matches!(self.mode, Mode::Quit)
    }

    /// The machine at the present moment.
    pub fn engine(&self) -> &dyn Engine {
        self.timeline.engine()
    }

    /// The user's word that is running, in the library or not.
    pub fn present_word(&self) -> Option<&'a Site> {
        self.code.present_word(self.engine())
    }

    /// Does what `key` asks for.
    pub fn press(&mut self, key: KeyEvent, keep_going: KeepGoing) {
        self.message.clear();
        let is_control = key.modifiers.contains(KeyModifiers::CONTROL);
        match (std::mem::replace(&mut self.mode, Mode::Keys), key.code) {
            (
                Mode::Asking {
                    question: Question::Input(motion),
                    answer,
                },
                KeyCode::Char('d'),
            ) if is_control => {
                self.timeline.add_input(answer.as_bytes(), true);
                self.go(motion, Direction::Forwards, keep_going);
            }
            (Mode::Asking { .. }, KeyCode::Char('c')) if is_control => {}
            (_, KeyCode::Char('c')) if is_control => self.mode = Mode::Quit,
            (mode, _) if is_control => self.mode = mode,
            (Mode::Asking { .. }, KeyCode::Esc) | (Mode::Help | Mode::Quit, _) => {}
            (Mode::Asking { question, answer }, KeyCode::Enter) => {
                self.answer(question, answer, keep_going)
            }
            (
                Mode::Asking {
                    question,
                    mut answer,
                },
                code,
            ) => {
                match code {
                    KeyCode::Char(letter) => answer.push(letter),
                    KeyCode::Backspace => drop(answer.pop()),
                    _ => {}
                }
                self.mode = Mode::Asking { question, answer };
            }
            (Mode::Keys, code) => keys::action(code)
                .into_iter()
                .for_each(|it| self.act(it, keep_going)),
        }
    }

    fn act(&mut self, action: Action, keep_going: KeepGoing) {
        let here: (Option<Place>, u32) = (
            self.present_word().map(|site| self.code.place(site)),
            self.engine().pc(),
        );
        match action {
            Action::Move(motion, direction) => self.go(motion, direction, keep_going),
            Action::AskVariable(direction) => self.ask(Question::Variable(direction)),
            Action::AskCycle => self.ask(Question::Cycle),
            Action::CursorByLines(lines) => self.marks.move_by_lines(lines, here),
            Action::CursorByWords(words) => self.marks.move_by_words(words, here),
            Action::ToggleBreakpoint if self.marks.toggle(here) => {
                self.message = "Breakpoint set: c runs to it, and C runs back to it".into();
            }
            Action::ToggleBreakpoint => self.message = "Breakpoint cleared".into(),
            Action::ToggleStrip => self.strip_is_toggled ^= true,
            Action::Help => self.mode = Mode::Help,
            Action::Quit => self.mode = Mode::Quit,
        }
    }

    fn ask(&mut self, question: Question) {
        self.mode = Mode::Asking {
            question,
            answer: String::new(),
        };
    }

    fn answer(&mut self, question: Question, answer: String, keep_going: KeepGoing) {
        let planned = match question {
            Question::Input(motion) => {
                self.timeline.add_input((answer + "\n").as_bytes(), false);
                Ok((motion, Direction::Forwards))
            }
            Question::Cycle => text::count(answer.trim())
                .map(|cycle| (Motion::To(cycle), Direction::Forwards))
                .map_err(String::from),
            Question::Variable(direction) => {
                let name = if answer.is_empty() {
                    self.watched.clone()
                } else {
                    answer
                };
                let watch = variables::find(&name, &self.code, self.engine());
                watch.map(|watch| {
                    self.watched = name;
                    (Motion::Change(watch), direction)
                })
            }
        };
        match planned {
            Ok((motion, direction)) => self.go(motion, direction, keep_going),
            Err(message) => self.message = message,
        }
    }

    fn go(&mut self, motion: Motion, direction: Direction, keep_going: KeepGoing) {
        self.marks.release_cursor();
        let (timeline, code, breakpoints) =
            (&mut self.timeline, &self.code, &self.marks.breakpoints);
        let found = Mover {
            timeline,
            code,
            breakpoints,
            reach: u64::MAX,
            keep_going,
        }
        .go(&motion, direction);
        self.message = match (found, &motion, direction) {
            (Err(Cancelled), ..) => "Broken off".into(),
            (Ok(true), Motion::Breakpoint, _) => "At a breakpoint".into(),
            (Ok(true), Motion::Change(_), Direction::Forwards) => {
                format!("`{}` has just changed", self.watched)
            }
            (Ok(true), Motion::Change(_), _) => format!("`{}` is about to change", self.watched),
            (Ok(true), ..) => String::new(),
            (Ok(false), _, Direction::Backwards) => "At the start of the run".into(),
            (Ok(false), ..) if matches!(self.engine().status(), Status::Trapped(_)) => {
                AT_TRAP.into()
            }
            (Ok(false), ..) if self.timeline.wants_input() => {
                return self.ask(Question::Input(motion));
            }
            (Ok(false), ..) => {
                "At the end of the run: capitals go back, and Home goes to the start".into()
            }
        };
    }
}
