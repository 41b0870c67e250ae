//! Folds the constant parts of a formula. It does no algebra, which could change a result's bits.

use hamblin_asm::{Diagnostic, Span};

use super::{Meaning, Term};
use crate::Value;
use crate::number;

/// `terms`, with each operation on constants replaced by its result.
pub(super) fn fold(terms: &[Term]) -> Result<Vec<Term>, Diagnostic> {
    let mut folded: Vec<Term> = Vec::new();
    // Whether the last term is the result of a fold.
    let mut computed = false;
    for term in terms {
        if computed && term.word_name() == Some("^") {
            Term::disguise_exponent(&mut folded);
        }
        let result = constant(term, &folded)?;
        computed = result.is_some();
        if computed {
            folded.truncate(folded.len() - term.operands());
        }
        folded.push(result.unwrap_or_else(|| term.clone()));
    }
    Ok(folded)
}

/// The number that `term` gives after `earlier`, if it has operands and they are all constants.
fn constant(term: &Term, earlier: &[Term]) -> Result<Option<Term>, Diagnostic> {
    let is_constant = |term: &Term| {
        term.operands() == 0 && term.is_pure() && !matches!(term.meaning, Meaning::Variable(_))
    };
    let operands = &earlier[earlier.len() - term.operands()..];
    if operands.is_empty() || !term.is_pure() || !operands.iter().all(is_constant) {
        return Ok(None);
    }
    Ok(written(term.apply(operands)?, term.span))
}

/// `value` as a term, if its text reads back to the same bits: a NaN's may not.
fn written(value: Value, span: Span) -> Option<Term> {
    let text = value.to_string();
    let literal = number::literal(&text)?.ok()?;
    (literal.value.bits() == value.bits()).then(|| Term::number(literal, &text, span))
}
