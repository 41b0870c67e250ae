//! The text of a formula, from the command line or from standard input.

use std::io::{self, IsTerminal};

use hamblin_asm::{Diagnostic, text};

use crate::error::{Error, Result};
use crate::{arguments, files};

/// A formula's text, and what reports call it.
pub struct Source {
    pub name: &'static str,
    pub text: String,
}

impl Source {
    /// The argument `expr`, or else all of standard input.
    pub fn new(expr: Option<&str>, is_infix: bool) -> Result<Self> {
        let (name, text) = match expr {
            Some(expr) => {
                arguments::refuse_flag(expr, is_infix)?;
                ("<expression>", text::unify_line_ends(expr).into_owned())
            }
            None if io::stdin().is_terminal() => {
                let error = Error::usage("no formula was given");
                return Err(error.hint("give it in quotes, or through a pipe"));
            }
            None => ("<stdin>", files::read_stdin()?),
        };
        Ok(Self { name, text })
    }

    /// The error for a fault in this text.
    pub fn error(&self, diagnostic: Diagnostic) -> Error {
        Error::in_source(diagnostic, self.name, &self.text)
    }
}
