//! A second implementation of the language, which shares no code with the compiler: it walks a
//! tree, and its cells carry their types.

mod arrays;
mod tree;
mod types;
mod words;

use std::collections::BTreeMap;

use tree::{Block, Definition, Node};
use types::{Look, Results, Types};
pub use words::Cell;

/// The most words in a run, which also keeps recursion far from the end of either stack.
const STEPS: usize = 4000;
const CALLS: usize = 12;

/// Why a block did not reach its end.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stop {
    Trap(&'static str),
    TooLong,
    Exit,
    Leave,
}

/// How a run ended.
pub struct Outcome {
    pub stack: Vec<Cell>,
    pub output: Vec<u8>,
    pub stop: Option<Stop>,
    /// The column of the last word, and then of each call that led there.
    pub columns: Vec<usize>,
}

pub fn evaluate(source: &str, input: &[u8]) -> Outcome {
    let block = tree::read(source);
    let mut machine = Machine {
        input,
        ..Machine::default()
    };
    let stop = machine.block(&block, &mut Call::default()).err();
    machine.columns.reverse();
    Outcome {
        stack: machine.stack,
        output: machine.output,
        stop,
        columns: machine.columns,
    }
}

#[derive(Default)]
struct Machine<'a> {
    stack: Vec<Cell>,
    definitions: BTreeMap<String, &'a Definition>,
    values: BTreeMap<String, Cell>,
    arrays: arrays::Arrays,
    results: Results,
    input: &'a [u8],
    output: Vec<u8>,
    steps: usize,
    columns: Vec<usize>,
}

#[derive(Default)]
struct Call {
    /// Where its part of the stack starts.
    base: usize,
    locals: BTreeMap<String, Cell>,
    indices: Vec<i64>,
}

type Step = Result<(), Stop>;

impl<'a> Machine<'a> {
    fn pop(&mut self) -> Cell {
        self.stack.pop().unwrap()
    }

    /// Asks `question` of the types of the call's stack, once all that it depends on is settled.
    fn ask(&mut self, call: &Call, question: impl Fn(&mut Look, Vec<bool>) -> Types) -> Types {
        let mut results = std::mem::take(&mut self.results);
        let mut settled = Some(results.clone());
        let answer = loop {
            let locals = call
                .locals
                .iter()
                .map(|(name, cell)| (name.clone(), cell.is_real()))
                .collect();
            let mut look = Look {
                machine: self,
                results: &mut results,
                locals,
                exits: None,
                leaves: None,
            };
            let answer = question(
                &mut look,
                self.stack[call.base..]
                    .iter()
                    .map(|cell| cell.is_real())
                    .collect(),
            );
            if settled.as_ref() == Some(look.results) {
                break answer;
            }
            settled = Some(look.results.clone());
            look.revise();
        };
        self.results = results;
        answer
    }

    fn convert(&mut self, types: &Types) {
        for (cell, &real) in self
            .stack
            .iter_mut()
            .rev()
            .zip(types.iter().flatten().rev())
        {
            *cell = cell.widened(real);
        }
    }

    fn block(&mut self, block: &'a Block, call: &mut Call) -> Step {
        for (node, column) in block {
            self.steps += 1;
            if self.steps > STEPS || self.columns.len() > CALLS {
                return Err(Stop::TooLong);
            }
            self.columns.pop();
            self.columns.push(*column);
            self.node(node, call)?;
        }
        Ok(())
    }

    fn node(&mut self, node: &'a Node, call: &mut Call) -> Step {
        match node {
            Node::Number(cell) => self.stack.push(*cell),
            Node::Word(word) => self.word(word, call)?,
            Node::Define(name, definition) => _ = self.definitions.insert(name.clone(), definition),
            Node::Value(name) => _ = self.values.insert(name.clone(), self.stack.pop().unwrap()),
            Node::Array(name, kind) => {
                let zeros = (0..self.pop().int()).map(|_| 0);
                self.values
                    .insert(name.clone(), self.arrays.add(kind, zeros));
            }
            Node::To(name) => {
                let cell = self.pop();
                let place = self
                    .values
                    .get_mut(name)
                    .unwrap_or_else(|| call.locals.entry(name.clone()).or_insert(cell));
                *place = cell.widened(place.is_real());
            }
            Node::Text(text) => self
                .stack
                .push(self.arrays.add("bytes", text.bytes().map(i64::from))),
            _ => {
                let after = self.ask(call, |look, types| look.node(node, types));
                self.structure(node, call)?;
                self.convert(&after);
            }
        }
        Ok(())
    }

    fn structure(&mut self, node: &'a Node, call: &mut Call) -> Step {
        match node {
            Node::If(yes, no) => {
                let taken = if self.pop().int() != 0 { yes } else { no };
                self.block(taken, call)
            }
            Node::Begin(test, ends, rest) => {
                let start = self.ask(call, |look, types| look.turn(node, Some(types)));
                loop {
                    self.convert(&start);
                    self.block(test, call)?;
                    if (self.pop().int() != 0) == *ends {
                        return Ok(());
                    }
                    self.block(rest, call)?;
                }
            }
            _ => self.counted(node, call),
        }
    }

    fn counted(&mut self, node: &'a Node, call: &mut Call) -> Step {
        let Node::Do(turn, end, skips_equal) = node else {
            unreachable!()
        };
        let (mut index, limit) = (self.pop().int(), self.pop().int());
        let start = self.ask(call, |look, types| look.turn(node, Some(types)));
        let is_down = matches!(turn.last(), Some((Node::Number(Cell::Int(..0)), _)));
        let is_skipped = *skips_equal && index == limit;
        while !is_skipped
            && if is_down {
                index >= limit
            } else {
                index < limit
            }
        {
            self.convert(&start);
            call.indices.push(index);
            let outcome = self.block(turn, call);
            call.indices.pop();
            if outcome == Err(Stop::Leave) {
                return Ok(());
            }
            outcome?;
            *self.columns.last_mut().unwrap() = *end;
            index += Some(self.pop().int())
                .filter(|&step| step > 0 || is_down)
                .ok_or(Stop::Trap("domain"))?;
        }
        Ok(())
    }

    fn word(&mut self, word: &'a str, call: &mut Call) -> Step {
        let index = |outwards| Cell::Int(*call.indices.iter().nth_back(outwards).unwrap());
        match (word, call.locals.get(word).or(self.values.get(word))) {
            (_, Some(&cell)) => self.stack.push(cell),
            ("exit", _) => return Err(Stop::Exit),
            ("leave", _) => return Err(Stop::Leave),
            ("i", _) => self.stack.push(index(0)),
            ("j", _) => self.stack.push(index(1)),
            ("key", _) => self.stack.push(Cell::Int(
                self.input.split_off_first().map_or(-1, |&byte| byte.into()),
            )),
            ("emit", _) => self.output.push(self.stack.pop().unwrap().int() as u8),
            (".", _) => self
                .output
                .extend(format!("{} ", self.stack.pop().unwrap().int()).bytes()),
            ("u.", _) => self
                .output
                .extend(format!("{} ", self.stack.pop().unwrap().bits()).bytes()),
            ("hex.", _) => self
                .output
                .extend(format!("{:08X} ", self.stack.pop().unwrap().bits()).bytes()),
            _ if let Some(takes) = arrays::takes(word) => {
                let operands = self.stack.split_off(self.stack.len() - takes);
                let results = self.arrays.apply(word, &operands, &mut self.output);
                self.stack.extend(results.ok_or(Stop::Trap("bounds"))?);
            }
            _ if self.definitions.contains_key(word) => self.call(word, call)?,
            _ => {
                let operands = self.stack.split_off(self.stack.len() - words::takes(word));
                self.stack.extend(words::apply(word, &operands)?);
            }
        }
        Ok(())
    }

    fn call(&mut self, name: &str, caller: &Call) -> Step {
        let definition = self.definitions[name];
        let after = self.ask(caller, |look, types| {
            look.node(&Node::Word(name.to_owned()), types)
        });
        let base = self.stack.len() - definition.takes;
        let bound = self
            .stack
            .split_off(self.stack.len() - definition.locals.len());
        let locals = definition.locals.iter().cloned().zip(bound).collect();
        self.columns.push(0);
        match self.block(
            &definition.body,
            &mut Call {
                base,
                locals,
                indices: Vec::new(),
            },
        ) {
            Ok(()) | Err(Stop::Exit) => self.columns.pop(),
            Err(stop) => return Err(stop),
        };
        self.convert(&after);
        Ok(())
    }
}
