//! Micro-operations: what is left of an instruction once its operands are numbered cells.

use hamblin_isa::{Binary, Real, Test};

/// The link of an exit that has not been taken yet.
pub const UNLINKED: u32 = u32::MAX;

/// One operation on the cells `a` and `b`.
#[derive(Clone, Copy, Debug)]
pub struct Micro {
    pub kind: Kind,
    /// The cell for the result. An exit has none, and keeps its counts here.
    pub to: u16,
    pub a: u16,
    pub b: u16,
    /// What the cell `IMMEDIATE` holds meanwhile; for an access to an array, the array's number.
    pub imm: u32,
    /// For an exit, the first micro-operation of the trace that it leads to.
    pub link: u32,
}

impl Micro {
    /// The value of `to` for an exit that is this far from the start of its trace.
    pub fn pack_counts(cycles: u8, instructions: u8) -> u16 {
        u16::from_le_bytes([cycles, instructions])
    }

    /// The cycles and the instructions from the start of its trace up to and with this exit.
    #[inline(always)]
    pub fn counts(&self) -> [u8; 2] {
        self.to.to_le_bytes()
    }
}

/// What a micro-operation does.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(u8)]
pub enum Kind {
    Copy,
    /// Exchanges the cells `a` and `b`.
    Swap,
    Binary(Binary),
    Flag(Test),
    Real(Real),
    Neg,
    Abs,
    Invert,
    Bits,
    /// Leaves the low word in `a` and the high word in `b`.
    MulWide,
    MulWideUnsigned,
    /// Traps as `domain` unless `a` is above zero.
    RequirePositive,
    Describe,
    /// `b` is the index of a load or a store, and `a` is what is stored.
    LoadByte,
    LoadWord,
    StoreByte,
    StoreWord,
    /// Stops before an instruction that only a single step can do.
    Defer,
    /// Leaves the trace.
    Exit,
    /// Leaves the trace if the test holds.
    ExitIf(Test),
    /// Steps the count in `a` and the index above it by `b`, and leaves unless the loop has ended.
    Loop,
    /// Leaves for the address in `a`. Its link is for the address in `imm`.
    Return,
    // The commonest cases of the kinds above, which save a second dispatch.
    Add,
    Sub,
    AddWrap,
    And,
    Xor,
    ShiftRight,
    Mul,
    MulWrap,
    Less,
    Greater,
    Equal,
    ExitIfEqual,
    ExitIfUnequal,
    ExitIfLess,
    ExitUnlessLess,
    ExitIfGreater,
    ExitUnlessGreater,
    ExitIfClear,
}

impl Kind {
    /// The kind that does the same in the least time.
    pub fn quickest(self) -> Self {
        match self {
            Self::Binary(Binary::Add) => Self::Add,
            Self::Binary(Binary::Sub) => Self::Sub,
            Self::Binary(Binary::AddWrap) => Self::AddWrap,
            Self::Binary(Binary::And) => Self::And,
            Self::Binary(Binary::Xor) => Self::Xor,
            Self::Binary(Binary::ShiftRight) => Self::ShiftRight,
            Self::Binary(Binary::Mul) => Self::Mul,
            Self::Binary(Binary::MulWrap) => Self::MulWrap,
            Self::Flag(Test::Lt) => Self::Less,
            Self::Flag(Test::Gt) => Self::Greater,
            Self::Flag(Test::Eq) => Self::Equal,
            Self::ExitIf(Test::Eq) => Self::ExitIfEqual,
            Self::ExitIf(Test::Ne) => Self::ExitIfUnequal,
            Self::ExitIf(Test::Lt) => Self::ExitIfLess,
            Self::ExitIf(Test::Ge) => Self::ExitUnlessLess,
            Self::ExitIf(Test::Gt) => Self::ExitIfGreater,
            Self::ExitIf(Test::Le) => Self::ExitUnlessGreater,
            Self::ExitIf(Test::Clear) => Self::ExitIfClear,
            other => other,
        }
    }
}
