//! `eval`, `run`, `asm`, `disasm` and `debug`, the help and the manual, tried as a user would.

#[path = "../common/mod.rs"]
pub mod common;
mod devices;
mod drivers;
#[cfg(unix)]
mod examples;
mod expressions;
mod files;
#[cfg(unix)]
mod help;
mod including;
#[cfg(unix)]
mod interactive;
#[cfg(unix)]
mod manual;
mod reports;
mod stopping;
mod translating;
mod watch;
