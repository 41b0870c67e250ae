//! Writes a formula in each notation.

use super::operator::{self, Binding};
use super::{Formula, Meaning, Term};

/// `terms` as RPN.
pub(super) fn postfix(terms: &[Term]) -> String {
    let words: Vec<&str> = terms.iter().map(|term| term.text.as_str()).collect();
    words.join(" ")
}

/// `formula` in prefix.
pub(super) fn prefix(formula: &Formula) -> String {
    let (terms, operands) = (formula.terms(), formula.operands());
    let mut words = Vec::with_capacity(terms.len());
    let mut due = vec![terms.len() - 1];
    while let Some(index) = due.pop() {
        words.push(terms[index].text.as_str());
        due.extend(operands[index].iter().rev());
    }
    words.join(" ")
}

/// `formula` in infix.
pub(super) fn infix(formula: &Formula) -> String {
    let (terms, operands) = (formula.terms(), formula.operands());
    let mut text = String::new();
    let mut due = vec![Piece::Term(terms.len() - 1)];
    while let Some(piece) = due.pop() {
        match piece {
            Piece::Text(piece) => text.push_str(piece),
            Piece::Term(index) => {
                let pieces = pieces(&terms[index], &operands[index], terms);
                due.extend(pieces.into_iter().rev());
            }
            Piece::Bracketed(index) => {
                due.extend([Piece::Text(")"), Piece::Term(index), Piece::Text("(")]);
            }
        }
    }
    text
}

/// A part of infix text that is yet to be written.
enum Piece<'a> {
    Text(&'a str),
    Term(usize),
    Bracketed(usize),
}

/// What `term` is written as, from left to right.
fn pieces<'a>(term: &'a Term, operands: &[usize], terms: &[Term]) -> Vec<Piece<'a>> {
    let operand = |index, needs_brackets| match needs_brackets {
        true => Piece::Bracketed(index),
        false => Piece::Term(index),
    };
    let (name, space) = (Piece::Text(&term.text), || Piece::Text(" "));
    match (binding(term), operands) {
        (_, []) => vec![name],
        (Binding::Unary, &[inner]) => {
            // Without brackets, the minus would become a part of a number.
            let is_number = matches!(terms[inner].meaning, Meaning::Number { .. });
            let held = binding(&terms[inner]);
            let brackets = held < Binding::Unary || is_number && held == Binding::Operand;
            vec![Piece::Text("-"), operand(inner, brackets)]
        }
        (own, &[left, right]) if own != Binding::Operand => {
            let left = operand(left, !holds_on_left(binding(&terms[left]), own));
            let right = operand(right, !holds_on_right(binding(&terms[right]), own));
            vec![left, space(), name, space(), right]
        }
        _ => {
            let mut pieces = vec![name];
            for (position, &argument) in operands.iter().enumerate() {
                let before = if position == 0 { "(" } else { ", " };
                pieces.extend([Piece::Text(before), Piece::Term(argument)]);
            }
            pieces.push(Piece::Text(")"));
            pieces
        }
    }
}

/// How tightly the text of `term` holds together.
fn binding(term: &Term) -> Binding {
    match term.word_name() {
        Some("neg" | "negate" | "chs") => Binding::Unary,
        Some(word) => operator::binary(word).unwrap_or(Binding::Operand),
        None if term.text.starts_with('-') => Binding::Unary,
        None => Binding::Operand,
    }
}

fn holds_on_left(operand: Binding, operator: Binding) -> bool {
    operand > operator || operand == operator && matches!(operator, Binding::Sum | Binding::Product)
}

/// `a + (b + c)` keeps its brackets, since rounding and overflow depend on the order.
fn holds_on_right(operand: Binding, operator: Binding) -> bool {
    operand > operator || operator == Binding::Power && operand >= Binding::Unary
}
