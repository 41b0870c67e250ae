//! What must hold of every error, every image and every compiled program.

use hamblin_asm::{Assembly, Diagnostic, Image};
use hamblin_inspect::{Outcome, TrapReport, snippet};
use hamblin_rpn::{Options, Value, compile};
use hamblin_sim::{Engine, MemoryConsole, Model, Settings, Status, Trap};

const MAX_CYCLES: u64 = 10_000;

/// An error points into its text, and can be drawn.
pub fn error(error: &Diagnostic, text: &str) {
    let notes = error.notes.iter().map(|(span, _)| span);
    let near = error
        .span
        .iter()
        .chain(notes)
        .map(|span| (&error.file, span));
    for (file, span) in near.chain(error.far_notes.iter().map(|it| (&it.0, &it.1))) {
        let text = file.as_ref().map_or(text, |file| &file.text);
        assert!(text.get(span.range()).is_some(), "{error:?} is misplaced");
    }
    snippet::render("error", error, Some(("input", text)));
}

/// An image reads back from its files and from its disassembly, and can be listed.
pub fn image(image: &Image) {
    assert_eq!(Image::decode(&image.encode()).as_ref(), Ok(image));
    let from_hex = Image::from_hex(&image.to_hex()).expect("its own hex is read");
    assert!(from_hex.bytes.starts_with(&image.bytes));
    if image.memory_bytes() <= u64::from(Settings::default().memory_bytes) {
        assembles_to(&image.disassemble(), image);
    }
    image.listing();
}

/// The text of `assembly` gives the program in `image`.
pub fn assembles_to(assembly: &Assembly, image: &Image) {
    let text = assembly.to_string();
    let again = Assembly::parse(&text, "printed").and_then(|it| it.assemble());
    let again = again.unwrap_or_else(|error| panic!("{error} in\n{text}"));
    // Assembly starts its zeroed memory at a word, so it cannot ask for less than the padding.
    let padding = image.bytes.len().next_multiple_of(4) - image.bytes.len();
    let zeroed = match image.zeroed {
        0 => 0,
        some => some.max(padding as u32),
    };
    assert!(
        (&again.bytes, again.zeroed) == (&image.bytes, zeroed),
        "another program comes of\n{text}"
    );
}

/// Runs `image` briefly, if it fits in memory, and gives the end and the output.
pub fn run(image: &Image) -> Option<(Outcome, Vec<u8>)> {
    let mut model = Model::new(&Settings::default(), &image.bytes).ok()?;
    let mut console = MemoryConsole::new(b"\x03\x007");
    model.run(&mut console, MAX_CYCLES);
    Some((Outcome::of(&model), console.output))
}

/// The end of a run can be reported, as text and as JSON.
pub fn report(outcome: &Outcome, image: &Image) {
    let values = outcome.values(image);
    if let Some(trap) = TrapReport::new(outcome, image) {
        assert!(trap.to_json().is_object() && !trap.render(&values).is_empty());
    }
}

/// What a program does, as far as neither `-O` nor its notation may change it.
#[derive(Debug, PartialEq, Eq)]
pub struct Behaviour {
    pub end: Result<Vec<Value>, Trap>,
    pub output: Vec<u8>,
}

/// A program that compiled.
pub struct Built {
    pub assembly: Assembly,
    pub image: Image,
    /// Unknown if it ran out of cycles or of a stack, which `-O` may use less of.
    pub behaviour: Option<Behaviour>,
}

/// Compiles and runs `source`. If it halts, its stack has the depth that the compiler worked out.
pub fn build(source: &str, options: &Options) -> Result<Built, Diagnostic> {
    let compiled = compile(source, options)?;
    let image = compiled.assembly.assemble()?;
    let behaviour = run(&image).and_then(|(outcome, output)| {
        let end = match outcome.status {
            Status::Running | Status::Trapped(Trap::StackOverflow | Trap::ReturnOverflow) => {
                return None;
            }
            Status::Trapped(trap) => {
                report(&outcome, &image);
                Err(trap)
            }
            Status::Halted => {
                assert_eq!(outcome.stack.len(), compiled.stack.len());
                Ok(outcome.values(&image))
            }
        };
        Some(Behaviour { end, output })
    });
    Ok(Built {
        assembly: compiled.assembly,
        image,
        behaviour,
    })
}

/// Builds `source` with `-O`, if it compiles. Without `-O` it has the same error or behaviour.
pub fn optimised(source: &str, options: &Options) -> Option<Built> {
    let [plain, optimised] = [false, true].map(|optimise| {
        let mut options = options.clone();
        options.optimise = optimise;
        build(source, &options).inspect_err(|it| error(it, source))
    });
    match (plain, optimised) {
        (Ok(plain), Ok(optimised)) => {
            if !reads_the_clock(source) {
                same_behaviour(&plain, &optimised, "-O");
            }
            return Some(optimised);
        }
        (Err(it), _) | (_, Err(it)) if it.message.contains("memory") => {}
        (plain, optimised) => assert_eq!(plain.err(), optimised.err(), "-O changes the error"),
    }
    None
}

/// Whether the result of `source` may depend on how many cycles it takes, or on its addresses.
pub fn reads_the_clock(source: &str) -> bool {
    let source = source.to_lowercase();
    ["cycles", "io@", "i2c", "spi"]
        .iter()
        .any(|word| source.contains(word))
}

/// Two programs do the same, if both came to an end.
pub fn same_behaviour(one: &Built, other: &Built, difference: &str) {
    if let (Some(one), Some(other)) = (&one.behaviour, &other.behaviour) {
        assert_eq!(one, other, "{difference} changes what the program does");
    }
}
