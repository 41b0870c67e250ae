//! The operators that mean the same in both languages.

use rust_hdl::prelude::ast::{VerilogOp, VerilogOpUnary};

use crate::graph::{Graph, Id, Op, mask};

/// What an expression is for, which in Verilog decides its width.
#[derive(Clone, Copy)]
pub enum Context {
    /// It is assigned to this many bits.
    Assigned(u32),
    /// It is the condition of an `if`.
    Condition,
    /// It is compared with the labels of a `match`, which are 32 bits wide.
    Matched,
}

/// The graph's operation for an operator that is not a comparison.
pub fn operation(op: &VerilogOp) -> Option<Op> {
    Some(match op {
        VerilogOp::Add => Op::Add,
        VerilogOp::Sub => Op::Sub,
        VerilogOp::Mul => Op::Mul,
        VerilogOp::BitAnd | VerilogOp::LogicalAnd => Op::And,
        VerilogOp::BitOr | VerilogOp::LogicalOr => Op::Or,
        VerilogOp::BitXor => Op::Xor,
        VerilogOp::Shl => Op::Shl,
        VerilogOp::Shr => Op::Shr,
        _ => return None,
    })
}

/// Compares the low `width` bits of two values.
pub fn compare(
    graph: &mut Graph,
    op: &VerilogOp,
    operands: [Id; 2],
    width: u32,
    signed: bool,
) -> Id {
    let ordered = !matches!(op, VerilogOp::Eq | VerilogOp::Ne);
    let [left, right] = operands.map(|operand| {
        if signed && ordered {
            let extended = graph.low_signed(operand, width);
            graph.with(Op::Xor, extended, 1 << 63)
        } else {
            graph.low(operand, width)
        }
    });
    let test = match op {
        VerilogOp::Lt | VerilogOp::Ge => graph.binary(Op::Less, left, right),
        VerilogOp::Gt | VerilogOp::Le => graph.binary(Op::Less, right, left),
        _ => graph.binary(Op::Equal, left, right),
    };
    match op {
        VerilogOp::Ne | VerilogOp::Ge | VerilogOp::Le => graph.not(test),
        _ => test,
    }
}

/// Applies a unary operator to the low `width` bits of a value.
pub fn unary(graph: &mut Graph, op: &VerilogOpUnary, value: Id, width: u32) -> Id {
    let (zero, low) = (graph.constant(0), graph.low(value, width));
    match op {
        VerilogOpUnary::Not => graph.with(Op::Xor, value, u64::MAX),
        VerilogOpUnary::Neg => graph.binary(Op::Sub, zero, value),
        VerilogOpUnary::All => graph.with(Op::Equal, low, mask(width)),
        VerilogOpUnary::Any => graph.any(low),
        VerilogOpUnary::Xor => graph.parity(low),
    }
}

/// Whether an operator gives one bit from many.
pub fn reduces(op: &VerilogOpUnary) -> bool {
    !matches!(op, VerilogOpUnary::Not | VerilogOpUnary::Neg)
}

/// `width` bits of `value`, from `offset` up.
pub fn select(graph: &mut Graph, value: Id, offset: Id, width: u32) -> Id {
    if let Some(offset) = graph.value(offset) {
        return graph.slice(value, offset.min(64) as u32, width);
    }
    let shifted = graph.binary(Op::Shr, value, offset);
    graph.low(shifted, width)
}
