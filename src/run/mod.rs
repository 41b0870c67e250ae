//! `eval` and `run`: a program on the simulated processor.

mod commands;
mod console;
mod execute;
mod machine;
mod progress;
mod prompt;
mod watch;

use std::io::{self, IsTerminal};

use crate::arguments;
use crate::error::{Error, Exit, Result};
use crate::program::{CompileArgs, Input, ProgramArgs};
use execute::Flags;

pub use console::Stdio;
pub use machine::MachineArgs;

/// The arguments of `eval`.
#[derive(clap::Args)]
#[command(mut_args(CompileArgs::for_expressions))]
pub struct EvalArgs {
    /// The program's text, in quotes; without it, standard input is read, or a prompt is shown
    #[arg(allow_hyphen_values = true)]
    expr: Option<String>,
    /// More words, from a user who left the quotes out
    #[arg(hide = true)]
    unquoted: Vec<String>,
    #[command(flatten)]
    compile: CompileArgs,
    #[command(flatten)]
    flags: Flags,
}

impl EvalArgs {
    /// Carries the command out.
    pub fn run(self) -> Result<Exit> {
        let (expr, unquoted) = match (&self.expr, &self.unquoted[..]) {
            // The other commands take their text after this flag, so it is forgiven here.
            (Some(flag), [expr, rest @ ..]) if flag == "-e" => (Some(expr), rest),
            (expr, rest) => (expr.as_ref(), rest),
        };
        if let Some(expr) = expr {
            arguments::refuse_flag(expr, self.compile.infix)?;
        }
        let input = match expr {
            Some(_) if !unquoted.is_empty() => {
                return Err(Error::usage("the expression must be one argument").hint(
                    "put it in quotes, so that the shell leaves it alone: hamblin eval \"1 2 *\"",
                ));
            }
            Some(expr) => Ok(Input::expression(expr)),
            None if io::stdin().is_terminal() => return prompt::run(&self.compile, &self.flags),
            None => Input::stdin(),
        };
        self.flags.run(input, &self.compile)
    }
}

/// The arguments of `run`.
#[derive(clap::Args)]
pub struct RunArgs {
    #[command(flatten)]
    program: ProgramArgs,
    #[command(flatten)]
    flags: Flags,
}

impl RunArgs {
    /// Carries the command out.
    pub fn run(self) -> Result<Exit> {
        let spared = self
            .flags
            .watch
            .files()
            .try_for_each(|path| self.program.spare(path));
        let input = spared.and_then(|()| self.program.input());
        self.flags.run(input, &self.program.compile)
    }
}
