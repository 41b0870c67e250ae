//! Constructors that fold constants and drop what cannot change a value.

use std::collections::BTreeMap;

use super::{Choice, Graph, Id, Node, Op, mask};

impl Graph {
    pub fn binary(&mut self, op: Op, left: Id, right: Id) -> Id {
        let commutes = !matches!(op, Op::Sub | Op::Shl | Op::Shr | Op::Less);
        let (left, right) = match (self.value(left), self.value(right)) {
            (Some(a), Some(b)) => return self.constant(op.apply(a, b)),
            (Some(_), None) if commutes => (right, left),
            (None, None) if commutes && left > right => (right, left),
            _ => (left, right),
        };
        if let Some(simpler) = self
            .value(right)
            .and_then(|value| self.fold(op, left, value))
        {
            return simpler;
        }
        if left == right && matches!(op, Op::And | Op::Or) {
            return left;
        }
        let id = self.add(Node::Binary(op, left, right));
        if self.greatest(id) == 0 {
            self.constant(0)
        } else {
            id
        }
    }

    /// An operation whose right operand is a constant.
    pub fn with(&mut self, op: Op, left: Id, right: u64) -> Id {
        let right = self.constant(right);
        self.binary(op, left, right)
    }

    fn fold(&mut self, op: Op, left: Id, value: u64) -> Option<Id> {
        let bits = self.bounds[left.0].bits;
        Some(match op {
            Op::Add | Op::Sub | Op::Or | Op::Xor | Op::Shl | Op::Shr if value == 0 => left,
            Op::And if bits & !value == 0 => left,
            Op::Or if bits & !value == 0 => self.constant(value),
            Op::Equal if value & !bits != 0 => self.constant(0),
            Op::Equal if bits == 1 => self.with(Op::Xor, left, value ^ 1),
            Op::Less if self.greatest(left) < value => self.constant(1),
            Op::Less if value == 0 => self.constant(0),
            Op::And | Op::Or | Op::Xor => {
                let (inner, first) = self.as_with(op, left)?;
                self.with(op, inner, op.apply(first, value))
            }
            _ => return None,
        })
    }

    /// The operands of a node that is `op` with a constant.
    pub(super) fn as_with(&self, op: Op, id: Id) -> Option<(Id, u64)> {
        match self[id] {
            Node::Binary(found, left, right) if found == op => Some((left, self.value(right)?)),
            _ => None,
        }
    }

    /// The inverse of a single bit.
    pub fn not(&mut self, bit: Id) -> Id {
        self.with(Op::Xor, bit, 1)
    }

    /// Whether any bit is set.
    pub fn any(&mut self, value: Id) -> Id {
        let zero = self.with(Op::Equal, value, 0);
        self.not(zero)
    }

    pub fn parity(&mut self, value: Id) -> Id {
        match self.value(value) {
            Some(value) => self.constant(u64::from(value.count_ones() & 1)),
            None => self.add(Node::Parity(value)),
        }
    }

    /// Extends the sign of the low `width` bits.
    pub fn extend(&mut self, value: Id, width: u32) -> Id {
        if width == 64 || self.width(value) < width {
            return value;
        }
        match self[value] {
            Node::Constant(value) => self
                .constant(((value << (64 - width)).cast_signed() >> (64 - width)).cast_unsigned()),
            Node::Extend(_, inner) if inner <= width => value,
            _ => self.add(Node::Extend(value, width)),
        }
    }

    /// `width` bits from `offset` up. Of fields that were packed together, it takes only its own.
    pub fn slice(&mut self, value: Id, offset: u32, width: u32) -> Id {
        let wanted = mask(width).unbounded_shl(offset);
        if let Node::Binary(Op::Or, a, b) = self[value] {
            for (unwanted, other) in [(a, b), (b, a)] {
                if self.bounds[unwanted.0].bits & wanted == 0 {
                    return self.slice(other, offset, width);
                }
            }
        }
        if let Some((inner, count)) = self.as_with(Op::Shl, value)
            && count <= u64::from(offset)
            && offset + width <= 64
        {
            return self.slice(inner, offset - count as u32, width);
        }
        let shifted = self.with(Op::Shr, value, offset.into());
        self.with(Op::And, shifted, mask(width))
    }

    /// Packs values, each at its offset.
    pub fn pack(&mut self, fields: impl IntoIterator<Item = (Id, u32)>) -> Id {
        let zero = self.constant(0);
        fields.into_iter().fold(zero, |packed, (value, offset)| {
            let shifted = self.with(Op::Shl, value, offset.into());
            self.binary(Op::Or, packed, shifted)
        })
    }

    /// `then` if the condition is not zero.
    pub fn mux(&mut self, condition: Id, then: Id, otherwise: Id) -> Id {
        self.choice(condition, vec![(0, otherwise)], then)
    }

    /// A choice among cases with distinct labels. A chain of tests of one selector becomes one choice.
    pub fn choice(&mut self, selector: Id, mut cases: Vec<(u64, Id)>, default: Id) -> Id {
        if cases.iter().all(|case| case.1 == default) {
            return default;
        }
        cases.sort_unstable();
        let choice = Choice {
            selector,
            cases,
            default,
        };
        if let Some(label) = self.value(selector) {
            return choice.arm(label);
        }
        if self.greatest(selector) > 1 {
            return self.merge(choice);
        }
        let (zero, one) = (choice.arm(0), choice.arm(1));
        if let Some((inverse, 1)) = self.as_with(Op::Xor, selector) {
            return self.mux(inverse, zero, one);
        }
        match (
            self.value(zero),
            self.value(one),
            self.as_with(Op::Equal, selector),
        ) {
            (Some(0), Some(1), _) => selector,
            (Some(1), Some(0), _) => self.not(selector),
            (_, _, Some((tested, label))) => self.choice(tested, vec![(label, one)], zero),
            _ => {
                let [zero, one] =
                    [(zero, 0), (one, 1)].map(|(arm, label)| self.given(arm, selector, label));
                if zero == one {
                    return one;
                }
                self.add(Node::Choice(Choice {
                    selector,
                    cases: vec![(0, zero)],
                    default: one,
                }))
            }
        }
    }

    /// Takes in the arms that test the selector again, and drops the cases that equal the default.
    fn merge(
        &mut self,
        Choice {
            selector,
            cases,
            mut default,
        }: Choice,
    ) -> Id {
        let mut merged = BTreeMap::new();
        if let Node::Choice(inner) = &self[default]
            && inner.selector == selector
        {
            merged.extend(inner.cases.iter().copied());
            default = inner.default;
        }
        merged.extend(
            cases
                .into_iter()
                .map(|(label, arm)| (label, self.given(arm, selector, label))),
        );
        merged.retain(|&label, arm| *arm != default && label <= self.greatest(selector));
        if merged.is_empty() {
            return default;
        }
        let cases = merged.into_iter().collect();
        self.add(Node::Choice(Choice {
            selector,
            cases,
            default,
        }))
    }

    /// What `arm` comes to where `selector` is known to be `label`.
    fn given(&self, arm: Id, selector: Id, label: u64) -> Id {
        match &self[arm] {
            Node::Choice(inner) if inner.selector == selector => inner.arm(label),
            _ => arm,
        }
    }
}
