//! The levels of a machine's inputs over time.

use std::fmt;
use std::str::FromStr;
use std::sync::Arc;

use hamblin_isa::device::{LINES, PINS_AT_MOST};

/// One of a machine's inputs, by its number.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Input {
    Pin(u8),
    Button(u8),
    Line(u8),
    /// An input of the user's own Verilog.
    Own(u8),
}

impl FromStr for Input {
    type Err = String;

    /// Reads `pin3`, `button0` or `irq1`.
    fn from_str(name: &str) -> Result<Self, String> {
        let lower = name.to_ascii_lowercase();
        let numbered = |prefix, count| {
            let digits = lower.strip_prefix(prefix)?;
            digits
                .parse::<u8>()
                .ok()
                .filter(|it| *it < count && it.to_string() == digits)
        };
        (numbered("pin", PINS_AT_MOST).map(Self::Pin))
            .or(numbered("button", 8).map(Self::Button))
            .or(numbered("irq", LINES).map(Self::Line))
            .ok_or_else(|| {
                format!("`{name}` is not one of pin0 to pin31, button0 to button7 and irq0 to irq3")
            })
    }
}

impl fmt::Display for Input {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Pin(number) => write!(f, "pin{number}"),
            Self::Button(number) => write!(f, "button{number}"),
            Self::Line(number) => write!(f, "irq{number}"),
            Self::Own(_) => write!(f, "INPUT"),
        }
    }
}

/// The levels of all the inputs, a bit for each.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Inputs {
    pub pins: u32,
    pub buttons: u8,
    pub lines: u8,
    pub own: u32,
}

/// The inputs that nothing drives: pins are pulled up.
impl Default for Inputs {
    fn default() -> Self {
        Self {
            pins: u32::MAX,
            buttons: 0,
            lines: 0,
            own: u32::MAX,
        }
    }
}

impl Inputs {
    /// Gives `input` a level, or with `None` lets it go.
    pub fn set(&mut self, input: Input, level: Option<bool>) {
        let with =
            |word: u32, bit: u8, idle| word & !(1 << bit) | u32::from(level.unwrap_or(idle)) << bit;
        match input {
            Input::Pin(bit) => self.pins = with(self.pins, bit, true),
            Input::Own(bit) => self.own = with(self.own, bit, true),
            Input::Button(bit) => self.buttons = with(self.buttons.into(), bit, false) as u8,
            Input::Line(bit) => self.lines = with(self.lines.into(), bit, false) as u8,
        }
    }
}

/// The inputs in each cycle of a program. A copy is cheap.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Stimulus(Arc<[(u64, Inputs)]>);

impl Stimulus {
    /// The stimulus that has each of `changes` from its cycle on. Those are in order.
    pub fn new(changes: Vec<(u64, Inputs)>) -> Self {
        Self(changes.into())
    }

    /// Each cycle in which the inputs change, and what they become.
    pub fn changes(&self) -> &[(u64, Inputs)] {
        &self.0
    }

    /// The inputs in `cycle`, and the next cycle in which they may differ.
    pub fn at(&self, cycle: u64) -> (Inputs, u64) {
        let (past, future) = self.0.split_at(self.0.partition_point(|it| it.0 <= cycle));
        (
            past.last().map_or_else(Inputs::default, |it| it.1),
            future.first().map_or(u64::MAX, |it| it.0),
        )
    }
}
