//! How a run ended, as text or as JSON.

mod trap;

use std::io::{self, IsTerminal};

use hamblin_asm::{Image, Type};
use hamblin_rpn::Value;
use hamblin_sim::{Engine, Status};
use indicatif::HumanCount;

use crate::error::{Exit, Result};
use crate::json::{self, Object, Spool};
use crate::output;
use trap::TrapReport;

/// The machine at the end of a run. If it still runs, the cycle limit ended the run.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Outcome {
    pub status: Status,
    pub pc: u32,
    pub stack: Vec<u32>,
    pub return_stack: Vec<u32>,
    pub cycles: u64,
    /// Unknown for a run on a board.
    pub instructions: Option<u64>,
    /// Unknown for a run on a board.
    pub max_depth: Option<usize>,
}

impl Outcome {
    /// Where `engine` stands now.
    pub fn of(engine: &dyn Engine) -> Self {
        Self {
            status: engine.status(),
            pc: engine.pc(),
            stack: engine.stack(),
            return_stack: engine.return_stack(),
            cycles: engine.cycles(),
            instructions: Some(engine.instructions()),
            max_depth: Some(engine.max_depth()),
        }
    }

    /// Whether the program halted with a stack to print.
    pub fn has_final_stack(&self) -> bool {
        self.status == Status::Halted && !self.stack.is_empty()
    }

    /// The stack, with the types that the map of `image` gives its cells.
    pub fn values(&self, image: &Image) -> Vec<Value> {
        let types = match self.status {
            Status::Halted => image.map.result.clone(),
            _ => image.stack_types(self.pc, &self.return_stack, self.stack.len()),
        };
        let types = types.into_iter().chain(std::iter::repeat(Type::Int));
        types
            .zip(&self.stack)
            .map(|(ty, &cell)| Value::from_cell(ty, cell))
            .collect()
    }

    /// Prints the final stack, or reports the trap. `output` is what the console kept for
    /// `--json`; with it, the report is one object, which also has the `extra` members.
    pub fn print(&self, image: &Image, output: Option<Spool>, extra: Object) -> Result<Exit> {
        let values = self.values(image);
        let trap = TrapReport::new(self, image);
        match (output, &trap) {
            (Some(output), _) => {
                let mut object = self.to_json(image, &values, output);
                object.add("trap", trap.as_ref().map(TrapReport::to_json));
                object.append(extra);
                object.print()?;
            }
            (None, Some(trap)) => output::note(trap.render(&values)),
            (None, None) if self.has_final_stack() => output::line(stack_text(&values))?,
            (None, None) => {}
        }
        Ok(if trap.is_some() {
            Exit::Trapped
        } else {
            Exit::Done
        })
    }

    /// Notes the cycles, instructions and bytes, if standard error is a terminal.
    pub fn note_counts(&self, image: &Image) {
        if !io::stderr().is_terminal() {
            return;
        }
        let counts = [
            (Some(self.cycles), "cycle"),
            (self.instructions, "instruction"),
            (Some(image.bytes.len() as u64), "byte"),
        ];
        let counts = counts.into_iter().filter_map(|(count, unit)| {
            Some(format!(
                "{} {unit}{}",
                HumanCount(count?),
                if count? == 1 { "" } else { "s" }
            ))
        });
        output::aside(counts.collect::<Vec<_>>().join(", "));
    }

    fn to_json(&self, image: &Image, values: &[Value], output: Spool) -> Object {
        let mut object = Object::default();
        object.add(
            "stack",
            values.iter().copied().map(json::cell).collect::<Vec<_>>(),
        );
        object.add("cells", self.stack.clone());
        object.add_spool("output", output);
        object.add("cycles", self.cycles);
        object.add("instructions", self.instructions);
        object.add("code_bytes", image.bytes.len());
        object.add("max_depth", self.max_depth);
        object
    }
}

/// A stack from bottom to top, with single spaces.
pub fn stack_text(values: &[Value]) -> String {
    values
        .iter()
        .map(Value::to_string)
        .collect::<Vec<_>>()
        .join(" ")
}

/// The same for a message, in which an empty stack must show.
pub fn stack_or_empty(values: &[Value]) -> String {
    match values {
        [] => "(empty)".to_owned(),
        _ => stack_text(values),
    }
}
