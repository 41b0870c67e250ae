//! Which cells are reals where paths meet, found by trying every path with ones for cells.

use std::collections::BTreeMap;

use super::Machine;
use super::tree::{Block, Node};
use super::words::{self, Cell};

/// Whether each cell is a real, or an array of them; `None` if no path leads there.
pub type Types = Option<Vec<bool>>;

/// The results that have been found for each definition and list of arguments.
pub type Results = BTreeMap<(String, Vec<bool>), Vec<bool>>;

pub fn join(one: Types, other: Types) -> Types {
    match (one, other) {
        (Some(one), Some(other)) => Some(one.iter().zip(other).map(|(a, b)| a | b).collect()),
        (one, other) => one.or(other),
    }
}

pub fn without(types: Types, count: usize) -> Types {
    types.map(|types| types[..types.len() - count].to_vec())
}

/// One look at a piece of a definition.
pub struct Look<'a, 'b> {
    pub machine: &'a Machine<'b>,
    pub results: &'a mut Results,
    pub locals: BTreeMap<String, bool>,
    pub exits: Types,
    pub leaves: Types,
}

impl Look<'_, '_> {
    pub fn block(&mut self, block: &Block, types: Types) -> Types {
        block
            .iter()
            .try_fold(types?, |types, (node, _)| self.node(node, types))
    }

    /// The types at the start of each turn of the loop `node`.
    pub fn turn(&mut self, node: &Node, mut types: Types) -> Types {
        loop {
            let end = match node {
                Node::Do(turn, ..) => without(self.block(turn, types.clone()), 1),
                Node::Begin(test, _, rest) => {
                    let tested = without(self.block(test, types.clone()), 1);
                    self.block(rest, tested)
                }
                _ => unreachable!(),
            };
            let wider = join(types.clone(), end);
            if wider == types {
                return types;
            }
            types = wider;
        }
    }

    pub fn node(&mut self, node: &Node, mut types: Vec<bool>) -> Types {
        match node {
            Node::Number(cell) => types.push(cell.is_real()),
            Node::To(name) if self.machine.values.contains_key(name) => _ = types.pop(),
            Node::To(name) => _ = self.locals.entry(name.clone()).or_insert(types.pop()?),
            Node::Text(_) => types.push(false),
            Node::If(yes, no) => {
                let types = without(Some(types), 1);
                return join(self.block(yes, types.clone()), self.block(no, types));
            }
            Node::Begin(test, ..) => {
                let start = self.turn(node, Some(types));
                return without(self.block(test, start), 1);
            }
            Node::Do(..) => {
                let outer = self.leaves.take();
                let start = self.turn(node, without(Some(types), 2));
                return join(start, std::mem::replace(&mut self.leaves, outer));
            }
            Node::Word(word) => return self.word(word, types),
            _ => unreachable!("names are defined outside branches and loops"),
        }
        Some(types)
    }

    fn word(&mut self, word: &str, mut types: Vec<bool>) -> Types {
        let value = || self.machine.values.get(word).map(|cell| cell.is_real());
        if let Some(real) = self.locals.get(word).copied().or_else(value) {
            types.push(real);
        } else if let Some(definition) = self.machine.definitions.get(word) {
            let arguments = types.split_off(types.len() - definition.takes);
            let found = self.results.entry((word.to_owned(), arguments));
            types.extend(&*found.or_insert(vec![false; definition.leaves]));
        } else if let "exit" | "leave" = word {
            let path = if word == "exit" {
                &mut self.exits
            } else {
                &mut self.leaves
            };
            *path = join(path.take(), Some(types));
            return None;
        } else if let "i" | "j" | "key" = word {
            types.push(false);
        } else if let "." | "emit" | "u." | "hex." = word {
            types.pop();
        } else if let Some(takes) = super::arrays::takes(word) {
            let operands = types.split_off(types.len() - takes);
            types.extend(match word {
                "length" => Some(false),
                "slice" => Some(operands[0]),
                "@" => Some(operands[1]),
                _ => None,
            });
        } else {
            let operands = types.split_off(types.len() - words::takes(word));
            let ones: Vec<Cell> = operands
                .iter()
                .map(|&real| Cell::Int(1).widened(real))
                .collect();
            types.extend(
                words::apply(word, &ones)
                    .unwrap()
                    .iter()
                    .map(|cell| cell.is_real()),
            );
        }
        Some(types)
    }

    /// Looks again at every definition whose results have been asked for.
    pub fn revise(&mut self) {
        for (name, arguments) in Vec::from_iter(self.results.keys().cloned()) {
            let definition = self.machine.definitions[&name];
            let (below, bound) = arguments.split_at(arguments.len() - definition.locals.len());
            self.locals = definition
                .locals
                .iter()
                .cloned()
                .zip(bound.iter().copied())
                .collect();
            self.exits = Some(self.results[&(name.clone(), arguments.clone())].clone());
            let end = self.block(&definition.body, Some(below.to_vec()));
            self.results
                .insert((name, arguments), join(end, self.exits.take()).unwrap());
        }
    }
}
