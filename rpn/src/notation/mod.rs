//! Formulas in infix, RPN and prefix, and the ways between them.
//!
//! Every notation is read into a [`Formula`], which is a flat list in postfix order. Nothing here
//! recurses, so no depth of brackets can overflow the host's stack.
//!
//! ```
//! use hamblin_rpn::notation::{Formula, Notation};
//!
//! let formula = Formula::read("x * (2 + 3)", Notation::Infix, &|_| false)?;
//! assert_eq!(formula.write(Notation::Prefix), "* x + 2 3");
//! assert_eq!(formula.simplified()?.write(Notation::Rpn), "x 5 *");
//! # Ok::<(), hamblin_asm::Diagnostic>(())
//! ```

mod formula;
mod lint;
mod operator;
mod polish;
mod scan;
mod simplify;
mod term;
#[cfg(test)]
mod tests;
mod write;
mod yard;

use hamblin_asm::{Diagnostic, Span};

pub use formula::Formula;
pub(crate) use scan::has_more_operators;
pub use term::{Meaning, Names, Term, apply};
pub use yard::{Step, shunting_yard};

use crate::builtin;
use crate::lex::Token;
use crate::lint::Lint;

/// Where an operation stands among its operands.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Notation {
    /// Between them: `(1 + 2) * 4`.
    Infix,
    /// After them: `1 2 + 4 *`.
    Rpn,
    /// Before them: `* + 1 2 4`.
    Prefix,
}

impl Formula {
    /// Reads `text`. Any name that is not a built-in word, or that is in `names`, is a variable.
    pub fn read(text: &str, notation: Notation, names: Names) -> Result<Self, Diagnostic> {
        let read = |names: Names| match notation {
            Notation::Infix => yard::read(text, 0, names),
            Notation::Rpn => polish::read_postfix(text, names),
            Notation::Prefix => polish::read_prefix(text, names),
        };
        // No text is a formula both ways, since a function needs operands and a variable has none.
        let more_names = |name: &str| names(name) || builtin::ALSO_VARIABLES.contains(&name);
        let terms = read(names).or_else(|error| read(&more_names).map_err(|_| error))?;
        if terms.is_empty() {
            return Err(Diagnostic::new(Span::default(), "the formula is empty"));
        }
        Ok(Self { terms })
    }

    /// The formula on one line. Infix gets only the brackets that keep the order of operations.
    pub fn write(&self, notation: Notation) -> String {
        match notation {
            Notation::Infix => write::infix(self),
            Notation::Rpn => write::postfix(&self.terms),
            Notation::Prefix => write::prefix(self),
        }
    }

    /// The formula with each constant part replaced by the value that the processor would give it.
    /// A constant part that would trap is an error.
    pub fn simplified(&self) -> Result<Self, Diagnostic> {
        simplify::fold(&self.terms).map(|terms| Self { terms })
    }
}

/// The spelling by which [`Names`] and [`Meaning`] know the name `text`.
pub fn name(text: &str) -> String {
    crate::spelling::canonical(text)
}

/// The RPN words of the infix expression at the offset `start`, each with its place in `source`.
pub(crate) fn infix_tokens(
    source: &str,
    start: usize,
    names: Names,
) -> Result<Vec<Token>, Diagnostic> {
    Ok(yard::read(source, start, names)?
        .iter()
        .map(Term::token)
        .collect())
}

/// What may be misread in `source`, from the offset `start` on.
pub fn warnings(source: &str, start: usize, notation: Notation, names: Names) -> Vec<Diagnostic> {
    let is_known =
        |name: &str| names(name) || builtin::public(name).is_some() || builtin::is_reserved(name);
    let mut found = Lint::new(source, &is_known);
    match notation {
        Notation::Infix => lint::infix(&mut found, start),
        Notation::Rpn | Notation::Prefix => found.words(start),
    }
    found.found
}
