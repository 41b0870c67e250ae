//! The assembler, the disassembler and the files of images, through the crate's public interface.

mod images;
mod round_trips;
mod text;

use hamblin_asm::{Assembly, Diagnostic, Image};
use proptest::test_runner::{Config, RngSeed};

fn assemble(text: &str) -> Result<Image, Diagnostic> {
    Assembly::parse(text, "test.s")?.assemble()
}

/// A program that uses every kind of line.
const SAMPLE: &str = r#"
count = g1
    lit text + ((end - text) << 16)
    describe a0
again: call one
    add.to count
    jlt count, 3, again
    lit 2.5
    fsqrt
    halt
one: lit 1
    ret r0
text: .byte "héllo\n", 0, -1
end: .align
    .word 1, -2.5, one + 2
    .zero buffer, 10
    .result real
"#;

fn seeded(cases: u32) -> Config {
    Config {
        cases,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..Config::default()
    }
}
