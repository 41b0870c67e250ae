//! The prompt's memory: definitions, variables and the stack, from one line to the next.

use std::collections::BTreeSet;

use hamblin_asm::{Diagnostic, Home, Image};

use crate::driver::{self, Unit};
use crate::program::{Definition, Item, Program};
use crate::ty::Ty;
use crate::wording::cells;
use crate::{Compiled, Options, Value};
use hamblin_codegen::{Given, Variable, VariableId};

/// Compiles lines that each go on where the last one ended.
///
/// Each line becomes a whole program, which starts from the stack and the variables that were
/// kept. Nothing is kept of a line until it is accepted, so one that fails is simply dropped.
#[derive(Clone, Debug)]
pub struct Session {
    options: Options,
    /// The lines that have been accepted.
    source: String,
    program: Program,
    stack: Vec<Value>,
    /// The same cells, as the next program gets them: its arrays will have other addresses.
    given: Vec<(Ty, Given)>,
}

/// A line that has been compiled.
#[derive(Clone, Debug)]
pub struct Line {
    /// The program to run.
    pub compiled: Compiled,
    source: String,
    program: Program,
    stack: Vec<Ty>,
    variables: Vec<VariableId>,
}

impl Session {
    /// A session with an empty stack, and only the values of `options` defined.
    pub fn new(options: Options) -> Self {
        Self {
            options,
            source: String::new(),
            program: Program::default(),
            stack: Vec::new(),
            given: Vec::new(),
        }
    }

    /// The stack that the next line starts with, from bottom to top.
    pub fn stack(&self) -> &[Value] {
        &self.stack
    }

    /// Empties the stack.
    pub fn clear(&mut self) {
        (self.stack, self.given) = Default::default();
    }

    /// The names that have been defined, in order.
    pub fn names(&self) -> Vec<String> {
        let set = self
            .options
            .set
            .iter()
            .map(|it| crate::spelling::canonical(&it.0));
        let names = BTreeSet::from_iter(self.program.names.keys().cloned().chain(set));
        names.into_iter().collect()
    }

    /// What `name` has been defined as, in a few words.
    pub fn meaning(&self, name: &str) -> Option<String> {
        let program = &self.program;
        Some(match program.names.get(name)?.item {
            Item::Constant(value) => format!("the constant {value}"),
            Item::Definition(id) => {
                let Definition { takes, leaves, .. } = *program.definitions[id];
                let leaves = leaves.map_or("never returns".to_owned(), |it| format!("leaves {it}"));
                format!("a definition that takes {} and {leaves}", cells(takes))
            }
            Item::Variable(id) => match &program.module.variables[id] {
                array @ Variable {
                    length: Some(length),
                    ..
                } => {
                    format!("{}, of length {length}", Ty::of_array(array).described())
                }
                value => format!("a value, now {}", Value::from(value.first_value(0))),
            },
        })
    }

    /// The accepted lines and then `line`: the text that its spans point into.
    pub fn source_with(&self, line: &str) -> String {
        self.source.clone() + line
    }

    fn unit<'a>(&'a self, source: &'a str) -> Unit<'a> {
        Unit {
            source,
            start: self.source.len(),
            stack: &self.given,
            has_stack: false,
            at_prompt: true,
        }
    }

    /// Whether all that is wrong with `line` so far is that it ends inside a definition, a table,
    /// a branch or a loop, so that more text could finish it.
    pub fn is_unfinished(&self, line: &str) -> bool {
        let mut compiler = crate::parse::compiler(self.program.clone());
        let source = self.source_with(line);
        driver::parse(&mut compiler, &self.unit(&source), &self.options).is_err()
            && compiler.unfinished
    }

    /// Compiles `line`, which may define a name again.
    pub fn compile(&self, line: &str) -> Result<Line, Diagnostic> {
        let source = self.source_with(line);
        let built = driver::build(&self.unit(&source), &self.program, &self.options)?;
        Ok(Line {
            compiled: built.compiled,
            program: built.program,
            stack: built.stack,
            variables: built.variables,
            source,
        })
    }

    /// Keeps what `line` defined, and what its `image` had computed when it halted: the `cells`
    /// of the stack, and the variables, which are read through `global` and `byte`.
    pub fn accept(
        &mut self,
        line: Line,
        image: &Image,
        cells: &[u32],
        global: impl Fn(u8) -> u32,
        byte: impl Fn(u32) -> u8,
    ) {
        (self.source, self.program) = (line.source + "\n", line.program);
        let cells = line.compiled.stack.iter().zip(cells);
        self.stack = cells
            .map(|(&ty, &cell)| Value::from_cell(ty, cell))
            .collect();
        let slice = |descriptor: u32| {
            let (address, bytes) = (descriptor & 0xFFFF, (descriptor >> 16) as u16);
            line.variables
                .iter()
                .zip(image.map.variables())
                .find_map(|(&array, placed)| {
                    let Home::Memory(base) = placed.home else {
                        return None;
                    };
                    let start = u16::try_from(address.checked_sub(base)?).ok()?;
                    let is_inside = u64::from(start) < self.program.module.variables[array].bytes();
                    (is_inside && bytes > 0).then_some(Given::Slice {
                        array,
                        start,
                        bytes,
                    })
                })
        };
        let given = |value: &Value| match *value {
            Value::Array(descriptor) => {
                slice(descriptor).unwrap_or(Given::Number(Value::Int(0).into()))
            }
            number => Given::Number(number.into()),
        };
        self.given = line
            .stack
            .into_iter()
            .zip(self.stack.iter().map(given))
            .collect();
        for (&id, placed) in line.variables.iter().zip(image.map.variables()) {
            let variable = &mut self.program.module.variables[id];
            variable.contents = match placed.home {
                Home::Global(number) => global(number).to_le_bytes().to_vec(),
                Home::Memory(start) => (start..)
                    .take(variable.bytes() as usize)
                    .map(&byte)
                    .collect(),
            };
        }
    }
}
