//! What an expression means: under Verilog's rules, provided that Rust's give the same.

mod rust;
mod term;
mod verilog;

use std::collections::HashMap;

use rust_hdl::prelude::ast::{VerilogExpression, VerilogOp, VerilogOpUnary};

use crate::graph::{Graph, Id, Node, Op, mask};
pub use term::Scope;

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

/// The value of an expression in terms of wires, or why it is refused.
pub fn of(
    graph: &mut Graph,
    scope: &Scope,
    expression: &VerilogExpression,
    context: Context,
) -> Result<Id, String> {
    let term = scope.resolve(graph, expression)?;
    let in_rust = rust::value(graph, &term, context)?;
    let in_verilog = verilog::value(graph, &term, context);
    if in_rust == in_verilog {
        return Ok(in_verilog);
    }
    let difference = match example(graph, scope, in_rust, in_verilog) {
        Some(example) => format!("Rust and Verilog disagree: {example}"),
        None => "Rust and Verilog compute this at other widths, and may disagree".to_owned(),
    };
    let hint = if verilog::regroups(&term) {
        "Verilog compares before `&`, `^` and `|`: add brackets"
    } else {
        "Verilog computes a whole expression at its greatest width (32 bits with a literal), and \
         unsigned if any part is: give the inner operation a `Local` of its own"
    };
    Err(format!("{difference}. {hint}"))
}

/// Looks among the wires' edge values for some on which the two meanings differ.
fn example(graph: &mut Graph, scope: &Scope, in_rust: Id, in_verilog: Id) -> Option<String> {
    const TRIALS: u64 = 500;
    let mut wires = [graph.wires(in_rust), graph.wires(in_verilog)].concat();
    wires.sort_unstable();
    wires.dedup();
    let mut random = 1_u64;
    for _ in 0..TRIALS {
        let (mut values, mut given) = (HashMap::new(), String::new());
        for &wire in &wires {
            random = random.wrapping_mul(0x5851_f42d_4c95_7f2d).wrapping_add(1);
            let width = scope.design.wires[wire].width;
            let edges = [u64::MAX, 0, 1, 2, 1 << (width - 1), random.rotate_left(24)];
            let value = edges[(random >> 40) as usize % edges.len()] & mask(width);
            values.insert(graph.add(Node::Wire { wire, width }), graph.constant(value));
            given += &format!("with `{}` = {value:#x}, ", scope.design.wire_path(wire));
        }
        let [a, b] = [in_rust, in_verilog].map(|meaning| graph.substitute(meaning, &mut values));
        let (a, b) = (graph.value(a)?, graph.value(b)?);
        if a != b {
            return Some(format!("{given}Rust gives {a:#x} and Verilog {b:#x}"));
        }
    }
    None
}

/// The graph's operation for an operator that is not a comparison.
fn operation(op: &VerilogOp) -> Option<Op> {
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
fn compare(graph: &mut Graph, op: &VerilogOp, operands: [Id; 2], width: u32, signed: bool) -> Id {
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
fn unary(graph: &mut Graph, op: &VerilogOpUnary, value: Id, width: u32) -> Id {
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
fn reduces(op: &VerilogOpUnary) -> bool {
    !matches!(op, VerilogOpUnary::Not | VerilogOpUnary::Neg)
}

/// `width` bits of `value`, from `offset` up.
fn select(graph: &mut Graph, value: Id, offset: Id, width: u32) -> Id {
    if let Some(offset) = graph.value(offset) {
        return graph.slice(value, offset.min(64) as u32, width);
    }
    let shifted = graph.binary(Op::Shr, value, offset);
    graph.low(shifted, width)
}
