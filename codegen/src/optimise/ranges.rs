//! Finds bounds on ints: from numbers, the limits of loops, masks, and the branches just taken.

use hamblin_asm::Storage;
use hamblin_isa::{Binary, Test, Width};

use super::optimiser::Optimiser;
use crate::constant::Constant;
use crate::ir::{Function, Instruction, LocalId, Op, Place, Through, Way};
use crate::table::Table;

/// The most variables whose bounds are kept in mind.
const MOST_KNOWN: usize = 16;

/// The least and the greatest that an int can be.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Range {
    pub low: i64,
    pub high: i64,
}

impl Range {
    pub const ANY: Self = Self::new(i32::MIN as i64, i32::MAX as i64);

    pub const fn new(low: i64, high: i64) -> Self {
        Self { low, high }
    }

    pub const fn only(int: i32) -> Self {
        Self::new(int as i64, int as i64)
    }

    /// That of a sum, difference or product, unless it may overflow.
    pub fn exact(op: Binary, a: Self, b: Self) -> Option<Self> {
        let apply = match op {
            Binary::Add | Binary::AddWrap => |a, b| a + b,
            Binary::Sub | Binary::SubWrap => |a, b| a - b,
            Binary::Mul | Binary::MulWrap => |a, b| a * b,
            _ => return None,
        };
        let corners = [
            (a.low, b.low),
            (a.low, b.high),
            (a.high, b.low),
            (a.high, b.high),
        ];
        let corners: [i64; 4] = corners.map(|(a, b)| apply(a, b));
        let range = Self::new(corners.into_iter().min()?, corners.into_iter().max()?);
        (range.within(Self::ANY) == range).then_some(range)
    }

    pub fn within(self, other: Self) -> Self {
        Self::new(self.low.max(other.low), self.high.min(other.high))
    }

    fn of(op: Binary, a: Self, b: Self) -> Self {
        let shift = (b.low == b.high).then_some(b.low & 31);
        match (op, shift) {
            (Binary::And, _) if b.low >= 0 => Self::new(0, b.high),
            (Binary::Mod, _) if b.low > 0 => Self::new(0, b.high - 1),
            (Binary::ShiftSigned, Some(shift)) => Self::new(a.low >> shift, a.high >> shift),
            (Binary::ShiftRight, Some(shift @ 1..)) => Self::new(0, i64::from(u32::MAX >> shift)),
            (Binary::ShiftLeft, Some(shift)) => {
                Self::exact(Binary::Mul, a, Self::new(1 << shift, 1 << shift)).unwrap_or(Self::ANY)
            }
            // A checked sum that goes on has not overflowed, so it keeps what it can of its bounds.
            (Binary::Add, _) => Self::new(a.low + b.low, a.high + b.high).or_any(),
            _ => Self::exact(op, a, b).unwrap_or(Self::ANY),
        }
    }

    /// The ints among this range, or all of them if it has none, and so no path leads here.
    fn or_any(self) -> Self {
        Some(self.within(Self::ANY))
            .filter(|ints| ints.low <= ints.high)
            .unwrap_or(Self::ANY)
    }

    /// What is left of it where `test` holds between it and an int in `other`.
    fn passing(self, test: Test, other: Self) -> Self {
        let allowed = match test {
            Test::Lt => Self {
                high: other.high - 1,
                ..self
            },
            Test::Le => Self {
                high: other.high,
                ..self
            },
            Test::Gt => Self {
                low: other.low + 1,
                ..self
            },
            Test::Ge => Self {
                low: other.low,
                ..self
            },
            _ => self,
        };
        self.within(allowed).or_any()
    }
}

/// What is known at one place in the code.
struct Known {
    /// The top cells of the stack.
    stack: Vec<Range>,
    variables: Vec<(Place, Range)>,
    /// These hold throughout their loops.
    indices: Table<LocalId, Range>,
}

impl Known {
    fn cell(&self, depth: usize) -> Range {
        self.stack
            .iter()
            .nth_back(depth)
            .copied()
            .unwrap_or(Range::ANY)
    }

    fn variable(&self, place: Place) -> Range {
        match (self.variables.iter().rfind(|known| known.0 == place), place) {
            (Some(known), _) => known.1,
            (None, Place::Local(local)) => self.indices[local],
            (None, _) => Range::ANY,
        }
    }

    fn learn(&mut self, place: Place, range: Range) {
        if self.variables.len() < MOST_KNOWN {
            self.variables.push((place, range));
        }
    }
}

impl Optimiser<'_> {
    /// For each operation, the ranges of the cell below the top and of the top before it.
    pub(super) fn operand_ranges(&self, function: &Function) -> Vec<[Range; 2]> {
        let mut known = Known {
            stack: Vec::new(),
            variables: Vec::new(),
            indices: Table::filled(function.locals.len(), Range::ANY),
        };
        let mut ranges: Vec<[Range; 2]> = Vec::with_capacity(function.code.len());
        for (at, step) in function.code.iter().enumerate() {
            ranges.push([known.cell(1), known.cell(0)]);
            self.follow(step.op, &mut known);
            if let Some((place, test)) = test_passed(&function.code[..=at]) {
                let [variable, other] = ranges[at - 1];
                known.learn(place, variable.passing(test, other));
            }
        }
        ranges
    }

    fn follow(&self, op: Op, known: &mut Known) {
        let (a, b) = (known.cell(1), known.cell(0));
        let (takes, leaves) = self.module.effect(op);
        let result = match op {
            Op::Shuffle(shuffle) if takes <= known.stack.len() => {
                return shuffle.apply(&mut known.stack);
            }
            Op::Label(_) => return (known.stack, known.variables) = Default::default(),
            Op::Push(Constant::Int(int)) => Range::only(int),
            Op::Get(place, _) => known.variable(place),
            Op::Binary(op) => Range::of(op, a, b),
            Op::Fetch(array) | Op::PollElement(array)
                if self.module.variables[array].storage == Storage::Bytes =>
            {
                Range::new(0, 255)
            }
            Op::Load(Through {
                storage: Storage::Bytes,
                ..
            })
            | Op::Read(_, Width::Byte) => Range::new(0, 255),
            Op::Read(_, Width::Bits16) => Range::new(0, u16::MAX.into()),
            Op::Read(_, Width::Signed16) => Range::new(i16::MIN.into(), i16::MAX.into()),
            _ => Range::ANY,
        };
        known
            .stack
            .truncate(known.stack.len().saturating_sub(takes));
        known.stack.extend(std::iter::repeat_n(result, leaves));
        known
            .variables
            .retain(|&(place, _)| !self.disturbs(op, place));
        match op {
            Op::Set(place) => known.learn(place, b),
            Op::Do {
                index,
                way: Way::Up,
                ..
            } => known.indices[index] = Range::new(b.low, a.high - 1).or_any(),
            Op::Do { index, .. } => known.indices[index] = Range::new(a.low, b.high).or_any(),
            _ => {}
        }
    }
}

/// If `code` ends by comparing a variable with an atom and branching, that variable, and the
/// test that it has passed where the branch is not taken.
fn test_passed(code: &[Instruction]) -> Option<(Place, Test)> {
    match code.last_chunk()?.map(|step| step.op) {
        [
            Op::Get(place, _),
            Op::Get(..) | Op::Push(_),
            Op::Flag(test),
            Op::Branch { when, .. },
        ] => Some((place, if when { test.opposite() } else { test })),
        _ => None,
    }
}
