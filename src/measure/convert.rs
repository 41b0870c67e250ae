//! `hamblin convert`: one formula from one notation to another.

use hamblin_asm::Diagnostic;
use hamblin_measure::table;
use hamblin_rpn::notation::{self, Formula, Notation};

use super::source::Source;
use crate::error::{Error, Exit, Result};
use crate::output;
use crate::warnings::WarningArgs;

/// The arguments of `convert`.
#[derive(clap::Args)]
pub struct Args {
    /// The notation that the formula is in
    #[arg(long)]
    from: Choice,
    /// The notation to write it in
    #[arg(long)]
    to: Choice,
    /// Show the shunting yard's table first (needs --from infix)
    #[arg(long)]
    steps: bool,
    /// Fold the constant parts, to the bits that the processor would give
    #[arg(long)]
    simplify: bool,
    #[command(flatten)]
    warnings: WarningArgs,
    /// The formula, which may have free variables [default: standard input]
    #[arg(allow_hyphen_values = true)]
    expr: Option<String>,
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum Choice {
    /// (1 + 2) * 4
    Infix,
    /// 1 2 + 4 *
    #[value(alias = "postfix")]
    Rpn,
    /// * + 1 2 4
    Prefix,
}

impl From<Choice> for Notation {
    fn from(choice: Choice) -> Self {
        match choice {
            Choice::Infix => Self::Infix,
            Choice::Rpn => Self::Rpn,
            Choice::Prefix => Self::Prefix,
        }
    }
}

impl Args {
    /// Prints the converted formula.
    pub fn run(self) -> Result<Exit> {
        if self.steps && self.from != Choice::Infix {
            let error = Error::usage("--steps shows the shunting yard, which reads only infix");
            return Err(error.hint("use it with --from infix"));
        }
        let source = Source::new(self.expr.as_deref(), self.from == Choice::Infix)?;
        let warnings = notation::warnings(&source.text, 0, self.from.into(), &|_| false);
        self.warnings.report(&warnings, source.name, &source.text)?;
        output::line((self.convert(&source.text)).map_err(|error| source.error(error))?)?;
        Ok(Exit::Done)
    }

    fn convert(&self, source: &str) -> std::result::Result<String, Diagnostic> {
        let mut formula = Formula::read(source, self.from.into(), &|_| false)?;
        if self.simplify {
            formula = formula.simplified()?;
        }
        let converted = formula.write(self.to.into());
        if !self.steps {
            return Ok(converted);
        }
        let steps = notation::shunting_yard(source, &|_| false)?.into_iter();
        let mut rows = vec![table::row(&["token", "action", "output", "operator stack"])];
        rows.extend(steps.map(|step| vec![step.token, step.action, step.output, step.stack]));
        Ok(format!("{}\n{converted}", table::layout(&rows, 4)))
    }
}
