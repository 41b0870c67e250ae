//! "A program": the arguments that name one, and its way from a file or an expression to an image.

mod arguments;
mod cc;
mod clang;
mod compile;
mod input;
mod ready;
mod translate;

pub use arguments::ProgramArgs;
pub use cc::CcArgs;
pub use clang::spell_levels;
pub use compile::CompileArgs;
pub use input::Input;
pub use ready::Program;
pub use translate::{AsmArgs, DisasmArgs};
