//! "A program": the arguments that name one, and its way from a file or an expression to an image.

use std::path::PathBuf;

use hamblin_asm::Image;
use hamblin_sim::Settings;

use crate::error::{Error, Result};

/// The flags that say how source is compiled.
#[derive(clap::Args, Clone, Debug, Default)]
pub struct CompileArgs {
    /// Read one infix expression, such as "3 + 4*2", instead of RPN
    #[arg(long)]
    pub infix: bool,
    /// Define a value, or replace the first value of the program's own (repeatable)
    #[arg(long, value_name = "NAME=NUMBER")]
    pub set: Vec<String>,
    /// Optimise
    #[arg(short = 'O', long = "optimise", alias = "optimize")]
    pub optimise: bool,
    /// Leave the floating-point unit out of the processor
    #[arg(long)]
    pub no_fpu: bool,
}

/// The arguments that name a program: a file or an expression.
#[derive(clap::Args, Clone, Debug, Default)]
pub struct ProgramArgs {
    /// RPN source (.rpn), assembly (.s), an image (.img) or raw bytes (.bin, .hex)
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

/// A program that is ready to run.
pub struct Program {
    /// What reports call it.
    pub name: String,
    /// Its bytes and its source map.
    pub image: Image,
}

impl ProgramArgs {
    /// Whether the user named a program.
    pub fn is_given(&self) -> bool {
        self.file.is_some() || self.expr.is_some()
    }

    /// The plain simulated machine, without its FPU if `--no-fpu` was given.
    pub fn settings(&self) -> Settings {
        Settings {
            fpu: !self.compile.no_fpu,
            ..Settings::default()
        }
    }

    /// Reads and compiles the program, and checks that `machine` can run it.
    pub fn load(&self, _machine: &Settings) -> Result<Program> {
        Err(Error::new("the compiler has not landed yet"))
    }
}
