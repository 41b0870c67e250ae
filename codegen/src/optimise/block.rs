//! Looks back over straight-line code, to find where the cells on its stack came from.

use hamblin_isa::{Binary, Real, Test};

use super::optimiser::Optimiser;
use crate::ir::{Instruction, Op, Shuffle, Unary};

/// How many operations back a search goes, which keeps the passes linear.
const WINDOW: usize = 48;

/// The kinds of trap that some code may raise, one bit each.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Traps(u8);

impl Traps {
    pub const NONE: Self = Self(0);
    const OVERFLOW: Self = Self(1);
    const DIVISION: Self = Self(1 | 2);
    const BOUNDS: Self = Self(4);

    /// Those of `op`, if all that it does besides is to compute cells.
    pub fn of(op: Op) -> Option<Self> {
        Some(match op {
            Op::Binary(Binary::Add | Binary::Sub | Binary::Mul) => Self::OVERFLOW,
            Op::Unary(Unary::Negate | Unary::Abs) => Self::OVERFLOW,
            Op::Real(Real::Trunc | Real::Floor | Real::Ceil | Real::Round) => Self::OVERFLOW,
            Op::Binary(Binary::Div | Binary::Mod) => Self::DIVISION,
            Op::Fetch(_) => Self::BOUNDS,
            Op::Push(_) | Op::Get(..) | Op::Shuffle(_) | Op::Unary(_) | Op::Binary(_) => Self::NONE,
            Op::Flag(_) | Op::Real(_) | Op::WideMultiply { .. } | Op::Array(_) => Self::NONE,
            _ => return None,
        })
    }

    /// Those of two pieces of code together.
    pub fn and(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }

    /// Whether two pieces of code trap with the same kind in either order.
    pub fn commute(self, other: Self) -> bool {
        self == Self::NONE || other == Self::NONE || self.and(other).0.is_power_of_two()
    }
}

/// Code that computes one cell from nothing on the stack, and does nothing else.
#[derive(Clone, Copy, Debug)]
pub(super) struct Tree {
    pub start: usize,
    pub traps: Traps,
    /// The most cells that it has on the stack.
    pub cells: usize,
}

/// The tree that `code` ends with.
pub(super) fn last_tree(code: &[Instruction]) -> Option<Tree> {
    let (mut wanted, mut traps, mut cells) = (1, Traps::NONE, 1);
    for (start, step) in code.iter().enumerate().rev().take(WINDOW) {
        traps = traps.and(Traps::of(step.op)?);
        let (takes, leaves) = step.op.effect()?;
        wanted = usize::checked_sub(wanted, leaves)? + takes;
        cells = cells.max(wanted);
        if wanted == 0 {
            return Some(Tree {
                start,
                traps,
                cells,
            });
        }
    }
    None
}

/// Whether `op` pushes a number, an array or a named cell, which most instructions can take as an operand.
pub(super) fn is_atom(op: Op) -> bool {
    matches!(op, Op::Push(_) | Op::Get(..) | Op::Array(_))
}

/// The operation that gives the same result for the same two operands in the other order.
pub(crate) fn mirrored(op: Op) -> Option<Op> {
    use Binary::*;
    match op {
        Op::Binary(Add | AddWrap | Mul | MulWrap | And | Or | Xor | Min | Max) => Some(op),
        Op::Real(Real::Add | Real::Mul | Real::Min | Real::Max | Real::Eq) => Some(op),
        Op::Flag(Test::Eq | Test::Ne) | Op::WideMultiply { .. } => Some(op),
        Op::Flag(Test::Lt) => Some(Op::Flag(Test::Gt)),
        Op::Flag(Test::Gt) => Some(Op::Flag(Test::Lt)),
        Op::Flag(Test::Le) => Some(Op::Flag(Test::Ge)),
        Op::Flag(Test::Ge) => Some(Op::Flag(Test::Le)),
        _ => None,
    }
}

pub(super) const DUP: Op = Op::Shuffle(Shuffle::Dup);
pub(super) const DROP: Op = Op::Shuffle(Shuffle::Drop);
pub(super) const SWAP: Op = Op::Shuffle(Shuffle::Swap);
pub(super) const OVER: Op = Op::Shuffle(Shuffle::Over);

impl Optimiser<'_> {
    /// Where in `code` the operation stands that left the cell `depth` below the top, if nothing has
    /// touched that cell since, and how many cells it left above that one.
    pub(super) fn source_of(
        &self,
        code: &[Instruction],
        mut depth: usize,
    ) -> Option<(usize, usize)> {
        for (at, step) in code.iter().enumerate().rev().take(WINDOW) {
            if matches!(step.op, Op::Label(_)) || step.op.target().is_some() || !step.op.goes_on() {
                return None;
            }
            let (takes, leaves) = self.module.effect(step.op);
            if depth < leaves {
                return Some((at, depth));
            }
            depth = depth - leaves + takes;
        }
        None
    }

    /// The same if that is an atom, which would still give the same at the end.
    pub(super) fn atom_at(&self, code: &[Instruction], depth: usize) -> Option<usize> {
        let (at, _) = self.source_of(code, depth)?;
        let is_fresh = |place| {
            !code[at..]
                .iter()
                .any(|later| self.disturbs(later.op, place))
        };
        (is_atom(code[at].op) && code[at].op.reads().is_none_or(is_fresh)).then_some(at)
    }
}
