//! Seeded damage to good programs: the compiler gives code or a placed error, and never panics.

use hamblin_rpn::{Options, compile};
use rand::rngs::SmallRng;
use rand::{Rng, SeedableRng};

use crate::files::sources;
use crate::generate::{program, seeds};
use crate::run::both;

const WORDS: &str = ": ; {: :} ( ) -- exit if else then begin until while repeat again do loop +loop \
    leave constant value to ints bytes reals table @ ! i j ^ 2 -1 0 0.5 1e99 4294967296 0x ' '' 'é' \
    .\" \" # \\ − × ß İ \0 \u{FEFF} \n \r dup drop 2over . sin f0 a u \
    | +to case of endof endcase recurse ?do s\" include i2c i2c-write length slice fill copy type b r m n t";

fn damaged(source: &str, random: &mut SmallRng) -> String {
    let extra: Vec<&str> = WORDS.split(' ').collect();
    let mut words: Vec<&str> = source.split(' ').collect();
    for _ in 0..random.random_range(1..4) {
        let (at, other) = (
            random.random_range(0..words.len()),
            random.random_range(0..words.len()),
        );
        let new = extra[random.random_range(0..extra.len())];
        match random.random_range(0..5) {
            0 => words.insert(at, new),
            1 => words[at] = new,
            2 => words[at] = "",
            3 => words.swap(at, other),
            _ => words.insert(at, words[other]),
        }
    }
    let mut text = words.join(" ");
    if random.random_bool(0.2) && !text.is_empty() {
        text.remove(text.floor_char_boundary(random.random_range(0..text.len())));
    }
    text
}

#[test]
fn damaged_programs_never_panic() {
    let cases = sources("tests/language/cases");
    let seeds = seeds(4000);
    let mut accepted = 0;
    for seed in seeds.clone() {
        let mut random = SmallRng::seed_from_u64(seed);
        let (name, case) = &cases[random.random_range(0..cases.len())];
        let case = case.split("\n# ").next().unwrap();
        let source = match seed % 4 == 0 || name.contains("endless") {
            true => damaged(&program(seed), &mut random),
            false => damaged(case, &mut random),
        };
        let outcomes = std::panic::catch_unwind(|| {
            both(&Options::default()).map(|options| compile(&source, &options))
        });
        match outcomes.unwrap_or_else(|_| panic!("seed {seed}\n{source}")) {
            [Ok(plain), Ok(optimised)] => {
                assert_eq!(plain.stack, optimised.stack, "{source}");
                assert_eq!(
                    plain.assembly.assemble().is_ok(),
                    optimised.assembly.assemble().is_ok(),
                    "{source}"
                );
                accepted += 1;
            }
            [Err(plain), Err(optimised)] => {
                assert_eq!(plain, optimised, "{source}");
                assert!(
                    plain
                        .span
                        .is_some_and(|span| source.get(span.range()).is_some()),
                    "{plain}\n{source}"
                );
            }
            _ => panic!("optimising changed whether it compiles:\n{source}"),
        }
    }
    assert!(accepted > seeds.end / 20, "only {accepted} compiled");
}
