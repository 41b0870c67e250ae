//! The programs that are to catch the faults, and the test that runs them on both engines. A fault
//! that changes what one of them does would therefore fail `cargo test`.

use hamblin_asm::Assembly;
use hamblin_isa::Op;
use hamblin_sim::Settings;
use hamblin_testbench::random::{self, Kind, MEMORY_BYTES};
use hamblin_testbench::reals::{OPERATIONS, operands};
use rand::rngs::SmallRng;
use rand::{Rng, SeedableRng};

/// The machine that they run on.
pub const MACHINE: Settings = Settings::new(MEMORY_BYTES, true, None);
/// Each ends within this many cycles.
pub const MOST_CYCLES: u64 = 100_000;

/// Every program. Each runs with the low byte of its number on the buttons.
pub fn programs() -> Vec<Vec<u8>> {
    random_programs()
        .chain(reals())
        .chain(ends_of_memory())
        .collect()
}

fn assemble(text: &str) -> Vec<u8> {
    let image = Assembly::parse(text, "workout").and_then(|assembly| assembly.assemble());
    image.unwrap_or_else(|error| panic!("{error}")).bytes
}

/// As many as the lockstep test has, from its generator.
fn random_programs() -> impl Iterator<Item = Vec<u8>> {
    let mut rng = SmallRng::seed_from_u64(1);
    let kinds = [
        Kind::Valid,
        Kind::Trapping,
        Kind::SelfModifying,
        Kind::Interrupted,
    ];
    kinds.into_iter().cycle().take(4 * 256).map(move |kind| {
        let seeds: Vec<u64> = (0..rng.random_range(1..100))
            .map(|_| rng.random())
            .collect();
        random::program(kind, &seeds)
    })
}

/// Arrays that end past memory by each power of two, and jumps to memory's last bytes.
fn ends_of_memory() -> impl Iterator<Item = Vec<u8>> {
    let arrays = (0..15).map(|bit| (MEMORY_BYTES + (1 << bit)) << 16);
    let arrays = arrays.map(|descriptor| format!("lit {descriptor}\ndescribe a0\nhalt"));
    let jumps = (0..6).map(|back| format!("lit {}\nsave\nret r0", MEMORY_BYTES - back));
    arrays.chain(jumps).map(|text| assemble(&text))
}

/// Each operation of the FPU, on the pairs that the test of reals gives the engines.
fn reals() -> Vec<Vec<u8>> {
    let grid = operands::grid().into_iter().step_by(13);
    let pairs: Vec<_> = operands::pairs(4).take(8000).chain(grid).collect();
    let programs = pairs.chunks(64).map(|pairs| {
        let text: String = pairs.iter().copied().map(every_operation).collect();
        assemble(&(text + "halt"))
    });
    programs.collect()
}

/// Assembly that applies to a pair each operation that does not trap on it.
fn every_operation((a, b): operands::Pair) -> String {
    use hamblin_isa::Real::{Ceil, Floor, Round, Trunc};
    let fits = (-2_147_483_648.0..2_147_483_648.0).contains(&f32::from_bits(b));
    let uses: String = OPERATIONS
        .into_iter()
        .filter(|op| fits || !matches!(op, Trunc | Floor | Ceil | Round))
        .map(|op| {
            let copy = if op.is_unary() { "dup" } else { "dup2" };
            format!("{copy}\n{}\ndrop\n", Op::Real(op).mnemonic())
        })
        .collect();
    format!("lit {a}\nlit {b}\n{uses}drop2\n")
}

#[test]
fn the_engines_agree_on_every_program() {
    use hamblin_sim::{Engine, MemoryConsole, Model, Status, rtl::Rtl};

    let watch = |engine: &mut dyn Engine, buttons| {
        let mut console = MemoryConsole::new(random::INPUT);
        engine.set_buttons(buttons);
        let steps: Vec<_> = std::iter::from_fn(|| engine.step(&mut console, MOST_CYCLES)).collect();
        assert_ne!(engine.status(), Status::Running);
        let memory: Vec<_> = (0..MEMORY_BYTES).map(|at| engine.byte(at)).collect();
        (steps, memory, console.output, engine.leds())
    };
    for (number, program) in programs().into_iter().enumerate() {
        let by_model = watch(&mut Model::new(&MACHINE, &program).unwrap(), number as u8);
        let by_rtl = watch(&mut Rtl::new(&MACHINE, &program).unwrap(), number as u8);
        assert!(by_model == by_rtl, "{program:02x?}");
    }
}
