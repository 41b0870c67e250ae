//! Seeded random programs: plain, optimised, pure and evaluated while compiling, they all do what the
//! reference does. `HAMBLIN_SEEDS=100000` tries more of them.

use std::ops::Range;

use hamblin_asm::Image;
use hamblin_rpn::{Options, Type, Value, evaluate_text};
use hamblin_sim::{Engine, MemoryConsole, Status};

use crate::generate::{program, seeds};
use crate::reference::{Cell, Outcome, Stop, evaluate};
use crate::run::{End, all_three, both, image, model, options_with, run};
use crate::tally::{Tally, table};

const INPUT: &[u8] = b"\x03\x00\x07";

fn end(image: &Image, max_cycles: u64) -> End {
    End::of(&mut model(image), image, INPUT, max_cycles)
}

fn values(cells: &[Cell]) -> Vec<Value> {
    let ty = |cell: &Cell| match cell {
        Cell::Int(_) => Type::Int,
        Cell::Real(_) => Type::Real,
        Cell::Array(_) => Type::Array,
    };
    cells
        .iter()
        .map(|cell| Value::from_cell(ty(cell), cell.bits()))
        .collect()
}

#[test]
fn compiled_code_agrees_with_the_reference() {
    let (mut halted, mut trapped) = (0, 0);
    for seed in seeds(1500) {
        let source = program(seed);
        let wanted = evaluate(&source, INPUT);
        let trap = match wanted.stop {
            None => None,
            Some(Stop::Trap(kind)) => Some(kind),
            Some(_) => continue,
        };
        *(if trap.is_some() {
            &mut trapped
        } else {
            &mut halted
        }) += 1;
        for options in &all_three(&Options::default())[..2 + usize::from(seed % 4 == 0)] {
            let found = end(&image(&source, options), 1_000_000);
            let context = format!("seed {seed}, {options:?}\n{source}");
            assert_eq!(
                (found.trap, &found.output),
                (trap, &wanted.output),
                "{context}"
            );
            check_stack_and_place(&found, &wanted, options.optimise, &context);
        }
        if !source
            .split(' ')
            .any(|word| ["key", "emit", ".", "u.", "hex.", "type"].contains(&word))
        {
            match (evaluate_text(&source), trap) {
                (Err(error), Some(kind)) => {
                    assert!(error.message.contains(kind), "seed {seed}: {error}")
                }
                (found, _) => assert_eq!(found, Ok(values(&wanted.stack)), "seed {seed}\n{source}"),
            }
        }
    }
    assert!(
        halted > trapped && trapped > halted / 20,
        "{halted} halted and {trapped} trapped"
    );
}

fn check_stack_and_place(found: &End, wanted: &Outcome, optimised: bool, context: &str) {
    let stack = values(&wanted.stack);
    if found.trap.is_none() {
        assert_eq!(found.stack, stack, "{context}");
    } else if !optimised {
        // The reference has popped the word's operands, and converts only after a loop's step.
        let below = &stack[..stack.len().saturating_sub(1)];
        let without_address = |value: &Value| match *value {
            Value::Array(descriptor) => Value::Array(descriptor & !0xFFFF),
            number => number,
        };
        let found_stack = Vec::from_iter(found.stack.iter().map(without_address));
        assert!(
            found.trap == Some("domain") || found_stack.starts_with(below),
            "{context}"
        );
        let places: Vec<String> = wanted
            .columns
            .iter()
            .map(|column| format!("1:{column}"))
            .collect();
        assert_eq!(found.places, places, "{context}");
    }
}

/// Checks that optimising changes only the cycles and the depth, and sums up the programs.
fn optimise(seeds: Range<u64>) -> Tally {
    let (mut tally, mut cycles) = (Tally::default(), [0; 2]);
    for seed in seeds.map(|seed| seed + (1 << 32)) {
        let source = program(seed);
        let runs = both(&Options::default()).map(|options| {
            let image = image(&source, &options);
            let end = end(&image, 200_000);
            (image, end)
        });
        let [(_, plain), (_, optimised)] = &runs;
        plain.assert_is_kept_by(optimised, &format!("seed {seed}\n{source}"));
        if plain.trap.is_none() {
            cycles = [cycles[0] + plain.cycles, cycles[1] + optimised.cycles];
        }
        tally.add(&runs);
    }
    assert!(cycles[1] * 4 < cycles[0] * 3, "{cycles:?}");
    tally
}

#[test]
fn optimising_changes_only_the_cycles_and_the_depth() {
    const PINNED: u64 = 1000;
    let tally = optimise(seeds(PINNED));
    if seeds(PINNED).end == PINNED {
        insta::assert_snapshot!("random", table([("random programs", tally)]));
    }
}

#[test]
fn the_source_map_knows_both_stacks_at_every_instruction() {
    for seed in seeds(150) {
        let source = program(seed);
        for options in all_three(&Options::default()) {
            let image = image(&source, &options);
            let (mut engine, mut console) = (model(&image), MemoryConsole::new(INPUT));
            while engine.status() == Status::Running && engine.cycles() < 2000 {
                check_frames(&image, &engine, &source);
                engine.step(&mut console, u64::MAX);
            }
        }
    }
}

fn check_frames(image: &Image, engine: &dyn Engine, source: &str) {
    let (map, returns) = (&image.map, engine.return_stack());
    let frames = image.frames(engine.pc(), &returns);
    let Some(own) = frames.first() else { return };
    let types: usize = frames
        .iter()
        .map(|frame| map.types(frame.site.stack).len())
        .sum();
    let passed: u32 = frames[1..].iter().map(|frame| frame.site.passes).sum();
    let held: u32 = frames.iter().map(|frame| frame.site.held + 1).sum();
    assert_eq!(
        (types - passed as usize, held as usize - 1),
        (engine.stack().len(), returns.len()),
        "at `{}` in {source}",
        map.word(own.site)
    );
}

#[test]
fn division_by_a_number_is_exact_at_the_edges() {
    let optimised = options_with(|it| it.optimise = true);
    for divisor in [
        3,
        5,
        7,
        10,
        255,
        257,
        641,
        65_537,
        1_000_000_007,
        (1 << 30) + 1,
        i32::MAX,
    ] {
        let top = i32::MAX / divisor * divisor;
        for x in [
            0,
            -1,
            divisor - 1,
            divisor,
            -divisor,
            -divisor - 1,
            top,
            top - 1,
            -top,
            -top - 1,
            i32::MAX,
            i32::MIN,
        ] {
            let source = format!(
                "{x} value x 0 0 0 1 0 do 2drop drop x {divisor} div x {divisor} mod \
                 x 2147483647 and {divisor} div loop"
            );
            let wanted = [
                x.div_euclid(divisor),
                x.rem_euclid(divisor),
                (x & i32::MAX) / divisor,
            ];
            assert_eq!(
                run(&source, &optimised).stack,
                wanted.map(Value::Int),
                "{source}"
            );
        }
    }
}
