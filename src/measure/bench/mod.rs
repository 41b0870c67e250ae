//! `hamblin bench`: the kernels' cycles and sizes, and the engines' speed.

mod kernel;
mod speed;

use clap::builder::PossibleValuesParser;
use hamblin_fpga::System;
use hamblin_sim::Model;
use hamblin_sim::rtl::Rtl;
use serde_json::json;

use super::table;
use crate::boards;
use crate::error::{Exit, Result};
use crate::report::stack_text;
use crate::{json, output};
use kernel::{KERNELS, Measured};

/// The board whose processor and memory the kernels run on.
const BOARD: &str = "icebreaker";

/// The arguments of `bench`.
#[derive(clap::Args)]
pub struct Args {
    /// The kernels to run [default: all]
    #[arg(value_name = "KERNEL", value_parser = kernel_names())]
    kernels: Vec<String>,
    /// Leave out the engines' speed, so that the output is the same on every computer
    #[arg(long)]
    no_speed: bool,
    /// Print one JSON object, and nothing else, on standard output
    #[arg(long)]
    json: bool,
}

fn kernel_names() -> PossibleValuesParser {
    PossibleValuesParser::new(KERNELS.iter().map(|kernel| kernel.name))
}

/// An engine's name, and its cycles a second.
type Speed = (&'static str, f64);

impl Args {
    /// Runs the kernels, and prints their figures.
    pub fn run(self) -> Result<Exit> {
        let (kernels, speeds) = self.measure().map_err(|error| error.json(self.json))?;
        match self.json {
            true => output::line(as_json(&kernels, &speeds))?,
            false => output::print(as_text(&kernels, &speeds))?,
        }
        Ok(Exit::Done)
    }

    fn measure(&self) -> Result<(Vec<Measured>, Vec<Speed>)> {
        let mut machine = System::of(&boards::built_in(BOARD)?).settings()?;
        // The kernels print nothing, so the UART need not be simulated.
        machine.clocks_per_bit = None;
        let is_chosen = |name| self.kernels.is_empty() || self.kernels.iter().any(|it| it == name);
        let chosen = KERNELS.iter().filter(|kernel| is_chosen(kernel.name));
        let kernels = chosen.map(|kernel| kernel.measure(&machine));
        let kernels: Vec<Measured> = kernels.collect::<Result<_>>()?;
        if self.no_speed {
            return Ok((kernels, Vec::new()));
        }
        let model = speed::cycles_per_second(Model::new, &kernels, &machine)?;
        let rtl = speed::cycles_per_second(Rtl::new, &kernels, &machine)?;
        Ok((kernels, vec![("model", model), ("rtl", rtl)]))
    }
}

fn as_text(kernels: &[Measured], speeds: &[Speed]) -> String {
    let head = "kernel,size,result,cycles,per instruction,code bytes,depth,memory accesses";
    let mut rows = vec![head.split(',').map(str::to_owned).collect()];
    rows.extend(kernels.iter().map(|kernel| {
        vec![
            kernel.name.to_owned(),
            kernel.size.to_string(),
            stack_text(&kernel.outcome.values(&kernel.image)),
            kernel.work.cycles.to_string(),
            format!("{:.2}", kernel.work.cycles_per_instruction()),
            kernel.image.bytes.len().to_string(),
            kernel.outcome.max_depth.unwrap_or_default().to_string(),
            kernel.work.memory_accesses.to_string(),
        ]
    }));
    let text = table::layout(&rows, 1);
    if speeds.is_empty() {
        return text;
    }
    let speed = |&(engine, speed): &Speed| table::row(&[engine, &format!("{:.1}", speed / 1e6)]);
    let mut rows = vec![table::row(&["engine", "million cycles a second"])];
    rows.extend(speeds.iter().map(speed));
    format!("{text}\n{}", table::layout(&rows, 1))
}

fn as_json(kernels: &[Measured], speeds: &[Speed]) -> serde_json::Value {
    let kernel = |kernel: &Measured| {
        json!({
            "name": kernel.name,
            "size": kernel.size,
            "result": kernel.outcome.values(&kernel.image).pop().map(json::cell),
            "cycles": kernel.work.cycles,
            "instructions": kernel.work.instructions,
            "cycles_per_instruction": kernel.work.cycles_per_instruction(),
            "code_bytes": kernel.image.bytes.len(),
            "max_depth": kernel.outcome.max_depth,
            "memory_accesses": kernel.work.memory_accesses,
        })
    };
    let engine = |&(name, speed): &Speed| json!({"name": name, "cycles_per_second": speed as u64});
    json!({
        "kernels": kernels.iter().map(kernel).collect::<Vec<_>>(),
        "engines": speeds.iter().map(engine).collect::<Vec<_>>(),
    })
}
