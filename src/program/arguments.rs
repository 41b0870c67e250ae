//! The arguments that name a program.

use std::path::{Path, PathBuf};

use hamblin_sim::Settings;

use super::{CompileArgs, Input, Program};
use crate::error::{Error, Result};
use crate::files;

/// The arguments that name a program: a file or an expression.
#[derive(clap::Args, Clone, Debug, Default)]
pub struct ProgramArgs {
    /// RPN source (.rpn), C (.c), WebAssembly (.wasm, .wat), assembly (.s), an image (.img) or raw
    /// bytes (.bin, .hex); - reads RPN from standard input
    pub file: Option<PathBuf>,
    /// The program's text, in place of a file
    #[arg(
        short,
        long,
        value_name = "EXPR",
        allow_hyphen_values = true,
        conflicts_with = "file"
    )]
    pub expr: Option<String>,
    #[command(flatten)]
    pub compile: CompileArgs,
}

impl ProgramArgs {
    /// Whether the user named a program.
    pub fn is_given(&self) -> bool {
        self.file.is_some() || self.expr.is_some()
    }

    /// Refuses an `output` that is the program's own file.
    pub fn spare(&self, output: &Path) -> Result {
        files::spare(self.file.as_deref(), output)
    }

    /// Reads the program.
    pub fn input(&self) -> Result<Input> {
        match (&self.file, &self.expr) {
            (Some(path), _) if path.as_os_str() == "-" => Input::stdin(),
            (Some(path), _) => Input::file(path),
            (None, Some(expr)) => Ok(Input::expression(expr)),
            (None, None) => {
                Err(Error::usage("no program was given").hint("name a FILE, or give -e EXPR"))
            }
        }
    }

    /// Reads and compiles the program, and checks that `machine` can run it.
    pub fn load(&self, machine: &Settings) -> Result<Program> {
        self.input()?.load(&self.compile, machine)
    }
}
