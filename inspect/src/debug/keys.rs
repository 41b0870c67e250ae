//! What each key does.

use ratatui::crossterm::event::KeyCode;

use super::motion::Direction::{self, Backwards, Forwards};
use super::motion::Motion;

/// How many lines a page key moves the cursor.
const PAGE: isize = 10;

/// The help screen: keys that go forwards, keys that go backwards, and what they do.
pub const HELP: [(&str, &str, &str); 16] = [
    ("t", "T", "one cycle"),
    ("i", "I", "one instruction"),
    ("s → space", "S ←", "one word, into calls"),
    ("n", "N", "one word, over calls"),
    ("c", "C", "to a breakpoint"),
    ("v", "V", "until a variable changes"),
    ("End", "Home", "to the end or the start"),
    ("↓ PgDn", "↑ PgUp", "the cursor, by lines"),
    ("Tab", "Shift-Tab", "the cursor, by words"),
    ("", "", ""),
    ("b", "", "set or clear a breakpoint at the cursor"),
    ("g", "", "go to a cycle"),
    ("w", "", "show more or less of the waveform"),
    ("any key", "", "break off a long move"),
    ("?", "", "this list"),
    ("q Ctrl-C", "", "quit"),
];

/// What the bottom line says when it has nothing else to say.
pub const REMINDER: &str =
    "s step  n over  c continue  b breakpoint  capitals go back  ? keys  q quit";

/// What a key asks for.
pub enum Action {
    Move(Motion, Direction),
    AskVariable(Direction),
    AskCycle,
    CursorByLines(isize),
    CursorByWords(isize),
    ToggleBreakpoint,
    ToggleStrip,
    Help,
    Quit,
}

/// The action of `key`, if it has one.
pub fn action(key: KeyCode) -> Option<Action> {
    Some(match key {
        KeyCode::Char(letter) => return letter_action(letter),
        KeyCode::Right => Action::Move(Motion::Word, Forwards),
        KeyCode::Left => Action::Move(Motion::Word, Backwards),
        KeyCode::End => Action::Move(Motion::To(u64::MAX), Forwards),
        KeyCode::Home => Action::Move(Motion::To(0), Backwards),
        KeyCode::Down => Action::CursorByLines(1),
        KeyCode::Up => Action::CursorByLines(-1),
        KeyCode::PageDown => Action::CursorByLines(PAGE),
        KeyCode::PageUp => Action::CursorByLines(-PAGE),
        KeyCode::Tab => Action::CursorByWords(1),
        KeyCode::BackTab => Action::CursorByWords(-1),
        KeyCode::F(1) => Action::Help,
        _ => return None,
    })
}

fn letter_action(letter: char) -> Option<Action> {
    let direction = if letter.is_uppercase() {
        Backwards
    } else {
        Forwards
    };
    Some(match letter.to_ascii_lowercase() {
        't' => Action::Move(Motion::Cycle, direction),
        'i' => Action::Move(Motion::Instruction, direction),
        's' | ' ' => Action::Move(Motion::Word, direction),
        'n' => Action::Move(Motion::Over, direction),
        'c' => Action::Move(Motion::Breakpoint, direction),
        'v' => Action::AskVariable(direction),
        'g' => Action::AskCycle,
        'b' => Action::ToggleBreakpoint,
        'w' => Action::ToggleStrip,
        '?' => Action::Help,
        'q' => Action::Quit,
        _ => return None,
    })
}
