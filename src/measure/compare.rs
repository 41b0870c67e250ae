//! `hamblin compare`: one formula on zero-, one- and three-address machines.

use hamblin_measure::compare::Comparison;

use super::source::Source;
use crate::error::{Exit, Result};
use crate::json::Object;
use crate::program::{CompileArgs, Input};
use crate::run::Stdio;
use crate::{output, report};

/// The arguments of `compare`.
#[derive(clap::Args)]
#[command(mut_args(CompileArgs::for_expressions))]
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
        let compared = Comparison::new(
            &source.text,
            &self.compile.options(&settings),
            &image,
            &settings,
        );
        match compared.map_err(|it| source.error(it))? {
            Ok(comparison) if self.json => {
                let mut object = comparison.to_json();
                object["warnings"] = input.warnings();
                output::line(object)?;
            }
            Ok(comparison) => output::print(comparison.to_text())?,
            Err(outcome) => {
                let mut extra = Object::default();
                extra.add("warnings", input.warnings());
                return report::print(
                    &outcome,
                    &image,
                    Stdio::new(self.json)?.finish(false)?,
                    extra,
                );
            }
        }
        Ok(Exit::Done)
    }
}
