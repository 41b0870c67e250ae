//! Sums of products of variables, which is what most indices are.

use hamblin_isa::Binary;

use crate::ir::Place;
use crate::optimise::ranges::Range;

/// The most factors and terms that are followed.
const LARGEST: usize = 4;

/// A number times some variables.
pub(super) type Term = (i32, Vec<Place>);

/// A sum of terms, each with other variables, and none of them zero. Its numbers wrap.
#[derive(Clone, Debug, Default)]
pub(super) struct Polynomial(pub Vec<Term>);

fn same_factors(one: &[Place], other: &[Place]) -> bool {
    let count = |all: &[Place], place| all.iter().filter(|&it| it == place).count();
    one.len() == other.len() && one.iter().all(|it| count(one, it) == count(other, it))
}

impl Polynomial {
    pub fn number(number: i32) -> Self {
        Self::sum([(number, Vec::new())])
    }

    pub fn variable(place: Place) -> Self {
        Self::sum([(1, vec![place])])
    }

    fn sum(terms: impl IntoIterator<Item = Term>) -> Self {
        let mut sum: Vec<Term> = Vec::new();
        for (times, factors) in terms {
            match sum.iter_mut().find(|it| same_factors(&it.1, &factors)) {
                Some(like) => like.0 = like.0.wrapping_add(times),
                None => sum.push((times, factors)),
            }
        }
        sum.retain(|term| term.0 != 0);
        Self(sum)
    }

    /// The sum, difference or product of two, unless that is too large.
    pub fn apply(op: Binary, left: Self, right: Self) -> Option<Self> {
        let times = |one: &Term, other: &Term| {
            (one.0.wrapping_mul(other.0), [&one.1[..], &other.1].concat())
        };
        let negated = |term: Term| (term.0.wrapping_neg(), term.1);
        let (left, right) = (left.0.into_iter(), right.0);
        let result = match op {
            Binary::Add | Binary::AddWrap => Self::sum(left.chain(right)),
            Binary::Sub | Binary::SubWrap => Self::sum(left.chain(right.into_iter().map(negated))),
            Binary::Mul | Binary::MulWrap => {
                Self::sum(left.flat_map(|one| right.iter().map(move |other| times(&one, other))))
            }
            _ => return None,
        };
        let is_small = result.0.iter().all(|term| term.1.len() <= LARGEST);
        (is_small && result.0.len() <= LARGEST).then_some(result)
    }

    pub fn equals(&self, other: &Self) -> bool {
        let has = |term: &Term| {
            let mut terms = other.0.iter();
            terms.any(|it| it.0 == term.0 && same_factors(&it.1, &term.1))
        };
        self.0.len() == other.0.len() && self.0.iter().all(has)
    }

    /// The terms that have variables, and the one that has none.
    pub fn split(mut self) -> (Self, i32) {
        let at = self.0.iter().position(|term| term.1.is_empty());
        let number = at.map_or(0, |at| self.0.remove(at).0);
        (self, number)
    }

    /// What it grows by as `place` grows by one, if that is always the same.
    pub fn slope(&self, place: Place) -> Option<Self> {
        let mut terms = Vec::new();
        for (times, factors) in &self.0 {
            let others = Vec::from_iter(factors.iter().copied().filter(|&it| it != place));
            match factors.len() - others.len() {
                0 => {}
                1 => terms.push((*times, others)),
                _ => return None,
            }
        }
        Some(Self(terms))
    }

    /// Its bounds, given those of its variables, unless it may wrap.
    pub fn range(&self, of: impl Fn(Place) -> Range) -> Option<Range> {
        self.0
            .iter()
            .try_fold(Range::only(0), |sum, (times, factors)| {
                let mut factors = factors.iter().map(|&place| of(place));
                let product = |one, other| Range::exact(Binary::Mul, one, other);
                Range::exact(
                    Binary::Add,
                    sum,
                    factors.try_fold(Range::only(*times), product)?,
                )
            })
    }
}
