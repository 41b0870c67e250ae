//! Finds the indices in a loop that grow evenly from turn to turn, and that cannot overflow.

use hamblin_asm::Type;
use hamblin_isa::{Binary, Test};

use super::polynomial::Polynomial;
use super::shape::{Control, Shape};
use crate::constant::Constant;
use crate::ir::{Op, Place};
use crate::optimise::block::last_tree;
use crate::optimise::optimiser::Optimiser;
use crate::optimise::ranges::Range;
use crate::variable::VariableId;

/// A variable is *small* if it is not negative and has only so many bits. The product of two is an int.
pub(super) const SMALL_BITS: i32 = 15;
const SMALL: Range = Range::new(0, (1 << SMALL_BITS) - 1);

/// The most turns in one pass through a copy.
pub(super) const MOST_TURNS: i32 = 4;

/// What an index grows by as the loop's variable grows by one.
#[derive(Clone, Copy)]
pub(super) enum Stride {
    Number(i32),
    Variable(Place),
}

/// The index of one access, which is its family's value and a number.
pub(super) struct Index {
    /// Where the index's code starts in the body, and where it ends.
    pub start: usize,
    pub access: usize,
    /// The whole array, also if the access is through a window, unless it is known only as the program runs.
    pub array: Option<VariableId>,
    pub family: usize,
    pub offset: i32,
    /// The least that the family's value can be there.
    pub least: Option<i64>,
}

/// A loop's indices, and what must be tested before the loop for them to hold.
pub(super) struct Indices {
    pub all: Vec<Index>,
    /// The indices that differ only by a number are one family.
    pub families: Vec<(Polynomial, Stride)>,
    /// The bounds of the loop's bound, and of its variable's first value.
    pub bound: Range,
    pub first: Range,
    /// Whether the bound and the first value must be small, and which other variables.
    pub small_bound: bool,
    pub small_first: bool,
    pub small: Vec<Place>,
}

impl Indices {
    /// Those of `shape`, given the operands' `ranges` in its function. If it `assumes`, they hold
    /// for small variables.
    pub fn of(
        optimiser: &Optimiser,
        shape: &Shape,
        ranges: &[[Range; 2]],
        assumes: bool,
    ) -> Option<Self> {
        let [bound, first] = match shape.control {
            Control::Counted(_) => ranges[shape.start],
            Control::Tested(Op::Push(Constant::Int(bound))) => [Range::only(bound), Range::ANY],
            // Only a small bound is sure to be reached without an overflow.
            Control::Tested(_) if !assumes => return None,
            Control::Tested(_) => [Range::ANY; 2],
        };
        let about_small = Range::new(-SMALL.high, SMALL.high);
        let mut found = Self {
            all: Vec::new(),
            families: Vec::new(),
            bound,
            first,
            small_bound: assumes && bound.within(about_small) != bound,
            small_first: assumes && first.within(about_small) != first,
            small: Vec::new(),
        };
        let assumed = |range, is_small| if is_small { small(range) } else { Some(range) };
        let (bound, first) = (
            assumed(bound, found.small_bound)?,
            assumed(first, found.small_first)?,
        );
        let strict = i64::from(matches!(shape.test, Test::Lt | Test::Gt));
        let variable = match shape.step {
            1 => Range::new(first.low, bound.high - strict),
            // What is tested is the last value of the first pass.
            _ => Range::new(bound.low + strict, first.high + i64::from(MOST_TURNS)),
        };
        let variable = variable.within(Range::ANY);
        if variable.low > variable.high {
            return None;
        }
        for access in 0..shape.body.len() {
            let next = shape.body.get(access + 1).map(|step| step.op);
            let array = match (shape.body[access].op, next) {
                (Op::Fetch(array) | Op::Put(array), _) => {
                    let (whole, window) = optimiser.whole(array);
                    (Some(whole), window)
                }
                (Op::Get(..), Some(Op::Load(_) | Op::Store(_))) => (None, 0),
                _ => continue,
            };
            // What an operation pushes is the top cell before the next one.
            let range_at = |at: usize, place| match ranges[shape.body_start + at + 1][1] {
                _ if place == shape.variable => Some((variable, false)),
                _ if shape.writes(place) => None,
                known if assumes => small(known).map(|it| (it, it != known)),
                known => Some((known, false)),
            };
            found.add(shape, access, array, range_at);
        }
        Some(found)
    }

    /// Adds the index of the access at `access`, if it is such a one. `range_at` gives the bounds of
    /// a variable that is read, and whether they are only assumed.
    fn add(
        &mut self,
        shape: &Shape,
        access: usize,
        (array, window): (Option<VariableId>, i32),
        range_at: impl Fn(usize, Place) -> Option<(Range, bool)>,
    ) -> Option<()> {
        let start = last_tree(&shape.body[..access])?.start;
        let (mut stack, mut read) = (Vec::new(), Vec::new());
        for at in start..access {
            match shape.body[at].op {
                Op::Push(Constant::Int(int)) => {
                    stack.push((Polynomial::number(int), Range::only(int)))
                }
                Op::Get(place, Type::Int) => {
                    let (range, is_assumed) = range_at(at, place)?;
                    stack.push((Polynomial::variable(place), range));
                    read.push((place, range, is_assumed));
                }
                Op::Binary(op) => {
                    let (right, left) = (stack.pop()?, stack.pop()?);
                    stack.push(apply(op, left, right)?);
                }
                _ => return None,
            }
        }
        let (sum, offset) = stack.pop()?.0.split();
        let stride = match &sum.slope(shape.variable)?.0[..] {
            [] if sum.0.is_empty() => return None,
            [] => Stride::Number(0),
            [(times, factors)] => match (*times, &factors[..]) {
                (_, []) => Stride::Number(*times),
                (1, &[place]) => Stride::Variable(place),
                _ => return None,
            },
            _ => return None,
        };
        let range_of = |place| {
            read.iter()
                .find(|it| it.0 == place)
                .map_or(Range::ANY, |it| it.1)
        };
        let least = sum.range(range_of).map(|range| range.low);
        for &(place, _, is_assumed) in &read {
            if is_assumed && !self.small.contains(&place) {
                self.small.push(place);
            }
        }
        let family = self.families.iter().position(|it| it.0.equals(&sum));
        let family = family.unwrap_or_else(|| {
            self.families.push((sum, stride));
            self.families.len() - 1
        });
        self.all.push(Index {
            start,
            access,
            array,
            family,
            offset: offset.wrapping_add(window),
            least,
        });
        Some(())
    }
}

/// The small ints of `range`, if it has any.
fn small(range: Range) -> Option<Range> {
    Some(range.within(SMALL)).filter(|it| it.low <= it.high)
}

/// The result of `op` and its bounds, unless it may overflow.
fn apply(
    op: Binary,
    left: (Polynomial, Range),
    right: (Polynomial, Range),
) -> Option<(Polynomial, Range)> {
    let (op, right) = match (op, right.1) {
        (
            Binary::ShiftLeft,
            Range {
                low: places @ 0..31,
                high,
            },
        ) if places == high => {
            let factor = 1 << places;
            (
                Binary::Mul,
                (Polynomial::number(factor), Range::only(factor)),
            )
        }
        _ => (op, right),
    };
    let range = Range::exact(op, left.1, right.1)?;
    Some((Polynomial::apply(op, left.0, right.0)?, range))
}
