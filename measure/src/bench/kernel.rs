//! The built-in kernels, and what a run of one costs.

use hamblin_asm::{Diagnostic, Image};
use hamblin_inspect::Outcome;
use hamblin_inspect::text::stack_text;
use hamblin_isa::Op;
use hamblin_rpn::{Options, Value};
use hamblin_sim::{Engine, MemoryConsole, Model, Settings, Status};

type Result<T> = std::result::Result<T, Diagnostic>;

/// Far more than any kernel takes, so that a faulty build cannot hang.
pub const CYCLE_LIMIT: u64 = 100_000_000;

/// A benchmark program. Its source states its size as `N value n`, and its result in a comment.
pub struct Kernel {
    pub name: &'static str,
    source: &'static str,
}

macro_rules! kernels {
    ($($name:literal),*) => {
        [$(Kernel {
            name: $name,
            source: include_str!(concat!("../../kernels/", $name, ".rpn")),
        }),*]
    };
}

/// Six integer kernels, three of ordinary code, and one on reals.
pub static KERNELS: [Kernel; 10] = kernels![
    "fib", "sieve", "gcd", "horner", "crc32", "dot", "sort", "queens", "lcs", "reals"
];

/// The kernel that fills its arrays before the work that is measured.
const PREPARES: &str = "dot";

/// A kernel that has run and given its expected result.
pub struct Measured {
    pub name: &'static str,
    pub size: i32,
    pub image: Image,
    pub outcome: Outcome,
    pub work: Work,
}

/// The counts of the work that a kernel is about.
#[derive(Clone, Copy)]
pub struct Work {
    pub cycles: u64,
    pub instructions: u64,
    /// The loads and stores.
    pub memory_accesses: u64,
}

impl Kernel {
    /// Runs the kernel on the model, and checks its result.
    pub fn measure(&self, machine: &Settings) -> Result<Measured> {
        let size = self.stated(|line| line.strip_suffix(" value n")?.parse().ok())?;
        let expected = self.stated(|line| line.strip_prefix("# expect: "))?;
        let image = self.compile(size, machine)?;
        let (outcome, mut work) = run(&image, machine)?;
        let (name, result) = (self.name, stack_text(&outcome.values(&image)));
        if outcome.status != Status::Halted || result != expected {
            let message = format!("{name} ended with `{result}`, and should give `{expected}`");
            return Err(Diagnostic::unplaced(message));
        }
        if name == PREPARES {
            work = work.less(run(&self.compile(0, machine)?, machine)?.1);
        }
        Ok(Measured {
            name,
            size,
            image,
            outcome,
            work,
        })
    }

    fn stated<T>(&self, read: impl Fn(&'static str) -> Option<T>) -> Result<T> {
        let lacking =
            || Diagnostic::unplaced(format!("{} does not state its size and result", self.name));
        self.source.lines().find_map(read).ok_or_else(lacking)
    }

    /// Compiles with the size given as `--set` gives it, so that the work cannot be folded away.
    fn compile(&self, size: i32, machine: &Settings) -> Result<Image> {
        let mut options = Options::default();
        (options.optimise, options.fpu) = (true, machine.fpu);
        options.set.push(("n".to_owned(), Value::Int(size)));
        hamblin_rpn::compile(self.source, &options)?
            .assembly
            .assemble()
    }
}

impl Work {
    fn less(self, other: Self) -> Self {
        Self {
            cycles: self.cycles - other.cycles,
            instructions: self.instructions - other.instructions,
            memory_accesses: self.memory_accesses - other.memory_accesses,
        }
    }

    /// The mean length of an instruction, in cycles.
    pub fn cycles_per_instruction(self) -> f64 {
        self.cycles as f64 / self.instructions as f64
    }
}

fn run(image: &Image, machine: &Settings) -> Result<(Outcome, Work)> {
    let mut model =
        Model::new(machine, &image.bytes).map_err(|it| Diagnostic::unplaced(it.to_string()))?;
    let mut console = MemoryConsole::default();
    let mut memory_accesses = 0;
    while let Some(retired) = model.step(&mut console, CYCLE_LIMIT) {
        let op = image
            .instruction_at(retired.pc as usize)
            .map(|it| it.row.op);
        memory_accesses += u64::from(matches!(op, Some(Op::Load(_) | Op::Store(_))));
    }
    let work = Work {
        cycles: model.cycles(),
        instructions: model.instructions(),
        memory_accesses,
    };
    Ok((Outcome::of(&model), work))
}
