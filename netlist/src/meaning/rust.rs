//! Rust's rules: every operation wraps at the width of its own type.

use rust_hdl::prelude::ast::{VerilogOp, VerilogOpUnary};

use super::operators::{Context, compare, operation, reduces, select, unary};
use super::term::Term;
use crate::graph::{Graph, Id, Op, mask};

/// A value with its type. The bits of `bits` above the width mean nothing.
#[derive(Clone, Copy)]
struct Typed {
    bits: Id,
    /// Nothing where the tree does not show it: for a number, and after `signed_bit_cast`.
    width: Option<u32>,
    signed: bool,
}

impl Typed {
    fn unsigned(bits: Id, width: u32) -> Self {
        Self {
            bits,
            width: Some(width),
            signed: false,
        }
    }

    /// The value as a whole word.
    fn word(self, graph: &mut Graph) -> Id {
        match (self.width, self.signed) {
            (Some(width), true) => graph.low_signed(self.bits, width),
            (Some(width), false) => graph.low(self.bits, width),
            (None, _) => self.bits,
        }
    }

    /// Checks that a number fits the type that it is about to take.
    fn fits(self, graph: &Graph, width: Option<u32>) -> Result<(), String> {
        match (self.width, graph.value(self.bits), width) {
            (None, Some(number), Some(width))
                if number > mask(width) && number.cast_signed() > 0 =>
            {
                Err(format!(
                    "{number} does not fit in {width} bits: Rust panics, and the Verilog does not"
                ))
            }
            _ => Ok(()),
        }
    }
}

/// The value of a term in Rust.
pub fn value(graph: &mut Graph, term: &Term, context: Context) -> Result<Id, String> {
    let value = evaluate(graph, term)?;
    let width = match context {
        Context::Assigned(width) => width,
        Context::Condition => 1,
        Context::Matched => value.width.unwrap_or(64),
    };
    value.fits(graph, Some(width))?;
    let word = value.word(graph);
    Ok(graph.low(word, width))
}

fn word(graph: &mut Graph, term: &Term) -> Result<Id, String> {
    Ok(evaluate(graph, term)?.word(graph))
}

fn evaluate(graph: &mut Graph, term: &Term) -> Result<Typed, String> {
    Ok(match term {
        Term::Leaf(leaf) => Typed {
            bits: leaf.value,
            width: leaf.typed,
            signed: leaf.signed && leaf.typed.is_some(),
        },
        Term::Bracket(inner) => evaluate(graph, inner)?,
        Term::Cast(inner, width) => {
            let inner = evaluate(graph, inner)?;
            inner.fits(graph, Some(*width))?;
            Typed::unsigned(inner.word(graph), *width)
        }
        Term::Signed(inner) => match evaluate(graph, inner)? {
            resized if resized.signed => Typed {
                bits: resized.word(graph),
                width: None,
                signed: true,
            },
            unsigned => Typed {
                signed: true,
                ..unsigned
            },
        },
        Term::Unsigned(inner) => Typed {
            signed: false,
            ..evaluate(graph, inner)?
        },
        Term::Unary(op, inner) => {
            let inner = evaluate(graph, inner)?;
            let bits = unary(graph, op, inner.bits, inner.width.unwrap_or(64));
            if reduces(op) {
                Typed::unsigned(bits, 1)
            } else {
                Typed { bits, ..inner }
            }
        }
        Term::Binary(left, op, right) => {
            let (left, right) = (evaluate(graph, left)?, evaluate(graph, right)?);
            binary(graph, left, op, right)?
        }
        Term::Slice { of, offset, width } => {
            let offset = word(graph, offset)?;
            within(graph, offset, *width, of.typed)?;
            Typed::unsigned(select(graph, of.value, offset, *width), *width)
        }
        Term::Replace { of, index, bit } => {
            let (of, index, bit) = (evaluate(graph, of)?, word(graph, index)?, word(graph, bit)?);
            within(graph, index, 1, of.width)?;
            let one = graph.constant(1);
            let [place, bit] = [one, bit].map(|bit| graph.binary(Op::Shl, bit, index));
            let others = unary(graph, &VerilogOpUnary::Not, place, 64);
            let cleared = graph.binary(Op::And, of.bits, others);
            Typed {
                bits: graph.binary(Op::Or, cleared, bit),
                ..of
            }
        }
    })
}

fn binary(graph: &mut Graph, left: Typed, op: &VerilogOp, right: Typed) -> Result<Typed, String> {
    let (width, signed) = (left.width.or(right.width), left.signed || right.signed);
    let operation = operation(op);
    if let Some(op @ (Op::Shl | Op::Shr | Op::Mul)) = operation {
        let (a, b) = (left.word(graph), right.word(graph));
        let width = if op == Op::Mul {
            width.map(|_| 32)
        } else {
            left.width
        };
        return Ok(Typed {
            bits: graph.binary(op, a, b),
            width,
            signed,
        });
    }
    left.fits(graph, width)?;
    right.fits(graph, width)?;
    Ok(match operation {
        Some(op) => Typed {
            bits: graph.binary(op, left.bits, right.bits),
            width,
            signed,
        },
        None => Typed::unsigned(
            compare(
                graph,
                op,
                [left.bits, right.bits],
                width.unwrap_or(64),
                signed,
            ),
            1,
        ),
    })
}

/// Checks that a slice cannot leave its signal.
fn within(graph: &Graph, offset: Id, width: u32, whole: Option<u32>) -> Result<(), String> {
    let (top, whole) = (
        graph.greatest(offset).saturating_add(u64::from(width) - 1),
        whole.unwrap_or(32),
    );
    if top < u64::from(whole) {
        return Ok(());
    }
    Err(format!(
        "this can reach bit {top} of a {whole}-bit signal, which is x in the Verilog: shift it instead"
    ))
}
