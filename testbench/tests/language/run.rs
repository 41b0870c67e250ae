//! Runs a compiled program, and reads its end through the source map.

use hamblin_asm::{Image, Lines};
use hamblin_rpn::{Options, Value, compile};
use hamblin_sim::{Engine, MemoryConsole, Model, Settings, Status};

/// The default options, after `change`.
pub fn options_with(change: impl FnOnce(&mut Options)) -> Options {
    let mut options = Options::default();
    change(&mut options);
    options
}

/// Plain, and then optimised.
pub fn both(options: &Options) -> [Options; 2] {
    let mut both = [options.clone(), options.clone()];
    (both[0].optimise, both[1].optimise) = (false, true);
    both
}

/// Plain, optimised, and optimised with no fused instruction.
pub fn all_three(options: &Options) -> [Options; 3] {
    let [plain, optimised] = both(options);
    let mut pure = optimised.clone();
    pure.pure = true;
    [plain, optimised, pure]
}

/// The image of `source`, which must compile.
pub fn image(source: &str, options: &Options) -> Image {
    match compile(source, options) {
        Ok(compiled) => compiled.assembly.assemble().unwrap(),
        Err(error) => panic!("{:?}: {error}\n{source:.4000}", error.position(source)),
    }
}

pub fn model(image: &Image) -> Model {
    Model::new(&Settings::default(), &image.bytes).unwrap()
}

/// The end of a run of `source` on the model, with no input.
pub fn run(source: &str, options: &Options) -> End {
    let image = image(source, options);
    End::of(&mut model(&image), &image, b"", 10_000_000)
}

/// Values as the final stack is printed.
pub fn spelled(values: &[Value]) -> String {
    values
        .iter()
        .map(Value::to_string)
        .collect::<Vec<_>>()
        .join(" ")
}

/// How a run ended.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct End {
    /// The final stack, or what the faulting instruction found.
    pub stack: Vec<Value>,
    pub output: Vec<u8>,
    pub trap: Option<&'static str>,
    /// `line:column` of the user's word at which it stopped, and of each call that led there.
    pub places: Vec<String>,
    pub cycles: u64,
    pub max_depth: usize,
}

impl End {
    /// Runs `engine`, which holds `image`.
    pub fn of(engine: &mut dyn Engine, image: &Image, input: &[u8], max_cycles: u64) -> Self {
        let mut console = MemoryConsole::new(input);
        let trap = match engine.run(&mut console, max_cycles) {
            Status::Halted => None,
            Status::Running => Some("cycle-limit"),
            Status::Trapped(trap) => Some(trap.name()),
        };
        let (map, cells, returns) = (&image.map, engine.stack(), engine.return_stack());
        let types = match trap {
            None => map.result.clone(),
            Some(_) => image.stack_types(engine.pc(), &returns, cells.len()),
        };
        assert_eq!(
            types.len(),
            cells.len(),
            "the depth is not the one that was checked"
        );
        let lines = Lines::new(&map.sources()[0].text);
        let sites = image.backtrace(engine.pc(), &returns).into_iter();
        let places = sites
            .filter(|site| !map.source_of(site).library)
            .map(|site| lines.position(site.span));
        Self {
            stack: types
                .into_iter()
                .zip(cells)
                .map(|(ty, cell)| Value::from_cell(ty, cell))
                .collect(),
            output: console.output,
            trap,
            places: places
                .map(|at| format!("{}:{}", at.line, at.column))
                .collect(),
            cycles: engine.cycles(),
            max_depth: engine.max_depth(),
        }
    }

    /// Panics unless `optimised` ends as this plain run does, if this one had room and time enough.
    pub fn assert_is_kept_by(&self, optimised: &Self, context: &str) {
        if let Some("cycle-limit" | "return-overflow" | "stack-overflow") = self.trap {
            return;
        }
        assert_eq!(
            (optimised.trap, &optimised.output),
            (self.trap, &self.output),
            "{context}"
        );
        if self.trap.is_none() {
            assert_eq!(optimised.stack, self.stack, "{context}");
            assert!(optimised.max_depth <= self.max_depth, "{context}");
        }
    }
}
