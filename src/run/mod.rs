//! `eval` and `run`: a program on the simulated processor.

mod console;
mod machine;
mod progress;
mod prompt;

use std::io::{self, IsTerminal};

use hamblin_sim::{Console, Engine, Status};

use crate::error::{Error, Exit, Result};

use crate::json::Object;
use crate::program::{CompileArgs, Input, ProgramArgs};
use crate::report::Outcome;
use crate::{arguments, signals, watch};
pub use console::Stdio;
pub use machine::{EngineKind, MachineArgs, Replayable, Request};

const DEFAULT_MAX_CYCLES: u64 = 10_000_000_000;
/// Between slices a run passes on its output, shows its progress and looks for Ctrl-C.
const SLICE_CYCLES: u64 = 1 << 17;

/// The arguments of `eval`.
#[derive(clap::Args)]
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

/// The flags that `eval` and `run` share.
#[derive(clap::Args)]
#[group(skip)]
struct Flags {
    #[command(flatten)]
    machine: MachineArgs,
    /// Stop after this many cycles; 0 is no limit [default: 10,000,000,000, or 1,000,000 while a
    /// waveform is written]
    #[arg(long, value_name = "N", value_parser = arguments::cycle_limit)]
    max_cycles: Option<u64>,
    /// Print one JSON object, and nothing else, on standard output
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    watch: watch::Flags,
}

/// What moves an engine on during a run: nothing more than the engine, or one that is watched.
pub trait Driver {
    /// Runs until the program stops or its cycle count is `until`.
    fn advance(&mut self, console: &mut dyn Console, until: u64) -> Result;

    /// The engine that it drives.
    fn engine(&self) -> &dyn Engine;

    /// Ends the run, however that came about, and gives the members to add to `--json`'s object.
    fn finish(self: Box<Self>) -> Result<Object>;
}

impl Driver for Box<dyn Engine> {
    fn advance(&mut self, console: &mut dyn Console, until: u64) -> Result {
        self.run(console, until);
        Ok(())
    }

    fn engine(&self) -> &dyn Engine {
        self.as_ref()
    }

    fn finish(self: Box<Self>) -> Result<Object> {
        Ok(Object::default())
    }
}

impl Flags {
    fn run(&self, input: Result<Input>, compile: &CompileArgs) -> Result<Exit> {
        let run = || {
            self.watch.check()?;
            let (settings, clock_hz) = self.machine.describe(compile)?;
            let program = input?.load(compile, &settings)?;
            let (engine, json) = (self.machine.engine, self.json);
            self.execute(
                &Request {
                    program: &program,
                    settings,
                    engine,
                    clock_hz,
                    json,
                },
                |_| {},
            )
        };
        run().map_err(|error| error.json(self.json))
    }

    /// Runs the program and reports on it. `at_halt` sees the engine if the program halts.
    fn execute(&self, request: &Request, at_halt: impl FnOnce(&dyn Engine)) -> Result<Exit> {
        let _catch = signals::Catch::new(None);
        let mut driver = match self.watch.driver(request)? {
            Some(watched) => watched,
            None => Box::new(request.engine()?),
        };
        let mut console = Stdio::new(self.json)?;
        let ran = self.drive(driver.as_mut(), &mut console);
        let outcome = Outcome::of(driver.engine());
        if ran.is_ok() && outcome.status == Status::Halted {
            at_halt(driver.engine());
        }
        let is_followed = outcome.has_final_stack() || self.watch.prints_tables();
        // Both are finished whatever has failed, so that a waveform file is always valid.
        let (output, extra) = (console.finish(is_followed), driver.finish());
        let (mut extra, (), output) = (extra?, ran?, output?);
        extra.add("warnings", request.program.warnings.clone());
        let exit = outcome.print(&request.program.image, output, extra)?;
        outcome.note_counts(&request.program.image);
        Ok(exit)
    }

    fn drive(&self, driver: &mut dyn Driver, console: &mut Stdio) -> Result {
        let limit = self.max_cycles.or(self.watch.default_limit());
        let limit = limit.unwrap_or(DEFAULT_MAX_CYCLES);
        loop {
            let cycles = driver.engine().cycles();
            if driver.engine().status() != Status::Running || cycles >= limit {
                return Ok(());
            }
            console.show_progress(cycles);
            driver.advance(console, limit.min(cycles + SLICE_CYCLES))?;
            console.flush()?;
            signals::check()?;
        }
    }
}
