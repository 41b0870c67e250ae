//! Truncation to a normal form.
//!
//! The low bits of a sum, a product, a left shift or a bitwise operation depend only on the low
//! bits of its operands. With every mask that this makes needless taken out, two expressions that
//! differ only in harmless widths become the same node.

use super::{Graph, Id, Node, Op, mask};

impl Graph {
    /// The low `width` bits of a value, in normal form.
    pub fn low(&mut self, value: Id, width: u32) -> Id {
        let width = width.min(self.width(value));
        let stripped = self.strip(value, width);
        self.with(Op::And, stripped, mask(width))
    }

    /// The low `width` bits of a value with their sign extended, in normal form.
    pub fn low_signed(&mut self, value: Id, width: u32) -> Id {
        let stripped = self.strip(value, width);
        self.extend(stripped, width)
    }

    /// A node in normal form that agrees with `value` in the low `width` bits.
    fn strip(&mut self, value: Id, width: u32) -> Id {
        if self.width(value) < width {
            return self.low(value, width);
        }
        if let Some(&known) = self.stripped.get(&(value, width)) {
            return known;
        }
        let mut stripped = self.strip_operands(value, width);
        if self.width(stripped) < width {
            stripped = self.low(stripped, width);
        }
        self.stripped.insert((value, width), stripped);
        stripped
    }

    fn strip_operands(&mut self, value: Id, width: u32) -> Id {
        if let Some((inner, kept)) = self.as_with(Op::And, value)
            && !kept & mask(width) == 0
        {
            return self.strip(inner, width);
        }
        match self[value] {
            Node::Constant(value) => self.constant(value & mask(width)),
            Node::Extend(inner, from) if from >= width => self.strip(inner, width),
            Node::Binary(Op::Shl, left, count) => {
                let left = self.strip(left, width);
                self.binary(Op::Shl, left, count)
            }
            Node::Binary(
                op @ (Op::Add | Op::Sub | Op::Mul | Op::And | Op::Or | Op::Xor),
                left,
                right,
            ) => {
                let (left, right) = (self.strip(left, width), self.strip(right, width));
                self.binary(op, left, right)
            }
            _ => value,
        }
    }
}
