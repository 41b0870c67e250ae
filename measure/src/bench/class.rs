//! The classes into which a mix sorts instructions.

use hamblin_isa::Op;

/// What an instruction is for. A fused one is in the class of its operation.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Class {
    Push,
    Pop,
    Shuffle,
    Arithmetic,
    Memory,
    Branch,
    Call,
    Other,
}

impl Class {
    pub const ALL: [Self; 8] = [
        Self::Push,
        Self::Pop,
        Self::Shuffle,
        Self::Arithmetic,
        Self::Memory,
        Self::Branch,
        Self::Call,
        Self::Other,
    ];

    pub fn of(op: Op) -> Self {
        use Op::*;
        match op {
            Lit | Get | Restore => Self::Push,
            Set | Keep | Save | Release => Self::Pop,
            Dup | Drop | Swap | Over | Third | Rot | Unrot | Nip | Tuck | Dup2 | Drop2 => {
                Self::Shuffle
            }
            Binary(_) | Update(_) | Flag(_) | Real(_) => Self::Arithmetic,
            Neg | Abs | Invert | Bits | MulWide | MulWideUnsigned => Self::Arithmetic,
            Describe | Load(_) | Store(_) => Self::Memory,
            Jump | Branch(_) | Peek(_) | Do | Loop | StepLoop => Self::Branch,
            Call | Return | Resume => Self::Call,
            Halt | Nop | Fail | In | Out | InDevice | OutDevice => Self::Other,
        }
    }

    /// Its name in tables and in JSON.
    pub fn name(self) -> &'static str {
        match self {
            Self::Push => "push",
            Self::Pop => "pop",
            Self::Shuffle => "shuffle",
            Self::Arithmetic => "arithmetic",
            Self::Memory => "memory",
            Self::Branch => "branch",
            Self::Call => "call",
            Self::Other => "other",
        }
    }

    /// Whether its instructions only move cells to, from or within the stack.
    pub fn only_moves(self) -> bool {
        matches!(self, Self::Push | Self::Pop | Self::Shuffle)
    }
}
