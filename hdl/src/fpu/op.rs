//! The operations of the floating-point unit.

use rust_hdl::prelude::*;

/// What the unit computes. A binary operation is `a op b`; a unary one takes `b`.
#[derive(Copy, Clone, Debug, PartialEq, LogicState)]
pub enum FpuOp {
    /// `a + b`.
    Add,
    /// `a - b`.
    Sub,
    /// `a × b`.
    Mul,
    /// `a / b`.
    Div,
    /// The square root of `b`.
    Sqrt,
    /// The lower operand. A NaN loses to a number, and -0 is below +0.
    Min,
    /// The higher operand, by the same rules.
    Max,
    /// -1 if `a = b`, else 0.
    Eq,
    /// -1 if `a < b`, else 0.
    Lt,
    /// -1 if `a ≤ b`, else 0.
    Le,
    /// The real nearest to the int `b`.
    FromInt,
    /// `b` as an int, rounded towards zero.
    Trunc,
    /// `b` as an int, rounded down.
    Floor,
    /// `b` as an int, rounded up.
    Ceil,
    /// The int nearest to `b`, with halves away from zero.
    Round,
}

/// Sorts the operations into the groups that take the same way through the unit.
#[derive(LogicBlock, Default)]
pub struct Group {
    pub op: Signal<In, FpuOp>,
    /// Add or subtract.
    pub sums: Signal<Out, Bit>,
    /// Minimum or maximum.
    pub picks: Signal<Out, Bit>,
    /// Divide or square root.
    pub iterates: Signal<Out, Bit>,
    /// A comparison.
    pub compares: Signal<Out, Bit>,
    /// A conversion to an int.
    pub to_int: Signal<Out, Bit>,
}

impl Logic for Group {
    #[hdl_gen]
    fn update(&mut self) {
        self.sums.next = (self.op.val() == FpuOp::Add) | (self.op.val() == FpuOp::Sub);
        self.picks.next = (self.op.val() == FpuOp::Min) | (self.op.val() == FpuOp::Max);
        self.iterates.next = (self.op.val() == FpuOp::Div) | (self.op.val() == FpuOp::Sqrt);
        self.compares.next = (self.op.val() == FpuOp::Eq)
            | (self.op.val() == FpuOp::Lt)
            | (self.op.val() == FpuOp::Le);
        self.to_int.next = (self.op.val() == FpuOp::Trunc)
            | (self.op.val() == FpuOp::Floor)
            | (self.op.val() == FpuOp::Ceil)
            | (self.op.val() == FpuOp::Round);
    }
}
