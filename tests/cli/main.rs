//! The commands `eval`, `run`, `asm` and `disasm`, run as a user runs them.

#[path = "../common/mod.rs"]
pub mod common;
mod expressions;
mod files;
#[cfg(unix)]
mod manual;
mod reports;
mod stopping;
mod translating;
mod watch;
