//! `eval`, `run`, `asm`, `disasm` and `debug`, the help and the manual, tried as a user would.

#[path = "../common/mod.rs"]
pub mod common;
mod devices;
#[cfg(unix)]
mod examples;
mod expressions;
mod files;
#[cfg(unix)]
mod help;
#[cfg(unix)]
mod interactive;
#[cfg(unix)]
mod manual;
mod reports;
mod stopping;
mod translating;
mod watch;
