//! Runs a few words of RPN on many operands, thousands to a run of the processor.

use hamblin_asm::{Home, Image};
use hamblin_rpn::{Options, compile};
use hamblin_sim::{Engine, LoadError, MemoryConsole, Settings, Status};

use super::operands::Pair;

/// The operands that one run takes.
pub const SIZE: usize = 4000;

/// An engine's constructor.
pub type Start<E> = fn(&Settings, &[u8]) -> Result<E, LoadError>;

/// The image of a program that is known to be correct.
fn image_of(source: &str) -> Image {
    let compiled =
        compile(source, &Options::default()).unwrap_or_else(|error| panic!("{source}: {error}"));
    compiled
        .assembly
        .assemble()
        .expect("compiled code assembles")
}

/// A program that applies some words to each pair in its memory.
pub struct Batch {
    image: Image,
}

/// What a run of a [`Batch`] left.
pub struct Outcome {
    pub status: Status,
    /// One for each pair.
    pub cells: Vec<u32>,
    pub output: Vec<u8>,
}

impl Batch {
    /// `words` take a pair as the reals `a` and `b`, and leave one int.
    pub fn new(words: &str) -> Self {
        let image = image_of(&format!(
            "1 ints count  {SIZE} reals left  {SIZE} reals right  {SIZE} ints results
             : apply {{: a b :}} {words} ;
             0 count @ 0 do  i left @ i right @ apply  i results !  loop"
        ));
        Self { image }
    }

    /// Runs on at most [`SIZE`] pairs.
    pub fn run<E: Engine>(&self, start: Start<E>, pairs: &[Pair]) -> Outcome {
        let mut memory = self.image.bytes.clone();
        memory.resize(self.image.memory_bytes() as usize, 0);
        self.store(&mut memory, "count", [pairs.len() as u32]);
        self.store(&mut memory, "left", pairs.iter().map(|pair| pair.0));
        self.store(&mut memory, "right", pairs.iter().map(|pair| pair.1));

        let mut engine = start(&Settings::default(), &memory).expect("a batch fits in memory");
        let mut console = MemoryConsole::default();
        // No word of the library takes 100,000 cycles, so one that loops for ever is caught.
        let status = engine.run(&mut console, 100_000 * (pairs.len() as u64 + 1));
        let results = self.address("results");
        let cell = |index: usize| {
            let byte = |k| {
                engine
                    .byte((results + 4 * index + k) as u32)
                    .expect("it is in memory")
            };
            u32::from_le_bytes(std::array::from_fn(byte))
        };
        let cells = (0..pairs.len()).map(cell).collect();
        Outcome {
            status,
            cells,
            output: console.output,
        }
    }

    fn store(&self, memory: &mut [u8], array: &str, cells: impl IntoIterator<Item = u32>) {
        let places = memory[self.address(array)..].chunks_exact_mut(4);
        for (place, cell) in places.zip(cells) {
            place.copy_from_slice(&cell.to_le_bytes());
        }
    }

    fn address(&self, array: &str) -> usize {
        let mut variables = self.image.map.variables().iter();
        match variables
            .find(|variable| variable.name == array)
            .map(|variable| variable.home)
        {
            Some(Home::Memory(address)) => address as usize,
            _ => panic!("the batch has no array `{array}`"),
        }
    }
}

/// `pairs`, a run's worth at a time.
pub fn runs(pairs: impl IntoIterator<Item = Pair>) -> impl Iterator<Item = Vec<Pair>> {
    let mut pairs = pairs.into_iter();
    std::iter::from_fn(move || {
        Some(pairs.by_ref().take(SIZE).collect::<Vec<_>>()).filter(|run| !run.is_empty())
    })
}

/// The cycles that `words` take on each pair, in rising order. `operands` puts theirs on the
/// stack, and they must leave nothing.
pub fn cycles<E: Engine>(start: Start<E>, operands: &str, words: &str, pairs: &[Pair]) -> Vec<u32> {
    let time = |words: &str| {
        Batch::new(&format!("cycles {operands} {words} cycles swap -%"))
            .run(start, pairs)
            .cells
    };
    let drops = operands.split(' ').count();
    let idle = time(&"drop ".repeat(drops))[0] - drops as u32;
    let mut cycles: Vec<u32> = time(words).iter().map(|cycles| cycles - idle).collect();
    cycles.sort_unstable();
    cycles
}

/// The bytes of code and tables that `words` add to a program that is just `operands`.
pub fn bytes(operands: &str, words: &str) -> usize {
    image_of(&format!("{operands} {words}")).bytes.len() - image_of(operands).bytes.len()
}
