//! `hamblin bench`: what a run of a kernel or of any program costs, and the engines' speed.

use std::path::{Path, PathBuf};

use hamblin_inspect::{EngineKind, Setup};
use hamblin_measure::bench::{self, KERNELS, Measured, Speed};
use hamblin_sim::Status;

use crate::error::{Error, Exit, Result};
use crate::json::Object;
use crate::program::{CompileArgs, Program, ProgramArgs};
use crate::run::{MachineArgs, Stdio};
use crate::{arguments, files, output, report};

/// The arguments of `bench`.
#[derive(clap::Args)]
pub struct Args {
    /// A file, as for `run`, or a kernel: fib, sieve, gcd, horner, crc32, dot, sort, queens, lcs
    /// or reals [default: all the kernels]
    #[arg(value_name = "FILE|KERNEL")]
    programs: Vec<PathBuf>,
    #[command(flatten)]
    compile: CompileArgs,
    #[command(flatten)]
    machine: MachineArgs,
    /// Give a file up after this many cycles; 0 is no limit
    #[arg(long, value_name = "N", value_parser = arguments::cycle_limit, default_value = "1,000,000,000")]
    max_cycles: u64,
    /// Leave out the engines' speed on the kernels, so that the output is the same on every computer
    #[arg(long)]
    no_speed: bool,
    /// Print one JSON object, and nothing else, on standard output
    #[arg(long)]
    json: bool,
    /// Print CSV, with a line for each program
    #[arg(long, conflicts_with = "json")]
    csv: bool,
    /// Also write a chart of the mix of instructions, and of the spills and fills
    #[arg(long, value_name = "FILE")]
    svg: Option<PathBuf>,
}

impl Args {
    /// Runs the programs, and prints their figures.
    pub fn run(self) -> Result<Exit> {
        self.bench().map_err(|error| error.json(self.json))
    }

    fn bench(&self) -> Result<Exit> {
        let setup = self.machine.setup(&self.compile)?;
        let programs = self.load_files(&setup)?;
        let chart = self
            .svg
            .as_deref()
            .map(files::NewFile::create)
            .transpose()?;
        let mut measured = self.measure_kernels(&setup)?;
        let speeds = self.speeds(&setup, &measured)?;
        let mut warnings = vec![serde_json::json!([]); measured.len()];
        for program in programs {
            let run = Measured::new(&program.name, program.image, &setup, self.max_cycles)?;
            if run.outcome.status != Status::Halted {
                return self.report_trap(&run, program.warnings);
            }
            measured.push(run);
            warnings.push(program.warnings);
        }
        if let Some(chart) = chart {
            let code = if self.compile.pure {
                "pure code"
            } else {
                "the code"
            };
            chart.complete(bench::to_svg(&measured, code).as_bytes())?;
        }
        if self.json {
            let mut object = bench::to_json(&measured, &speeds);
            for (index, warnings) in warnings.into_iter().enumerate() {
                object["kernels"][index]["warnings"] = warnings;
            }
            object["pure"] = self.compile.pure.into();
            output::line(object)?;
        } else if self.csv {
            output::print(bench::to_csv(&measured))?;
        } else {
            output::print(bench::to_text(&measured, &speeds))?;
        }
        Ok(Exit::Done)
    }

    /// Compiles all the programs that are not kernels, so that an error comes before any long run.
    fn load_files(&self, setup: &Setup) -> Result<Vec<Program>> {
        let is_kernel = |path: &Path| KERNELS.iter().any(|it| path.as_os_str() == it.name);
        let paths = Vec::from_iter(self.programs.iter().filter(|path| !is_kernel(path)));
        if paths.is_empty() && (self.compile.infix || !self.compile.set.is_empty()) {
            let error = Error::usage("the kernels take no --infix or --set");
            return Err(
                error.hint("those are for a FILE, such as a copy of one in programs/kernels")
            );
        }
        if let Some(svg) = &self.svg {
            self.machine.stimulus.spare(svg)?;
            paths
                .iter()
                .try_for_each(|path| files::spare(Some(path), svg))?;
        }
        let load = |path: &PathBuf| {
            refuse_unknown_kernel(path)?;
            let mut program = ProgramArgs {
                file: Some(path.clone()),
                compile: self.compile.clone(),
                ..ProgramArgs::default()
            };
            program.compile.optimise = true;
            program.load(&setup.settings)
        };
        paths.into_iter().map(load).collect()
    }

    fn measure_kernels(&self, setup: &Setup) -> Result<Vec<Measured>> {
        let is_named = |name| self.programs.iter().any(|it| it.as_os_str() == name);
        let chosen = KERNELS
            .iter()
            .filter(|it| self.programs.is_empty() || is_named(it.name));
        let measured = chosen.map(|kernel| {
            let measured = kernel.measure(setup, &self.compile.options(&setup.settings));
            measured.map_err(|it| Error::in_source(it, kernel.name, kernel.source))
        });
        measured.collect()
    }

    fn speeds(&self, setup: &Setup, kernels: &[Measured]) -> Result<Vec<Speed>> {
        if self.no_speed || self.csv || kernels.is_empty() {
            return Ok(Vec::new());
        }
        let speed = |(name, engine)| {
            let setup = Setup {
                engine,
                ..setup.clone()
            };
            Ok((name, bench::cycles_per_second(&setup, kernels)?))
        };
        let engines = [("model", EngineKind::Model), ("rtl", EngineKind::Rtl)];
        engines.into_iter().map(speed).collect()
    }

    /// Reports a program that did not halt as `run` would, and gives no figures.
    fn report_trap(&self, run: &Measured, warnings: serde_json::Value) -> Result<Exit> {
        let mut extra = Object::default();
        extra.add("name", run.name.clone());
        extra.add("warnings", warnings);
        let output = Stdio::new(self.json)?.finish(false)?;
        let exit = report::print(&run.outcome, &run.image, output, extra)?;
        let name = run.name.escape_debug();
        output::note(format_args!(
            "note: {name} did not halt, so there are no figures"
        ));
        Ok(exit)
    }
}

/// Refuses a bare word that names no file either.
fn refuse_unknown_kernel(path: &Path) -> Result {
    let is_word = |name: &&str| name.chars().all(char::is_alphanumeric) && !path.exists();
    path.to_str().filter(is_word).map_or(Ok(()), |word| {
        let names = KERNELS.each_ref().map(|kernel| kernel.name).join(", ");
        let error = Error::usage(format!("`{word}` is neither a kernel nor a file"));
        Err(error.hint(format!("the kernels are {names}")))
    })
}
