//! The variables that an instruction can name.

use std::fmt;

use crate::VARIABLES;

/// A cell that an instruction can name. Each number is below [`VARIABLES`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Var {
    /// A cell of the return stack, counted from its top: `r0`, `r1`.
    Local(u8),
    /// A global variable: `g0`, `g1`.
    Global(u8),
}

const GLOBAL_BIT: u8 = 0x80;

impl Var {
    /// The variable that an operand byte names.
    pub const fn from_byte(byte: u8) -> Var {
        if byte & GLOBAL_BIT == 0 {
            Var::Local(byte)
        } else {
            Var::Global(byte & !GLOBAL_BIT)
        }
    }

    /// Its operand byte, if its number is in range.
    pub const fn byte(self) -> Option<u8> {
        match self {
            Var::Local(n) if (n as usize) < VARIABLES => Some(n),
            Var::Global(n) if (n as usize) < VARIABLES => Some(n | GLOBAL_BIT),
            _ => None,
        }
    }
}

impl fmt::Display for Var {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Var::Local(n) => write!(f, "r{n}"),
            Var::Global(n) => write!(f, "g{n}"),
        }
    }
}
