//! The operations that only move cells.

/// A word that only moves cells.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Shuffle {
    Dup,
    Drop,
    Swap,
    Over,
    Third,
    Rot,
    RotBack,
    Nip,
    Tuck,
    TwoDup,
    TwoDrop,
    TwoSwap,
    TwoOver,
}

impl Shuffle {
    /// Those that are instructions, which are all that typed code holds.
    pub const INSTRUCTIONS: [Self; 11] = {
        use Shuffle::*;
        [
            Dup, Drop, Swap, Over, Third, Rot, RotBack, Nip, Tuck, TwoDup, TwoDrop,
        ]
    };

    /// The instruction that it is, if it is one of [`Self::INSTRUCTIONS`].
    pub fn instruction(self) -> hamblin_isa::Op {
        use hamblin_isa::Op::*;
        [
            Dup, Drop, Swap, Over, Third, Rot, Unrot, Nip, Tuck, Dup2, Drop2,
        ][self as usize]
    }

    /// How many cells it takes, and which of them it leaves, counting from the deepest.
    pub fn pattern(self) -> (usize, &'static [usize]) {
        match self {
            Self::Dup => (1, &[0, 0]),
            Self::Drop => (1, &[]),
            Self::Swap => (2, &[1, 0]),
            Self::Over => (2, &[0, 1, 0]),
            Self::Third => (3, &[0, 1, 2, 0]),
            Self::Rot => (3, &[1, 2, 0]),
            Self::RotBack => (3, &[2, 0, 1]),
            Self::Nip => (2, &[1]),
            Self::Tuck => (2, &[1, 0, 1]),
            Self::TwoDup => (2, &[0, 1, 0, 1]),
            Self::TwoDrop => (2, &[]),
            Self::TwoSwap => (4, &[2, 3, 0, 1]),
            Self::TwoOver => (4, &[0, 1, 2, 3, 0, 1]),
        }
    }

    /// How many cells it takes and leaves.
    pub fn effect(self) -> (usize, usize) {
        let (takes, leaves) = self.pattern();
        (takes, leaves.len())
    }

    /// Moves the top cells of `stack`, which holds at least as many as it takes.
    pub fn apply<T: Copy>(self, stack: &mut Vec<T>) {
        let (takes, leaves) = self.pattern();
        let taken = stack.len() - takes..stack.len();
        for cell in leaves {
            stack.push(stack[taken.start + cell]);
        }
        stack.drain(taken);
    }
}
