//! The values that a node can have.

use crate::graph::{Op, bit_length, mask};

/// Beyond this many values, only the bits that they have in common are kept.
const MOST_LISTED: usize = 256;

/// Some words, of which there is at least one.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Values {
    /// The bits that are set in all of them.
    pub ones: u64,
    /// The bits in which they can differ.
    pub unknown: u64,
    /// All of them in order, if they are few.
    listed: Option<Vec<u64>>,
}

impl Values {
    /// Exactly these. None at all means that the value never matters, so it may as well be 0.
    pub fn of(values: impl IntoIterator<Item = u64>) -> Self {
        let mut all = Vec::from_iter(values);
        all.sort_unstable();
        all.dedup();
        all.resize(all.len().max(1), 0);
        let unknown = all.iter().fold(0, |bits, it| bits | it ^ all[0]);
        Self {
            ones: all[0] & !unknown,
            unknown,
            listed: Some(all).filter(|it| it.len() <= MOST_LISTED),
        }
    }

    /// Those that have `ones` set, and any of the `unknown` bits.
    pub fn pattern(ones: u64, unknown: u64) -> Self {
        Self {
            ones: ones & !unknown,
            unknown,
            listed: None,
        }
    }

    /// The bits that can be set. No value is greater.
    pub fn bits(&self) -> u64 {
        self.ones | self.unknown
    }

    pub fn has(&self, value: u64) -> bool {
        match &self.listed {
            Some(all) => all.binary_search(&value).is_ok(),
            None => value & !self.unknown == self.ones,
        }
    }

    /// How many there are, or more than a `u32` holds.
    pub fn count(&self) -> u64 {
        let patterns = 1 << self.unknown.count_ones().min(32);
        self.listed.as_ref().map_or(patterns, |it| it.len() as u64)
    }

    /// Each of them, which the caller knows to be few enough.
    pub fn all(&self) -> Vec<u64> {
        let next =
            |bits: &u64| Some(bits.wrapping_sub(self.unknown) & self.unknown).filter(|&it| it != 0);
        let patterns = std::iter::successors(Some(0), next).map(|bits| bits | self.ones);
        self.listed.clone().unwrap_or_else(|| patterns.collect())
    }

    /// These and the `other`s.
    pub fn join(&self, other: &Self) -> Self {
        match (&self.listed, &other.listed) {
            (Some(these), Some(those)) => Self::of(these.iter().chain(those).copied()),
            _ => Self::pattern(
                self.ones,
                self.unknown | other.unknown | self.ones ^ other.ones,
            ),
        }
    }

    /// What `op` can make of one of these and one of `right`.
    pub fn binary(&self, op: Op, right: &Self) -> Self {
        let (a, b) = (self, right);
        if a.count().saturating_mul(b.count()) <= MOST_LISTED as u64 {
            let rights = b.all();
            let results = |left| rights.iter().map(move |&right| op.apply(left, right));
            return Self::of(a.all().into_iter().flat_map(results));
        }
        let (least, either) = (op.apply(a.ones, b.ones), a.unknown | b.unknown);
        match op {
            Op::And | Op::Or => Self::pattern(least, op.apply(a.bits(), b.bits()) ^ least),
            Op::Xor => Self::pattern(least, either),
            // A carry is known where the extremes agree on it.
            Op::Add => Self::pattern(least, either | least ^ a.bits().wrapping_add(b.bits())),
            Op::Sub => Self::pattern(
                least,
                either | a.bits().wrapping_sub(b.ones) ^ a.ones.wrapping_sub(b.bits()),
            ),
            Op::Mul => Self::pattern(0, mask(bit_length(a.bits().saturating_mul(b.bits())))),
            Op::Shl | Op::Shr => {
                let counts = (0..=64).filter(|&count| b.has(count) || count == 64 && b.bits() > 64);
                let shifted =
                    |count| Self::pattern(op.apply(a.ones, count), op.apply(a.unknown, count));
                Self::any_of(counts.map(shifted))
            }
            Op::Equal if (a.ones ^ b.ones) & !either != 0 => Self::of([0]),
            Op::Less if a.bits() < b.ones => Self::of([1]),
            Op::Less if a.ones >= b.bits() => Self::of([0]),
            Op::Equal | Op::Less => Self::of([0, 1]),
        }
    }

    /// All that any of `parts` has.
    pub fn any_of(parts: impl Iterator<Item = Self>) -> Self {
        parts
            .reduce(|all, it| all.join(&it))
            .unwrap_or(Self::of([]))
    }

    /// Their low `width` bits.
    pub fn low(&self, width: u32) -> Self {
        self.binary(Op::And, &Self::of([mask(width)]))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_result_is_among_those_of_its_operation() {
        let mut seed = 1_u64;
        let mut random = |bits: u32| {
            seed = seed.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
            seed >> (64 - bits)
        };
        for round in 0..4000 {
            let ops = [
                Op::Add,
                Op::Sub,
                Op::Mul,
                Op::And,
                Op::Or,
                Op::Xor,
                Op::Shl,
                Op::Shr,
                Op::Equal,
                Op::Less,
            ];
            let (op, bits) = (ops[round % 10], [7, 12, 20, 64][round / 10 % 4]);
            let [a, b] =
                [bits, [3, 7, bits][round % 3]].map(|it| Values::pattern(random(it), random(it)));
            let results = a.binary(op, &b);
            for _ in 0..50 {
                let [x, y] = [&a, &b].map(|it| it.ones | random(64) & it.unknown);
                assert!(
                    results.has(op.apply(x, y)),
                    "{op:?} of {x} in {a:?} and {y} in {b:?}"
                );
            }
        }
    }
}
