//! One run: its slices, its console, its files and its report.

use std::io::{self, Write};

use hamblin_inspect::{Outcome, Run, Setup};
use hamblin_sim::{Engine, Status};

use super::console::Stdio;
use super::machine::MachineArgs;
use super::watch::{self, Files};
use crate::error::{Exit, Result};
use crate::json::{Object, Spool};
use crate::program::{CompileArgs, Input, Program};
use crate::{arguments, output, report, signals};

const DEFAULT_MAX_CYCLES: u64 = 10_000_000_000;

/// Between slices a run passes on its output, shows its progress and looks for Ctrl-C.
const SLICE_CYCLES: u64 = 1 << 17;
/// A cycle takes far longer while a waveform is written.
const WAVEFORM_SLICE_CYCLES: u64 = 1 << 13;

/// The flags that `eval` and `run` share.
#[derive(clap::Args)]
#[group(skip)]
pub struct Flags {
    #[command(flatten)]
    pub machine: MachineArgs,
    /// Stop after this many cycles; 0 is no limit [default: 10,000,000,000, or 1,000,000 while a
    /// waveform is written]
    #[arg(long, value_name = "N", value_parser = arguments::cycle_limit)]
    pub max_cycles: Option<u64>,
    /// Print one JSON object, and nothing else, on standard output
    #[arg(long)]
    pub json: bool,
    #[command(flatten)]
    pub watch: watch::Flags,
}

impl Flags {
    /// The machine that the flags ask for, if they make sense together.
    pub fn setup(&self, compile: &CompileArgs) -> Result<Setup> {
        self.watch.check()?;
        self.watch
            .files()
            .try_for_each(|path| self.machine.stimulus.spare(path))?;
        self.machine.setup(compile)
    }

    /// Compiles and runs `input`.
    pub fn run(&self, input: Result<Input>, compile: &CompileArgs) -> Result<Exit> {
        let run = || {
            let setup = self.setup(compile)?;
            self.execute(&setup, &input?.load(compile, &setup.settings)?, |_| {})
        };
        run().map_err(|error| error.json(self.json))
    }

    /// Runs the program and reports on it. `at_halt` sees the engine if the program halts.
    pub fn execute(
        &self,
        setup: &Setup,
        program: &Program,
        at_halt: impl FnOnce(&dyn Engine),
    ) -> Result<Exit> {
        let _catch = signals::Catch::new(None);
        let explain = |error| self.watch.explain(error, self.json);
        let (watch, mut files) = self.watch.open(self.json)?;
        let mut run = Run::new(setup, &program.image, watch).map_err(explain)?;
        let (mut console, mut spool, mut stdout) =
            (Stdio::new(self.json)?, Spool::new(), io::stdout());
        let trace = if self.json {
            spool.writer()
        } else {
            &mut stdout
        };
        let ran = self.drive(&mut run, &mut console, &mut files, trace);
        let outcome = Outcome::of(run.engine());
        if ran.is_ok() && outcome.status == Status::Halted {
            at_halt(run.engine());
        }
        // All are finished whatever has failed, so that a waveform file is always valid.
        let output =
            console.finish(outcome.has_final_stack(&program.image) || self.watch.prints_tables());
        run.take_waveforms(true)
            .map_or(Ok(()), |it| self.watch.keep(it, &mut files))?;
        let profile = run.finish(trace).map_err(explain)?;
        let mut extra = Object::default();
        if self.json && self.watch.trace {
            extra.add_spool("trace", spool);
        }
        match profile {
            Some(profile) if self.json => extra.add("profile", profile.to_json()),
            Some(profile) => output::print(profile.to_text())?,
            None => {}
        }
        extra.add("warnings", program.warnings.clone());
        let exit = report::print(&outcome, &program.image, ran.and(output)?, extra)?;
        report::note_counts(&outcome, &program.image);
        Ok(exit)
    }

    fn drive(
        &self,
        run: &mut Run,
        console: &mut Stdio,
        files: &mut Files,
        trace: &mut dyn Write,
    ) -> Result {
        let limit = self
            .max_cycles
            .or(self.watch.default_limit())
            .unwrap_or(DEFAULT_MAX_CYCLES);
        let slice = self
            .watch
            .default_limit()
            .map_or(SLICE_CYCLES, |_| WAVEFORM_SLICE_CYCLES);
        loop {
            let cycles = run.engine().cycles();
            if run.engine().status() != Status::Running || cycles >= limit {
                return Ok(());
            }
            console.show_progress(cycles);
            let advanced = run.advance(console, limit.min(cycles + slice), trace);
            advanced.map_err(|error| self.watch.explain(error, self.json))?;
            run.take_waveforms(false)
                .map_or(Ok(()), |it| self.watch.keep(it, files))?;
            console.flush()?;
            signals::check()?;
        }
    }
}
