//! An expression with its names looked up.

use std::collections::HashMap;

use evalexpr::{ContextWithMutableVariables, HashMapContext};
use rust_hdl::prelude::ast::{VerilogExpression, VerilogOp, VerilogOpUnary};

use crate::design::{Block, Design, Literal};
use crate::graph::{Graph, Id, Node};

/// A signal, a constant or a number.
#[derive(Clone, Copy)]
pub struct Leaf {
    pub value: Id,
    /// Its width and sign in the Verilog.
    pub width: u32,
    pub signed: bool,
    /// Its width in Rust, where a number takes the type of what it meets.
    pub typed: Option<u32>,
}

/// An expression, grouped as in Rust.
#[derive(Clone)]
pub enum Term {
    Leaf(Leaf),
    Bracket(Box<Term>),
    Cast(Box<Term>, u32),
    Signed(Box<Term>),
    Unsigned(Box<Term>),
    Unary(VerilogOpUnary, Box<Term>),
    Binary(Box<Term>, VerilogOp, Box<Term>),
    Slice {
        of: Leaf,
        offset: Box<Term>,
        width: u32,
    },
    Replace {
        of: Box<Term>,
        index: Box<Term>,
        bit: Box<Term>,
    },
}

/// The names that a statement can use.
pub struct Scope<'a> {
    pub design: &'a Design,
    pub block: &'a Block,
    /// The values of the `Constant`s that are not settings, by signal.
    pub constants: &'a HashMap<usize, u64>,
    /// The variables of the loops around the statement, from the outermost.
    pub loops: Vec<(String, u64)>,
}

impl Scope<'_> {
    /// The signal that rust-hdl's `name` stands for.
    pub fn signal(&self, name: &str) -> Result<usize, String> {
        let name = self.spell(name)?;
        self.block.scope.get(&name).copied().ok_or_else(|| {
            format!(
                "the Verilog does not declare `{}`: use a `Constant` for a Rust `const`, and write an \
                 enum's label as `Enum::Label` in a block that has a signal of that enum",
                name.replace('$', "::")
            )
        })
    }

    /// A name as the Verilog has it: `lanes[i+1]$d$next` is `lanes$3$d`.
    fn spell(&self, name: &str) -> Result<String, String> {
        let name = name.trim_end_matches("$next").replace('\n', "");
        let Some((array, (index, rest))) = name
            .split_once('[')
            .and_then(|(a, b)| Some((a, b.split_once(']')?)))
        else {
            return Ok(name);
        };
        let mut variables = HashMapContext::new();
        let index = (self.loops.iter())
            .try_for_each(|(name, value)| {
                variables.set_value(name.clone(), value.cast_signed().into())
            })
            .and_then(|()| evalexpr::eval_int_with_context(index, &variables))
            .map_err(|_| {
                format!("the index `{index}` must be made of numbers and loop variables")
            })?;
        Ok(format!("{array}${index}{rest}"))
    }

    pub(super) fn resolve(
        &self,
        graph: &mut Graph,
        expression: &VerilogExpression,
    ) -> Result<Term, String> {
        use VerilogExpression as E;
        let mut inner = |inner: &E| self.resolve(graph, inner).map(Box::new);
        Ok(match expression {
            E::Signal(name) => Term::Leaf(self.leaf(graph, name)?),
            E::Literal(literal) => {
                let Literal { value, width } =
                    Literal::of(literal).ok_or("a literal is wider than 64 bits")?;
                let (value, typed) = (graph.constant(value), (width == 1).then_some(1));
                Term::Leaf(Leaf {
                    value,
                    width,
                    signed: false,
                    typed,
                })
            }
            E::Cast(_, 65..) => return Err("a cast is wider than 64 bits".into()),
            E::Cast(value, width) => Term::Cast(inner(value)?, *width as u32),
            E::Paren(value) => Term::Bracket(inner(value)?),
            E::Signed(value) => Term::Signed(inner(value)?),
            E::Unsigned(value) => Term::Unsigned(inner(value)?),
            E::Unary(op, value) => {
                if let E::Unary(second, _) = &**value
                    && !(matches!(op, VerilogOpUnary::Not) && super::operators::reduces(second))
                {
                    return Err("Verilog needs brackets between two unary operators".into());
                }
                Term::Unary(op.clone(), inner(value)?)
            }
            E::Binary(left, op, right) => Term::Binary(inner(left)?, op.clone(), inner(right)?),
            E::Index(of, index) => self.slice(graph, of, index, 1)?,
            E::Slice(of, width, offset) => self.slice(graph, of, offset, *width as u32)?,
            E::IndexReplace(of, index, bit) => Term::Replace {
                of: inner(of)?,
                index: inner(index)?,
                bit: inner(bit)?,
            },
        })
    }

    fn slice(
        &self,
        graph: &mut Graph,
        of: &VerilogExpression,
        offset: &VerilogExpression,
        width: u32,
    ) -> Result<Term, String> {
        let VerilogExpression::Signal(name) = of else {
            return Err("Verilog can slice only a named signal: give this one a `Local`".into());
        };
        let of = self.leaf(graph, name)?;
        if of.width == 1 {
            return Err(format!(
                "Verilog cannot slice `{name}`, which is a single bit: use `.any()`"
            ));
        }
        let offset = Box::new(self.resolve(graph, offset)?);
        Ok(Term::Slice { of, offset, width })
    }

    fn leaf(&self, graph: &mut Graph, name: &str) -> Result<Leaf, String> {
        let variable = self.loops.iter().find(|(variable, _)| variable == name);
        if let Some(&number) = variable
            .map(|(_, value)| value)
            .or(self.block.labels.get(name))
        {
            let value = graph.constant(number);
            return Ok(Leaf {
                value,
                width: 32,
                signed: true,
                typed: None,
            });
        }
        let id = self.signal(name)?;
        let signal = &self.design.signals[id];
        let value = match self.constants.get(&id) {
            Some(&value) => graph.constant(value),
            None => {
                let fields = signal.wires.clone().map(|wire| {
                    let (width, offset) = (
                        self.design.wires[wire].width,
                        self.design.wires[wire].offset,
                    );
                    (graph.add(Node::Wire { wire, width }), offset)
                });
                let fields: Vec<_> = fields.collect();
                graph.pack(fields)
            }
        };
        // A `localparam` is as wide as its literal.
        let is_constant = signal.kind == rust_hdl::prelude::AtomKind::Constant;
        let width = if is_constant {
            signal.value.width
        } else {
            signal.width
        };
        Ok(Leaf {
            value,
            width,
            signed: signal.signed,
            typed: Some(signal.width),
        })
    }
}
