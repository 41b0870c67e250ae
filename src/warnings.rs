//! Warnings about a text: on standard error, in JSON, or as errors.

use hamblin_asm::Diagnostic;
use hamblin_inspect::snippet;

use crate::error::{Error, Result};
use crate::output;

/// The flag that makes warnings errors.
#[derive(clap::Args, Clone, Copy, Debug, Default)]
pub struct WarningArgs {
    /// Refuse text that would get a warning
    #[arg(long)]
    pub deny_warnings: bool,
}

impl WarningArgs {
    /// Shows the `warnings` about `text`, which reports call `name`, and gives them as JSON.
    pub fn report(
        self,
        warnings: &[Diagnostic],
        name: &str,
        text: &str,
    ) -> Result<serde_json::Value> {
        if let Some(first) = warnings.first().filter(|_| self.deny_warnings) {
            return Err(Error::in_source(first.clone(), name, text));
        }
        for warning in warnings {
            output::note(snippet::render(
                snippet::WARNING,
                warning,
                Some((name, text)),
            ));
        }
        Ok(warnings
            .iter()
            .map(|it| snippet::to_json(it, Some(text)))
            .collect())
    }
}
