//! A formula, apart from any notation.

use super::term::Term;

/// One expression with one result, which may have free variables.
#[derive(Clone, Debug)]
pub struct Formula {
    pub(super) terms: Vec<Term>,
}

impl Formula {
    /// The terms in postfix order, so the last one gives the result.
    pub fn terms(&self) -> &[Term] {
        &self.terms
    }

    /// For each term, the indices of the terms that give its operands, from left to right.
    pub fn operands(&self) -> Vec<Vec<usize>> {
        let mut results = Vec::new();
        let take_operands = |(index, term): (usize, &Term)| {
            let operands = results.split_off(results.len() - term.operands());
            results.push(index);
            operands
        };
        self.terms.iter().enumerate().map(take_operands).collect()
    }
}
