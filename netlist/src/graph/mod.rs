//! Logic as a graph of operations on 64-bit words, in which equal nodes are one node.
//!
//! A node has no width: a narrower value is a word with its upper bits masked off. A node's
//! operands have lower ids than itself.

mod narrow;
mod simplify;

use std::collections::HashMap;

/// A node's number.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Id(pub usize);

/// An operation on two words. Arithmetic wraps, and a shift by 64 or more gives zero.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Op {
    Add,
    Sub,
    Mul,
    And,
    Or,
    Xor,
    Shl,
    Shr,
    Equal,
    Less,
}

/// The value of the case that equals the selector, or else the default.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Choice {
    pub selector: Id,
    /// In the order of their labels.
    pub cases: Vec<(u64, Id)>,
    pub default: Id,
}

impl Choice {
    /// What is chosen when the selector is `label`.
    pub fn arm(&self, label: u64) -> Id {
        let found = self.cases.binary_search_by_key(&label, |case| case.0);
        found.map_or(self.default, |index| self.cases[index].1)
    }

    /// Everything that can be chosen.
    pub fn arms(&self) -> impl Iterator<Item = Id> {
        self.cases.iter().map(|case| case.1).chain([self.default])
    }
}

/// A value, or an action of the generated code.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Node {
    Constant(u64),
    /// A wire of the design, before the blocks are joined.
    Wire {
        wire: usize,
        width: u32,
    },
    /// An input, a setting or a register.
    State {
        state: usize,
        width: u32,
    },
    /// The clock, which is low whenever signals are looked at.
    Clock,
    Binary(Op, Id, Id),
    /// The low bits of a word, this many, with their sign extended.
    Extend(Id, u32),
    Parity(Id),
    Choice(Choice),
    Read {
        memory: usize,
        address: Id,
        width: u32,
    },
    /// The action of giving a value to the caller.
    Output {
        output: usize,
        value: Id,
    },
    /// The action of changing a register, which is a `State` node.
    Store {
        register: Id,
        value: Id,
    },
    /// The action of changing a word of memory.
    Write {
        memory: usize,
        address: Id,
        value: Id,
    },
    /// No action.
    Nothing,
}

/// What is known of a node's value.
#[derive(Clone, Copy)]
struct Bounds {
    /// The bits that can be set.
    bits: u64,
    greatest: u64,
}

/// The nodes.
#[derive(Default)]
pub struct Graph {
    nodes: Vec<Node>,
    bounds: Vec<Bounds>,
    operands: Vec<Vec<Id>>,
    ids: HashMap<Node, Id>,
    stripped: HashMap<(Id, u32), Id>,
}

/// A word with its low `width` bits set.
pub fn mask(width: u32) -> u64 {
    u64::MAX.unbounded_shr(64 - width.min(64))
}

/// How many bits `value` needs.
pub fn bit_length(value: u64) -> u32 {
    64 - value.leading_zeros()
}

impl std::ops::Index<Id> for Graph {
    type Output = Node;

    fn index(&self, id: Id) -> &Node {
        &self.nodes[id.0]
    }
}

impl Graph {
    /// Adds a node as it is.
    pub fn add(&mut self, node: Node) -> Id {
        if let Some(&id) = self.ids.get(&node) {
            return id;
        }
        let id = Id(self.nodes.len());
        self.bounds.push(self.bounds_of(&node));
        self.operands.push(operands_of(&node));
        self.nodes.push(node.clone());
        self.ids.insert(node, id);
        id
    }

    pub fn constant(&mut self, value: u64) -> Id {
        self.add(Node::Constant(value))
    }

    /// How many nodes there are.
    pub fn size(&self) -> usize {
        self.nodes.len()
    }

    /// The value of a node that is a constant.
    pub fn value(&self, id: Id) -> Option<u64> {
        match self[id] {
            Node::Constant(value) => Some(value),
            _ => None,
        }
    }

    /// No value of the node is greater than this.
    pub fn greatest(&self, id: Id) -> u64 {
        self.bounds[id.0].greatest
    }

    /// No value of the node needs more bits than this.
    pub fn width(&self, id: Id) -> u32 {
        bit_length(self.greatest(id))
    }

    /// The nodes that a node uses, each once.
    pub fn operands(&self, id: Id) -> &[Id] {
        &self.operands[id.0]
    }

    /// The wires that a node depends on.
    pub fn wires(&self, id: Id) -> Vec<usize> {
        let mut wires = match self[id] {
            Node::Wire { wire, .. } => vec![wire],
            _ => self
                .operands(id)
                .iter()
                .flat_map(|&operand| self.wires(operand))
                .collect(),
        };
        wires.sort_unstable();
        wires.dedup();
        wires
    }

    /// Rebuilds `id` with some nodes replaced. `done` starts with those, and gathers the rest.
    pub fn substitute(&mut self, id: Id, done: &mut HashMap<Id, Id>) -> Id {
        if let Some(&new) = done.get(&id) {
            return new;
        }
        for operand in self.operands(id).to_vec() {
            self.substitute(operand, done);
        }
        let new = self.rebuild(id, |operand| done[&operand]);
        done.insert(id, new);
        new
    }

    /// The same operation on other operands, simplified.
    pub fn rebuild(&mut self, id: Id, new: impl Fn(Id) -> Id) -> Id {
        match self[id].clone() {
            Node::Binary(op, left, right) => self.binary(op, new(left), new(right)),
            Node::Extend(value, width) => self.extend(new(value), width),
            Node::Parity(value) => self.parity(new(value)),
            Node::Choice(Choice {
                selector,
                cases,
                default,
            }) => {
                let cases = cases.iter().map(|&(label, arm)| (label, new(arm)));
                self.choice(new(selector), cases.collect(), new(default))
            }
            Node::Read {
                memory,
                address,
                width,
            } => self.add(Node::Read {
                memory,
                address: new(address),
                width,
            }),
            _ => id,
        }
    }

    fn bounds_of(&self, node: &Node) -> Bounds {
        let (bits, greatest) = match node {
            Node::Constant(value) => (*value, *value),
            Node::Wire { width, .. } | Node::State { width, .. } | Node::Read { width, .. } => {
                (mask(*width), u64::MAX)
            }
            Node::Clock | Node::Parity(_) => (1, 1),
            Node::Binary(op, left, right) => self.binary_bounds(*op, *left, *right),
            Node::Choice(choice) => choice.arms().fold((0, 0), |(bits, greatest), arm| {
                (
                    bits | self.bounds[arm.0].bits,
                    greatest.max(self.greatest(arm)),
                )
            }),
            _ => (u64::MAX, u64::MAX),
        };
        let bits = bits & mask(bit_length(greatest));
        let greatest = greatest.min(bits);
        Bounds { bits, greatest }
    }

    fn binary_bounds(&self, op: Op, left: Id, right: Id) -> (u64, u64) {
        const ANY: u64 = u64::MAX;
        let (a, b) = (self.bounds[left.0], self.bounds[right.0]);
        let shifted = || {
            a.greatest.saturating_mul(
                Op::Shl
                    .apply(1, b.greatest)
                    .wrapping_sub(1)
                    .saturating_add(1),
            )
        };
        match (op, self.value(right)) {
            (Op::Add, _) => (ANY, a.greatest.saturating_add(b.greatest)),
            (Op::Mul, _) => (ANY, a.greatest.saturating_mul(b.greatest)),
            (Op::Sub, _) => (
                ANY,
                self.value(left)
                    .filter(|&from| from >= b.greatest)
                    .unwrap_or(ANY),
            ),
            (Op::And, _) => (a.bits & b.bits, a.greatest.min(b.greatest)),
            (Op::Or | Op::Xor, _) => (a.bits | b.bits, ANY),
            (Op::Shl, Some(count)) => (op.apply(a.bits, count), shifted()),
            (Op::Shl, None) => (ANY, shifted()),
            (Op::Shr, Some(count)) => (op.apply(a.bits, count), op.apply(a.greatest, count)),
            (Op::Shr, None) => (ANY, a.greatest),
            (Op::Equal | Op::Less, _) => (1, 1),
        }
    }
}

impl Op {
    pub fn apply(self, a: u64, b: u64) -> u64 {
        match self {
            Self::Add => a.wrapping_add(b),
            Self::Sub => a.wrapping_sub(b),
            Self::Mul => a.wrapping_mul(b),
            Self::And => a & b,
            Self::Or => a | b,
            Self::Xor => a ^ b,
            Self::Shl => a.unbounded_shl(b.min(64) as u32),
            Self::Shr => a.unbounded_shr(b.min(64) as u32),
            Self::Equal => u64::from(a == b),
            Self::Less => u64::from(a < b),
        }
    }
}

fn operands_of(node: &Node) -> Vec<Id> {
    let mut operands = match *node {
        Node::Binary(_, a, b)
        | Node::Write {
            address: a,
            value: b,
            ..
        } => vec![a, b],
        Node::Extend(a, _)
        | Node::Parity(a)
        | Node::Read { address: a, .. }
        | Node::Output { value: a, .. }
        | Node::Store { value: a, .. } => vec![a],
        Node::Choice(ref choice) => choice.arms().chain([choice.selector]).collect(),
        _ => Vec::new(),
    };
    operands.sort_unstable();
    operands.dedup();
    operands
}
