//! `convert`, `compare` and `bench`, run as a user runs them.

mod bench;
#[path = "../common/mod.rs"]
pub mod common;
mod compare;
mod convert;

/// Runs `hamblin` with the space-separated `flags`, and with `text` on standard input.
fn hamblin(flags: &str, text: &str) -> common::Run {
    common::hamblin_with(&Vec::from_iter(flags.split_whitespace()), text)
}
