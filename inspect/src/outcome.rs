//! How a run ended.

use hamblin_asm::{Image, Type, WASM_EXIT};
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
    pub fn has_final_stack(&self, image: &Image) -> bool {
        self.status == Status::Halted && !self.stack.is_empty() && !self.has_exited(image)
    }

    /// Whether a WebAssembly program has called `exit`, which leaves only its status worth reading.
    fn has_exited(&self, image: &Image) -> bool {
        let (map, halted) = (&image.map, self.status == Status::Halted);
        let is_exit = |site: &hamblin_asm::Site| {
            map.source_of(site).library && map[site.scope].name == WASM_EXIT
        };
        halted && map.is_webassembly() && map.site_at(self.pc).is_some_and(is_exit)
    }

    /// The status of a WebAssembly program that has ended without a trap.
    pub fn exit_status(&self, image: &Image) -> Option<i32> {
        let status = self.stack.last().filter(|_| self.has_exited(image));
        (self.status == Status::Halted && image.map.is_webassembly())
            .then(|| status.map_or(0, |it| it.cast_signed()))
    }

    /// The stack as it is reported, in which the two cells of a result of 64 bits are one number.
    pub fn numbers(&self, image: &Image) -> Vec<String> {
        if self.has_exited(image) {
            return Vec::new();
        }
        let values = self.values(image).into_iter();
        let types = image
            .map
            .result
            .iter()
            .filter(|_| self.status == Status::Halted);
        let mut cells = values.zip(types.chain(std::iter::repeat(&Type::Int)));
        let next = || {
            let (value, ty) = cells.next()?;
            let mut wide = || {
                u64::from(value.bits()) | cells.next().map_or(0, |it| u64::from(it.0.bits()) << 32)
            };
            Some(match ty {
                Type::I64 => wide().cast_signed().to_string(),
                Type::F64 => format!("{:?}", f64::from_bits(wide())).to_lowercase(),
                _ => value.to_string(),
            })
        };
        std::iter::from_fn(next).collect()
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
