//! Verilog's rules (IEEE 1364-2005, 5.4 and 5.5): an expression's greatest width and its common
//! sign are found first, and are then handed down to its operands.

use rust_hdl::prelude::ast::{VerilogOp, VerilogOpUnary};

use super::operators::{Context, compare, operation, reduces, select, unary};
use super::term::{Leaf, Term};
use crate::graph::{Graph, Id, Op};

#[derive(Clone, Copy)]
struct Shape {
    width: u32,
    signed: bool,
}

impl Shape {
    const BIT: Self = Self::unsigned(1);

    const fn unsigned(width: u32) -> Self {
        Self {
            width,
            signed: false,
        }
    }

    fn with(self, other: Self) -> Self {
        Self {
            width: self.width.max(other.width),
            signed: self.signed && other.signed,
        }
    }
}

/// The value of the Verilog that rust-hdl prints for a term.
pub fn value(graph: &mut Graph, term: &Term, context: Context) -> Id {
    let term = reparse(graph, term);
    let own = shape(&term);
    let (least, kept) = match context {
        Context::Assigned(width) => (width, width),
        Context::Matched => (32, own.width.max(32)),
        Context::Condition => return truth(graph, &term),
    };
    let value = evaluate(
        graph,
        &term,
        own.with(Shape {
            width: least,
            signed: true,
        }),
    );
    graph.low(value, kept)
}

/// Whether Verilog groups some operators of a term otherwise than Rust.
pub fn regroups(term: &Term) -> bool {
    match term {
        Term::Bracket(inner) | Term::Cast(inner, _) | Term::Unary(_, inner) => regroups(inner),
        Term::Binary(left, op, right) => [left, right]
            .into_iter()
            .any(|side| root_precedence(side) < precedence(op) || regroups(side)),
        _ => false,
    }
}

fn precedence(op: &VerilogOp) -> u8 {
    match op {
        VerilogOp::LogicalOr => 0,
        VerilogOp::LogicalAnd => 1,
        VerilogOp::BitOr => 2,
        VerilogOp::BitXor => 3,
        VerilogOp::BitAnd => 4,
        VerilogOp::Eq | VerilogOp::Ne => 5,
        VerilogOp::Lt | VerilogOp::Le | VerilogOp::Gt | VerilogOp::Ge => 6,
        VerilogOp::Shl | VerilogOp::Shr => 7,
        VerilogOp::Add | VerilogOp::Sub => 8,
        VerilogOp::Mul => 9,
    }
}

/// How tightly a term holds together: as its outermost operator does, if that is binary.
fn root_precedence(term: &Term) -> u8 {
    match term {
        Term::Binary(_, op, _) => precedence(op),
        _ => u8::MAX,
    }
}

/// The term as Verilog reads its printed form.
fn reparse(graph: &mut Graph, term: &Term) -> Term {
    let mut inner = |term: &Term| Box::new(reparse(graph, term));
    match term {
        Term::Leaf(_) => term.clone(),
        Term::Bracket(term) => Term::Bracket(inner(term)),
        Term::Cast(term, width) => Term::Cast(inner(term), *width),
        Term::Signed(term) => Term::Signed(inner(term)),
        Term::Unsigned(term) => Term::Unsigned(inner(term)),
        Term::Unary(op, term) => Term::Unary(op.clone(), inner(term)),
        Term::Slice { of, offset, width } => Term::Slice {
            of: *of,
            offset: inner(offset),
            width: *width,
        },
        Term::Binary(left, op, right) => concatenate(*inner(left), op.clone(), *inner(right)),
        // Printed as `(of & ~(1 << (index)) | ((bit) << (index)))`.
        Term::Replace { of, index, bit } => {
            let (of, index, bit) = (inner(of), inner(index), inner(bit));
            let one = Term::Leaf(Leaf {
                value: graph.constant(1),
                width: 32,
                signed: true,
                typed: None,
            });
            let shifted = |bit| Box::new(Term::Binary(bit, VerilogOp::Shl, index.clone()));
            let others = Box::new(Term::Unary(VerilogOpUnary::Not, shifted(Box::new(one))));
            let cleared = Box::new(Term::Binary(of, VerilogOp::BitAnd, others));
            Term::Bracket(Box::new(Term::Binary(
                cleared,
                VerilogOp::BitOr,
                shifted(bit),
            )))
        }
    }
}

/// Parses the text `left op right`: the last of its loosest operators is the root.
fn concatenate(left: Term, op: VerilogOp, right: Term) -> Term {
    let here = precedence(&op);
    let (on_left, on_right) = (root_precedence(&left), root_precedence(&right));
    match (left, right) {
        (left, Term::Binary(a, root, b)) if on_right <= here.min(on_left) => {
            Term::Binary(Box::new(concatenate(left, op, *a)), root, b)
        }
        (Term::Binary(a, root, b), right) if on_left < here => {
            Term::Binary(a, root, Box::new(concatenate(*b, op, right)))
        }
        (left, right) => Term::Binary(Box::new(left), op, Box::new(right)),
    }
}

/// Whether `~` stands before a reduction, with which it makes one operator, such as `~|`.
fn is_reduction(term: &Term) -> bool {
    matches!(term, Term::Unary(op, inner) if reduces(op) || matches!(**inner, Term::Unary(..)))
}

fn is_logical(op: &VerilogOp) -> bool {
    matches!(op, VerilogOp::LogicalAnd | VerilogOp::LogicalOr)
}

/// The width and sign that a term has on its own.
fn shape(term: &Term) -> Shape {
    match term {
        Term::Leaf(leaf) => Shape {
            width: leaf.width,
            signed: leaf.signed,
        },
        Term::Unary(..) if is_reduction(term) => Shape::BIT,
        Term::Bracket(inner) | Term::Unary(_, inner) | Term::Replace { of: inner, .. } => {
            shape(inner)
        }
        Term::Cast(inner, width) => shape(inner).with(Shape::unsigned(*width)),
        Term::Signed(inner) => Shape {
            signed: true,
            ..shape(inner)
        },
        Term::Unsigned(inner) => Shape::unsigned(shape(inner).width),
        Term::Slice { width, .. } => Shape::unsigned(*width),
        Term::Binary(left, op, right) => match operation(op) {
            Some(Op::Shl | Op::Shr) => shape(left),
            Some(_) if !is_logical(op) => shape(left).with(shape(right)),
            _ => Shape::BIT,
        },
    }
}

/// The value of a term whose width no context changes.
fn alone(graph: &mut Graph, term: &Term) -> Id {
    let own = shape(term);
    let value = evaluate(graph, term, own);
    graph.low(value, own.width)
}

fn truth(graph: &mut Graph, term: &Term) -> Id {
    let value = alone(graph, term);
    graph.any(value)
}

/// The value of a term in a context. Its bits above the context's width mean nothing.
fn evaluate(graph: &mut Graph, term: &Term, context: Shape) -> Id {
    let widen = |graph: &mut Graph, value| {
        if context.signed {
            graph.low_signed(value, shape(term).width)
        } else {
            value
        }
    };
    match term {
        Term::Leaf(leaf) => widen(graph, leaf.value),
        Term::Bracket(inner) | Term::Replace { of: inner, .. } => evaluate(graph, inner, context),
        Term::Cast(inner, width) => {
            let value = evaluate(graph, inner, context);
            graph.low(value, *width)
        }
        Term::Signed(inner) | Term::Unsigned(inner) => {
            let value = alone(graph, inner);
            widen(graph, value)
        }
        Term::Unary(op, inner) if is_reduction(term) => {
            let value = alone(graph, inner);
            let bit = unary(graph, op, value, shape(inner).width);
            graph.low(bit, 1)
        }
        Term::Unary(op, inner) => {
            let value = evaluate(graph, inner, context);
            unary(graph, op, value, context.width)
        }
        Term::Slice { of, offset, width } => {
            let offset = alone(graph, offset);
            select(graph, of.value, offset, *width)
        }
        Term::Binary(left, op, right) => binary(graph, [left, right], op, context),
    }
}

fn binary(graph: &mut Graph, sides: [&Term; 2], op: &VerilogOp, context: Shape) -> Id {
    let Some(operation) = operation(op) else {
        let common = shape(sides[0]).with(shape(sides[1]));
        let operands = sides.map(|side| evaluate(graph, side, common));
        return compare(graph, op, operands, common.width, common.signed);
    };
    let [left, right] = match operation {
        Op::Shl | Op::Shr => {
            let value = evaluate(graph, sides[0], context);
            [graph.low(value, context.width), alone(graph, sides[1])]
        }
        _ if is_logical(op) => sides.map(|side| truth(graph, side)),
        _ => sides.map(|side| evaluate(graph, side, context)),
    };
    graph.binary(operation, left, right)
}
