//! A number, a variable or an operation in a formula.

use hamblin_asm::text::plain;
use hamblin_asm::{Diagnostic, Span};

use crate::lex::{Token, TokenKind};
use crate::number::Literal;
use crate::spelling::{continues_name, starts_name};
use crate::{Value, builtin};

/// Tells whether a lower-case name has a value, and so hides the built-in word of that name.
pub type Names<'a> = &'a dyn Fn(&str) -> bool;

/// A number, a variable or an operation in a formula.
#[derive(Clone, Debug)]
pub struct Term {
    /// What it is.
    pub meaning: Meaning,
    /// How RPN spells it.
    pub text: String,
    /// Where it was read.
    pub span: Span,
}

/// What a term stands for.
#[derive(Clone, Debug, PartialEq)]
pub enum Meaning {
    /// A number.
    Number {
        /// Its value.
        value: Value,
        /// Whether it is written in decimal, which matters to `^` if it is a negative int.
        decimal: bool,
    },
    /// A variable, by its lower-case name.
    Variable(String),
    /// A built-in word with one result.
    Word {
        /// Its name, in lower case and ASCII.
        name: String,
        /// How many operands it takes.
        operands: usize,
    },
}

impl Term {
    /// A number that is written as `text`. A plus sign says nothing, and is dropped.
    pub(super) fn number(literal: Literal, text: &str, span: Span) -> Self {
        let Literal { value, decimal } = literal;
        let text = text.trim_start_matches('+');
        let text = match text.strip_prefix(|it| plain(it) == '-') {
            Some(digits) => format!("-{digits}"),
            None => text.to_owned(),
        };
        Self {
            meaning: Meaning::Number { value, decimal },
            text,
            span,
        }
    }

    /// The built-in word `name`.
    pub(super) fn word(name: &str, operands: usize, span: Span) -> Self {
        Self {
            meaning: Meaning::Word {
                name: name.to_owned(),
                operands,
            },
            text: name.to_owned(),
            span,
        }
    }

    /// The variable or the built-in word that `text` names.
    pub(super) fn named(text: &str, span: Span, names: Names) -> Result<Self, Diagnostic> {
        let name = crate::spelling::canonical(text);
        let is_variable = names(&name) || matches!(name.as_str(), "i" | "j");
        let refuse = |why: String| Err(Diagnostic::new(span, format!("`{text}` {why}")));
        let mut term = match builtin::effect(&name).filter(|_| !is_variable) {
            Some((operands, 1)) => Self::word(&name, operands, span),
            Some((_, results)) => {
                return refuse(format!("has {results} results, and a formula needs one"));
            }
            None if !is_variable && builtin::is_reserved(&name) => {
                return refuse("belongs to programs, and has no place in a formula".into());
            }
            None if !is_name(text) => {
                return refuse("is not a number, a built-in word or a variable".into());
            }
            None => Self {
                meaning: Meaning::Variable(name),
                text: text.to_owned(),
                span,
            },
        };
        // To the reader of `A*B + C*D - E`, the `E` is one more capital.
        if term.operands() == 0 && text.is_ascii() {
            term.text = text.to_owned();
        }
        Ok(term)
    }

    /// How many operands the term takes.
    pub fn operands(&self) -> usize {
        match self.meaning {
            Meaning::Word { operands, .. } => operands,
            _ => 0,
        }
    }

    /// Whether the term does no input or output.
    pub fn is_pure(&self) -> bool {
        self.word_name().is_none_or(builtin::is_pure)
    }

    /// The result that the processor gives for the term, which is not a variable, on `operands`.
    /// Each is a number, or a word without operands.
    pub(super) fn apply(&self, operands: &[Term]) -> Result<Value, Diagnostic> {
        let tokens: Vec<Token> = operands.iter().chain([self]).map(Term::token).collect();
        match crate::calculate::tokens(tokens)?[..] {
            [result] => Ok(result),
            _ => Err(Diagnostic::new(self.span, "this does not give one result")),
        }
    }

    /// Spells the last of `terms` in hex if it is a negative int. It is for an exponent that was
    /// not a literal straight before its `^`, and so must not come to make the power a real.
    pub(super) fn disguise_exponent(terms: &mut [Term]) {
        if let Some(Term { meaning, text, .. }) = terms.last_mut()
            && let Meaning::Number { value, decimal } = meaning
            && let Value::Int(number @ ..0) = *value
        {
            (*text, *decimal) = (format!("-{:#x}", number.unsigned_abs()), false);
        }
    }

    /// The name of the built-in word that the term is.
    pub(super) fn word_name(&self) -> Option<&str> {
        match &self.meaning {
            Meaning::Word { name, .. } => Some(name),
            _ => None,
        }
    }

    /// The error for a variable that has no value.
    pub fn without_value(&self) -> Diagnostic {
        Diagnostic::new(self.span, format!("`{}` has no value", self.text))
            .hint(format!("give it one with `--set {}=NUMBER`", self.text))
    }

    /// The term as the compiler takes it.
    pub(super) fn token(&self) -> Token {
        let kind = match &self.meaning {
            &Meaning::Number { value, decimal } => TokenKind::Number(Literal { value, decimal }),
            Meaning::Variable(name) | Meaning::Word { name, .. } => TokenKind::Word(name.clone()),
        };
        Token {
            kind,
            span: self.span,
        }
    }
}

/// What the processor gives for the built-in `word`, which has one result, on computed `operands`.
/// A trap or a wrong type is an error at `span`.
pub fn apply(word: &str, operands: &[Value], span: Span) -> Result<Value, Diagnostic> {
    let decimal = false;
    let number = |&value| Term::number(Literal { value, decimal }, "", span);
    let operands: Vec<Term> = operands.iter().map(number).collect();
    Term::word(word, operands.len(), span).apply(&operands)
}

/// Whether `text` is a name in all three notations.
fn is_name(text: &str) -> bool {
    text.starts_with(starts_name) && text.chars().all(continues_name)
}
