//! Reads formulas in Polish notation (prefix) and in reverse Polish (RPN).

use hamblin_asm::{Diagnostic, Span};

use super::{Names, Term};
use crate::lex::{self, Token, TokenKind};
use crate::number::Literal;
use crate::wording::counted;
use crate::{Value, builtin};

/// The most terms that stack words may move or copy. Each `dup *` doubles a formula.
const MAX_MOVED: usize = 1 << 20;

/// The terms of a prefix formula, in postfix order.
pub(super) fn read_prefix(source: &str, names: Names) -> Result<Vec<Term>, Diagnostic> {
    let mut terms = Vec::new();
    // Each operation that lacks operands, and how many it has so far.
    let mut open: Vec<(Term, usize)> = Vec::new();
    for token in lex::tokens(source)? {
        if open.is_empty() && !terms.is_empty() {
            let message = "the formula is complete before this";
            let hint = "in prefix an operation stands before its operands: `+ 3 4`";
            return Err(Diagnostic::new(token.span, message).hint(hint));
        }
        open.push((term(&token, source, names)?, 0));
        while let Some((complete, _)) = open.pop_if(|(term, given)| *given == term.operands()) {
            spell_out(complete, &mut terms);
            if let Some((_, given)) = open.last_mut() {
                *given += 1;
            }
        }
    }
    match open.pop() {
        Some((term, given)) => Err(too_few(&term.text, term.span, term.operands(), given)),
        None => Ok(terms),
    }
}

/// The terms of an RPN formula, with what its stack words copy and move written out.
pub(super) fn read_postfix(source: &str, names: Names) -> Result<Vec<Term>, Diagnostic> {
    let mut stack = Stack::default();
    for token in lex::tokens(source)? {
        match shuffle(&token, names) {
            Some((operands, order)) => stack.shuffle(operands, order, token.span, source)?,
            None => stack.push(term(&token, source, names)?)?,
        }
    }
    match stack.starts[..] {
        [] | [_] => Ok(stack.terms),
        [_, second, ..] => {
            let count = stack.starts.len();
            let message = format!("this leaves {count} values, and a formula has one");
            let hint = "an operation may be missing at the end";
            Err(Diagnostic::new(stack.terms[second].span, message).hint(hint))
        }
    }
}

fn term(token: &Token, source: &str, names: Names) -> Result<Term, Diagnostic> {
    let text = token.span.of(source);
    match &token.kind {
        TokenKind::Number(literal) => Ok(Term::number(*literal, text, token.span)),
        TokenKind::Word(_) if !text.starts_with(['(', ')']) => Term::named(text, token.span, names),
        TokenKind::Text(_) => Err(Diagnostic::new(token.span, "a formula prints no text")),
        _ => Err(Diagnostic::new(token.span, "only infix has brackets")),
    }
}

/// Appends `term`. `1+`, `1-`, `0=` and `0<` are no names in infix, so each becomes two terms.
fn spell_out(term: Term, terms: &mut Vec<Term>) {
    if let Some(word @ ("1+" | "1-" | "0=" | "0<")) = term.word_name() {
        let (digit, operator) = word.split_at(1);
        let value = Value::Int((digit == "1").into());
        let decimal = true;
        let number = Term::number(Literal { value, decimal }, digit, term.span);
        terms.extend([number, Term::word(operator, 2, term.span)]);
    } else {
        terms.push(term);
    }
}

/// If `token` is a word that copies or reorders its operands and keeps them all: how many it takes,
/// and which of them each result is.
fn shuffle(token: &Token, names: Names) -> Option<(usize, &'static [usize])> {
    match &token.kind {
        TokenKind::Word(word) if !names(word) => match builtin::public(word)? {
            builtin::Meaning::Shuffle(shuffle) => {
                Some(shuffle.pattern()).filter(|(operands, order)| order.len() >= *operands)
            }
            builtin::Meaning::Builtin(_) => None,
        },
        _ => None,
    }
}

/// A stack of formulas, which lie end to end.
#[derive(Default)]
struct Stack {
    terms: Vec<Term>,
    starts: Vec<usize>,
    /// How many terms the stack words have moved or copied.
    moved: usize,
    /// Whether the last word was a stack word.
    shuffled_last: bool,
}

impl Stack {
    fn push(&mut self, term: Term) -> Result<(), Diagnostic> {
        let operands = self.take(term.operands(), &term.text, term.span)?;
        let start = operands.first().copied().unwrap_or(self.terms.len());
        self.starts.push(start);
        if std::mem::take(&mut self.shuffled_last) && term.word_name() == Some("^") {
            Term::disguise_exponent(&mut self.terms);
        }
        spell_out(term, &mut self.terms);
        Ok(())
    }

    /// Replaces the top `count` formulas by those of them that `order` lists.
    fn shuffle(
        &mut self,
        count: usize,
        order: &[usize],
        span: Span,
        source: &str,
    ) -> Result<(), Diagnostic> {
        let word = span.of(source);
        let refuse = |why| Err(Diagnostic::new(span, format!("`{word}` {why}")));
        let starts = self.take(count, word, span)?;
        let mut operands: Vec<Vec<Term>> = (starts.iter().rev())
            .map(|&start| self.terms.split_off(start))
            .collect();
        operands.reverse();
        if !operands.iter().flatten().all(Term::is_pure) {
            return refuse("copies or reorders input, which a formula cannot");
        }
        for operand in order.iter().map(|&index| &operands[index]) {
            self.moved += operand.len();
            if self.moved > MAX_MOVED {
                return refuse("makes the formula too long to write out");
            }
            self.starts.push(self.terms.len());
            self.terms.extend_from_slice(operand);
        }
        self.shuffled_last = true;
        Ok(())
    }

    /// Takes the starts of the top `count` formulas off the stack, for `word`.
    fn take(&mut self, count: usize, word: &str, span: Span) -> Result<Vec<usize>, Diagnostic> {
        let depth = self.starts.len();
        let rest = depth.checked_sub(count);
        let hint = "in RPN an operation stands after its operands: `3 4 +`";
        let rest = rest.ok_or_else(|| too_few(word, span, count, depth).hint(hint))?;
        Ok(self.starts.split_off(rest))
    }
}

fn too_few(word: &str, span: Span, wanted: usize, given: usize) -> Diagnostic {
    let wanted = counted(wanted, "operand");
    Diagnostic::new(span, format!("`{word}` needs {wanted}, and has {given}"))
}
