//! One formula on zero-, one- and three-address machines.

mod graph;
mod one_address;
mod run;
mod three_address;
mod timing;
mod zero_address;

use std::collections::HashMap;

use hamblin_asm::{Diagnostic, Image};
use hamblin_inspect::Outcome;
use hamblin_inspect::text::json_cell;
use hamblin_rpn::notation::{self, Formula, Notation};
use hamblin_rpn::{Options, Value};
use hamblin_sim::{Settings, Status};
use serde_json::json;

use crate::table;
use graph::Graph;
use run::Run;

/// The longest formula, in numbers, variables and operations. It bounds the compilers' recursion.
const MAX_TERMS: usize = 1000;

const MACHINES: [&str; 3] = ["zero-address", "one-address", "three-address"];

/// Hamblin with its fused instructions, which name operands, and so are not zero-address code.
const FUSED: &str = "fused";

/// What the machines did with one formula.
pub struct Comparison {
    runs: [Run; 3],
    /// Only if the options ask for fused code.
    fused: Option<Run>,
    result: Value,
}

impl Comparison {
    /// Runs the formula in `text`, which `options` compiled to `image`. If Hamblin traps, gives that.
    pub fn new(
        text: &str,
        options: &Options,
        image: &Image,
        machine: &Settings,
    ) -> Result<Result<Self, Outcome>, Diagnostic> {
        let values = HashMap::from_iter(
            options
                .set
                .iter()
                .map(|(name, value)| (notation::name(name), *value)),
        );
        let mut formula = read(
            text,
            if options.infix {
                Notation::Infix
            } else {
                Notation::Rpn
            },
            &values,
        )?;
        let given = zero_address::run(image, machine)?;
        if given.outcome.status != Status::Halted {
            return Ok(Err(given.outcome));
        }
        let fused = (options.optimise && !options.pure).then_some(given.run);
        let own = run_pure(text, options, machine)?;
        // The other two machines' constants are folded if Hamblin's are.
        if options.optimise {
            formula = formula.simplified()?;
        }
        let graph = Graph::new(&formula, &values)?;
        let runs = [own, one_address::run(&graph)?, three_address::run(&graph)?];
        let cells = Vec::from_iter(runs.iter().chain(&fused).map(|run| run.cell));
        if cells.iter().any(|&cell| cell != cells[0]) {
            return Err(Diagnostic::unplaced(format!(
                "the results differ: {cells:08x?}"
            )));
        }
        let result = Value::from_cell(
            image.map.result.first().copied().unwrap_or_default(),
            cells[0],
        );
        Ok(Ok(Self {
            runs,
            fused,
            result,
        }))
    }

    /// The listings side by side, and their costs.
    pub fn to_text(&self) -> String {
        let mut columns = Vec::from_iter(MACHINES.into_iter().zip(&self.runs));
        columns.splice(1..1, self.fused.iter().map(|run| (FUSED, run)));
        let (names, runs): (Vec<_>, Vec<_>) = columns.into_iter().unzip();
        let row = |title: &str, cell: &dyn Fn(&Run) -> String| {
            let cells = [title.to_owned()]
                .into_iter()
                .chain(runs.iter().copied().map(cell));
            cells.collect::<Vec<_>>()
        };
        let lines = runs.iter().fold(0, |most, run| most.max(run.listing.len()));
        let listing = |line| {
            row("", &|run| {
                run.listing.get(line).cloned().unwrap_or_default()
            })
        };
        let mut rows = vec![table::row(&[&[""], &names[..]].concat())];
        rows.extend((0..lines).map(listing));
        rows.extend([
            Vec::new(),
            row("instructions", &|run| run.listing.len().to_string()),
            row("cycles", &|run| run.cycles.to_string()),
            row("code bytes", &|run| run.code_bytes.to_string()),
            row("memory accesses", &|run| run.data_accesses.to_string()),
            row("temporaries", &|run| run.temporaries.to_string()),
            row("result", &|run| {
                Value::from_cell(self.result.ty(), run.cell).to_string()
            }),
        ]);
        table::layout(&rows, 1 + runs.len())
    }

    /// The same as one object.
    pub fn to_json(&self) -> serde_json::Value {
        let machine = |(name, run): (&str, &Run)| {
            json!({
                "name": name,
                "listing": run.listing,
                "instructions": run.listing.len(),
                "cycles": run.cycles,
                "code_bytes": run.code_bytes,
                "memory_accesses": run.data_accesses,
                "temporaries": run.temporaries,
                "cell": run.cell,
            })
        };
        let machines: Vec<_> = MACHINES.into_iter().zip(&self.runs).map(machine).collect();
        let fused = self.fused.as_ref().map(|run| machine((FUSED, run)));
        json!({"result": json_cell(self.result), "machines": machines, "fused": fused})
    }
}

/// Runs the formula with no fused instruction. It has run with them, so it can only lack room.
fn run_pure(text: &str, options: &Options, machine: &Settings) -> Result<Run, Diagnostic> {
    let mut options = options.clone();
    options.pure = true;
    let image = hamblin_rpn::compile(text, &options)?.assembly.assemble()?;
    let trial = zero_address::run(&image, machine)?;
    match trial.outcome.status {
        Status::Trapped(trap) => Err(Diagnostic::unplaced(format!(
            "as zero-address code, the formula traps as `{}`",
            trap.name()
        ))
        .hint("`--pure` shows where")),
        _ => Ok(trial.run),
    }
}

fn read(
    text: &str,
    notation: Notation,
    values: &HashMap<String, Value>,
) -> Result<Formula, Diagnostic> {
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
