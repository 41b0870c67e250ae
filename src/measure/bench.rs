//! `hamblin bench`: the kernels' cycles and sizes, and the engines' speed.

use clap::builder::PossibleValuesParser;
use hamblin_fpga::System;
use hamblin_inspect::{EngineKind, Setup};
use hamblin_measure::bench::{self, KERNELS, Measured, Speed};

use crate::error::{Exit, Result};
use crate::{boards, output};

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

impl Args {
    /// Runs the kernels, and prints their figures.
    pub fn run(self) -> Result<Exit> {
        let (kernels, speeds) = self.measure().map_err(|error| error.json(self.json))?;
        match self.json {
            true => output::line(bench::to_json(&kernels, &speeds))?,
            false => output::print(bench::to_text(&kernels, &speeds))?,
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
        let kernels: Vec<Measured> = kernels.collect::<std::result::Result<_, _>>()?;
        if self.no_speed {
            return Ok((kernels, Vec::new()));
        }
        let speed = |engine| {
            bench::cycles_per_second(
                &Setup {
                    settings: machine,
                    engine,
                    ..Setup::default()
                },
                &kernels,
            )
        };
        let speeds = vec![
            ("model", speed(EngineKind::Model)?),
            ("rtl", speed(EngineKind::Rtl)?),
        ];
        Ok((kernels, speeds))
    }
}
