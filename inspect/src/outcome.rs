//! How a run ended.

use hamblin_asm::{Image, Type};
use hamblin_rpn::Value;
use hamblin_sim::{Engine, Status};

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
}
