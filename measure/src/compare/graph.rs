//! A formula as both rival machines' compilers see it: typed, with each conversion spelt out, and
//! with each common part there once.

use std::collections::HashMap;

use hamblin_asm::{Diagnostic, Span, Type};
use hamblin_rpn::Value;
use hamblin_rpn::notation::{self, Formula, Meaning, Term};

use super::timing;

/// The index of a node in its graph.
pub type Id = usize;

/// The operations of a formula. A node's operands come before it.
pub struct Graph {
    /// Every distinct part.
    pub nodes: Vec<Node>,
    /// The node that gives the result.
    pub root: Id,
}

/// A value that a machine fetches or computes.
#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Node {
    /// A number in the program.
    Constant(Type, u32),
    /// A variable in memory, and its bits.
    Variable(String, u32),
    /// An operation on one or two nodes.
    Computed(Operation, Vec<Id>),
}

/// What an instruction computes: a built-in word, on operands of known types.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Operation {
    word: String,
    types: Vec<Type>,
}

impl Operation {
    /// Computes the operation, and gives its cycles too. Its meaning is the language's.
    pub fn apply(&self, operands: &[u32]) -> Result<(u32, u64), Diagnostic> {
        let typed = self.types.iter().zip(operands);
        let values: Vec<Value> = (typed.map(|(&ty, &bits)| Value::from_cell(ty, bits))).collect();
        let result = notation::apply(&self.word, &values, Span::default())?;
        Ok((result.bits(), timing::cycles(&self.word, &values)?))
    }

    /// Whether the order of the operands makes no difference.
    pub fn commutes(&self) -> bool {
        let words = [
            "+", "*", "+%", "*%", "and", "or", "xor", "=", "<>", "min", "max",
        ];
        words.contains(&self.word.as_str())
    }

    /// Its name in a listing, with an `f` before it if it works on reals.
    pub fn mnemonic(&self) -> String {
        let name = match self.word.as_str() {
            "+" => "add",
            "-" => "sub",
            "*" => "mul",
            "/" => "div",
            "^" => "pow",
            other => other,
        };
        let on_reals = self.types.contains(&Type::Real);
        format!("{}{name}", if on_reals { "f" } else { "" })
    }
}

impl Node {
    /// The nodes that it is computed from.
    pub fn operands(&self) -> &[Id] {
        match self {
            Self::Computed(_, operands) => operands,
            _ => &[],
        }
    }

    /// The int that the node is, if it fits in an instruction's field of `bits` bits.
    pub fn immediate(&self, bits: u32) -> Option<i32> {
        let &Self::Constant(Type::Int, cell) = self else {
            return None;
        };
        let limit = 1 << (bits - 1);
        Some(cell.cast_signed()).filter(|number| (-limit..limit).contains(number))
    }

    /// The name and the bits of the memory cell that holds a constant or a variable.
    pub fn cell(&self) -> Option<(String, u32)> {
        match *self {
            Self::Constant(ty, bits) => Some((format!("={}", Value::from_cell(ty, bits)), bits)),
            Self::Variable(ref name, bits) => Some((name.clone(), bits)),
            Self::Computed(..) => None,
        }
    }
}

impl Graph {
    /// The graph of `formula`, each of whose variables is in `values`.
    pub fn new(formula: &Formula, values: &HashMap<String, Value>) -> Result<Self, Diagnostic> {
        let mut builder = Builder::default();
        let mut parts: Vec<Part> = Vec::new();
        for (term, operands) in formula.terms().iter().zip(formula.operands()) {
            let operands = operands.iter().map(|&index| parts[index]).collect();
            parts.push(builder.term(term, operands, values)?);
        }
        Ok(Self {
            nodes: builder.nodes,
            root: parts[parts.len() - 1].id,
        })
    }

    /// How often each node's value is needed.
    pub fn uses(&self) -> Vec<usize> {
        let mut uses = vec![0; self.nodes.len()];
        uses[self.root] = 1;
        for (id, node) in self.nodes.iter().enumerate().rev() {
            if uses[id] > 0 {
                node.operands().iter().for_each(|&it| uses[it] += 1);
            }
        }
        uses
    }

    /// Each node's Sethi-Ullman number: how many cells computing it takes, given a leaf's.
    pub fn needs(&self, leaf: impl Fn(&Node) -> usize) -> Vec<usize> {
        let mut needs: Vec<usize> = Vec::new();
        for node in &self.nodes {
            needs.push(match *node.operands() {
                [] => leaf(node),
                [left, right] if left != right && needs[left] == needs[right] => needs[left] + 1,
                ref operands => operands.iter().fold(1, |most, &it| most.max(needs[it])),
            });
        }
        needs
    }
}

/// A node, and the value that it has. The value is there for its type.
#[derive(Clone, Copy)]
struct Part {
    id: Id,
    value: Value,
    /// Whether it is a literal in decimal, which `^` treats apart.
    decimal: bool,
}

#[derive(Default)]
struct Builder {
    nodes: Vec<Node>,
    known: HashMap<Node, Id>,
}

impl Builder {
    fn term(
        &mut self,
        term: &Term,
        operands: Vec<Part>,
        values: &HashMap<String, Value>,
    ) -> Result<Part, Diagnostic> {
        match &term.meaning {
            &Meaning::Number { value, decimal } => Ok(Part {
                decimal,
                ..self.constant(value)
            }),
            Meaning::Variable(name) => {
                let value = *values.get(name).ok_or_else(|| term.without_value())?;
                Ok(self.add(Node::Variable(name.clone(), value.bits()), value))
            }
            Meaning::Word {
                name,
                operands: 3..,
            } => {
                let message = format!(
                    "`{name}` has three operands, and the other machines' instructions have two"
                );
                Err(Diagnostic::new(term.span, message)
                    .hint("write it with words that take one or two"))
            }
            Meaning::Word { name, .. } => self.word(name, operands, term.span),
        }
    }

    fn word(
        &mut self,
        word: &str,
        mut operands: Vec<Part>,
        span: Span,
    ) -> Result<Part, Diagnostic> {
        if let ("^", &[base, exponent]) = (word, &operands[..]) {
            match exponent.value {
                Value::Int(2) => return self.word("*", vec![base, base], span),
                Value::Int(..0) if exponent.decimal => operands[1] = self.real(exponent, span)?,
                _ => {}
            }
        }
        let values: Vec<Value> = operands.iter().map(|part| part.value).collect();
        let value = notation::apply(word, &values, span)?;
        operands.iter_mut().for_each(|part| part.decimal = false);
        let is_real = |value: &Value| value.ty() == Type::Real;
        match (word, &operands[..]) {
            (_, []) => Ok(self.constant(value)),
            ("real", &[operand]) => self.real(operand, span),
            ("real>bits", &[operand]) => self.real(operand, span).map(|it| Part { value, ..it }),
            ("nip" | "bits>real", &[.., kept]) => Ok(Part { value, ..kept }),
            ("trunc" | "floor" | "ceil" | "round", &[int]) if !is_real(&int.value) => Ok(int),
            _ if is_real(&value) || values.iter().any(is_real) => {
                let reals = operands.iter().map(|&operand| self.real(operand, span));
                let reals: Vec<Part> = reals.collect::<Result<_, _>>()?;
                Ok(self.computed(word, &reals, value))
            }
            _ => Ok(self.computed(word, &operands, value)),
        }
    }

    /// `part` as a real. A constant is converted at no cost.
    fn real(&mut self, part: Part, span: Span) -> Result<Part, Diagnostic> {
        let value = notation::apply("real", &[part.value], span)?;
        Ok(match self.nodes[part.id] {
            _ if part.value.ty() == Type::Real => part,
            Node::Constant(..) => self.constant(value),
            _ => self.computed("real", &[part], value),
        })
    }

    fn constant(&mut self, value: Value) -> Part {
        self.add(Node::Constant(value.ty(), value.bits()), value)
    }

    fn computed(&mut self, word: &str, operands: &[Part], value: Value) -> Part {
        let operation = Operation {
            word: word.to_owned(),
            types: operands.iter().map(|part| part.value.ty()).collect(),
        };
        let operands = operands.iter().map(|part| part.id).collect();
        self.add(Node::Computed(operation, operands), value)
    }

    fn add(&mut self, node: Node, value: Value) -> Part {
        let id = *self.known.entry(node).or_insert_with_key(|node| {
            self.nodes.push(node.clone());
            self.nodes.len() - 1
        });
        let decimal = false;
        Part { id, value, decimal }
    }
}
