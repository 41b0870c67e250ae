//! `hamblin compare`: one formula on zero-, one- and three-address machines.

mod accumulator;
mod graph;
mod registers;
mod stack;

use std::collections::HashMap;

use hamblin_asm::{Diagnostic, Image};
use hamblin_rpn::Value;
use hamblin_rpn::notation::{Formula, Notation};
use hamblin_sim::Status;
use serde_json::json;

use super::source::Source;
use super::table;
use crate::error::{Error, Exit, Result};
use crate::json::{self, Object};
use crate::output;
use crate::program::{CompileArgs, Input};
use crate::run::Stdio;
use graph::{Graph, Id};

/// The longest formula, in numbers, variables and operations. It bounds the compilers' recursion.
const MAX_TERMS: usize = 1000;

const MACHINES: [&str; 3] = ["zero-address", "one-address", "three-address"];

/// The arguments of `compare`.
#[derive(clap::Args)]
pub struct Args {
    /// One formula with one result, whose variables --set gives [default: standard input]
    #[arg(allow_hyphen_values = true)]
    expr: Option<String>,
    #[command(flatten)]
    compile: CompileArgs,
    /// Print one JSON object, and nothing else, on standard output
    #[arg(long)]
    json: bool,
}

/// What a machine did with the formula.
#[derive(Default)]
struct Run {
    /// Its instructions, each of which ran once.
    listing: Vec<String>,
    /// The bytes of instructions and constants.
    code_bytes: usize,
    /// Its reads and writes of variables, constants and temporaries.
    data_accesses: usize,
    /// The cells that it worked in: of the stack, the accumulator and memory, or registers.
    temporaries: usize,
    /// The result.
    cell: u32,
}

impl Args {
    /// Runs the formula on the three machines, and prints their code and its costs.
    pub fn run(self) -> Result<Exit> {
        self.compare().map_err(|error| error.json(self.json))
    }

    fn compare(&self) -> Result<Exit> {
        let source = Source::new(self.expr.as_deref(), self.compile.infix)?;
        let settings = self.compile.settings();
        let input = Input::source(source.name, &source.text);
        let image = input.load(&self.compile, &settings)?.image;
        let formula = self.read(&source.text).map_err(|it| source.error(it))?;
        let (own, outcome) = stack::run(&image, &settings)?;
        if outcome.status != Status::Halted {
            let no_output = Stdio::new(self.json)?.finish(false)?;
            let mut extra = Object::default();
            extra.add("warnings", input.warnings());
            return outcome.print(&image, no_output, extra);
        }
        let [one, three] = self.rivals(formula).map_err(|it| source.error(it))?;
        let runs = [own, one, three];
        let result = agreed_result(&runs, &image)?;
        match self.json {
            true => output::line(as_json(&runs, result, &input.warnings()))?,
            false => output::print(as_table(&runs, result))?,
        }
        Ok(Exit::Done)
    }

    fn values(&self) -> HashMap<String, Value> {
        let named = |(name, value): &(String, Value)| (hamblin_rpn::notation::name(name), *value);
        self.compile.set.iter().map(named).collect()
    }

    fn read(&self, text: &str) -> std::result::Result<Formula, Diagnostic> {
        let notation = match self.compile.infix {
            true => Notation::Infix,
            false => Notation::Rpn,
        };
        let values = self.values();
        let formula = Formula::read(text, notation, &|name| values.contains_key(name))?;
        if let Some(beyond) = formula.terms().get(MAX_TERMS) {
            let message = format!("a formula to compare has at most {MAX_TERMS} terms");
            return Err(Diagnostic::new(beyond.span, message));
        }
        if let Some(input) = formula.terms().iter().find(|term| !term.is_pure()) {
            let message = format!("`{}` reads a device that only Hamblin has", input.text);
            return Err(Diagnostic::new(input.span, message));
        }
        Ok(formula)
    }

    /// Runs the other two machines, whose constants are folded if Hamblin's are.
    fn rivals(&self, mut formula: Formula) -> std::result::Result<[Run; 2], Diagnostic> {
        if self.compile.optimise {
            formula = formula.simplified()?;
        }
        let graph = Graph::new(&formula, &self.values())?;
        Ok([accumulator::run(&graph)?, registers::run(&graph)?])
    }
}

/// The result, if all the machines gave the same bits.
fn agreed_result(runs: &[Run; 3], image: &Image) -> Result<Value> {
    let cells = runs.each_ref().map(|run| run.cell);
    if cells != [cells[0]; 3] {
        return Err(Error::new(format!("the results differ: {cells:08x?}")));
    }
    let ty = image.map.result.first().copied().unwrap_or_default();
    Ok(Value::from_cell(ty, cells[0]))
}

fn as_table(runs: &[Run; 3], result: Value) -> String {
    let row = |title: &str, cell: &dyn Fn(&Run) -> String| {
        let cells = [title.to_owned()].into_iter().chain(runs.iter().map(cell));
        cells.collect::<Vec<_>>()
    };
    let lines = runs.iter().fold(0, |most, run| most.max(run.listing.len()));
    let listing = |line| {
        row("", &|run| {
            run.listing.get(line).cloned().unwrap_or_default()
        })
    };
    let mut rows = vec![table::row(&[&[""], &MACHINES[..]].concat())];
    rows.extend((0..lines).map(listing));
    rows.extend([
        Vec::new(),
        row("instructions", &|run| run.listing.len().to_string()),
        row("code bytes", &|run| run.code_bytes.to_string()),
        row("memory accesses", &|run| run.data_accesses.to_string()),
        row("temporaries", &|run| run.temporaries.to_string()),
        row("result", &|run| {
            Value::from_cell(result.ty(), run.cell).to_string()
        }),
    ]);
    table::layout(&rows, 4)
}

fn as_json(runs: &[Run; 3], result: Value, warnings: &serde_json::Value) -> serde_json::Value {
    let machine = |(name, run): (&str, &Run)| {
        json!({
            "name": name,
            "listing": run.listing,
            "instructions": run.listing.len(),
            "code_bytes": run.code_bytes,
            "memory_accesses": run.data_accesses,
            "temporaries": run.temporaries,
            "cell": run.cell,
        })
    };
    let machines: Vec<_> = MACHINES.into_iter().zip(runs).map(machine).collect();
    json!({"result": json::cell(result), "machines": machines, "warnings": warnings})
}

/// The lowest register or temporary that holds no node.
fn lowest_free(held: &HashMap<Id, usize>) -> usize {
    let is_free = |place: &usize| !held.values().any(|taken| taken == place);
    (0..held.len()).find(is_free).unwrap_or(held.len())
}
