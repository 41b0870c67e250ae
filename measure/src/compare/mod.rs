//! One formula on zero-, one- and three-address machines.

mod graph;
mod one_address;
mod run;
mod three_address;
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

/// What the three machines did with one formula.
pub struct Comparison {
    runs: [Run; 3],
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
        let (own, outcome) =
            zero_address::run(image, machine).map_err(|it| Diagnostic::unplaced(it.to_string()))?;
        if outcome.status != Status::Halted {
            return Ok(Err(outcome));
        }
        // The other two machines' constants are folded if Hamblin's are.
        if options.optimise {
            formula = formula.simplified()?;
        }
        let graph = Graph::new(&formula, &values)?;
        let runs = [own, one_address::run(&graph)?, three_address::run(&graph)?];
        let cells = runs.each_ref().map(|run| run.cell);
        if cells != [cells[0]; 3] {
            return Err(Diagnostic::unplaced(format!(
                "the results differ: {cells:08x?}"
            )));
        }
        let result = Value::from_cell(
            image.map.result.first().copied().unwrap_or_default(),
            cells[0],
        );
        Ok(Ok(Self { runs, result }))
    }

    /// The listings side by side, and their costs.
    pub fn to_text(&self) -> String {
        let Self { runs, result } = self;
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

    /// The same as one object.
    pub fn to_json(&self) -> serde_json::Value {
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
        let machines: Vec<_> = MACHINES.into_iter().zip(&self.runs).map(machine).collect();
        json!({"result": json_cell(self.result), "machines": machines})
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
