//! Warnings: text that has a meaning, but probably not the one that its writer had in mind.
//!
//! Such text may be a stored program, so it keeps its meaning.

use hamblin_asm::{Diagnostic, MAX_WARNINGS, Span};

use crate::lex::{Lexer, Token, TokenKind, is_space};
use crate::number;
use crate::spelling::canonical;

/// What follows a `\` in a formula from a paper.
const TEX: &str = "times cdot div frac dfrac tfrac over pm mp le leq ge geq ne neq lt gt approx \
    left right sum prod int bmod pmod lfloor lceil quad text mathrm operatorname infty circ \
    sinh cosh tanh arcsin arccos arctan alpha beta gamma delta epsilon varepsilon zeta eta theta \
    kappa lambda mu nu xi rho sigma tau phi varphi chi psi omega hbar";

/// The words that take the next one as a name.
const NAMING: [&str; 9] = [
    ":", "constant", "value", "to", "+to", "ints", "bytes", "reals", "table",
];

/// The warnings about one text.
pub(crate) struct Lint<'a> {
    pub source: &'a str,
    /// Whether a name in its canonical spelling has a meaning.
    is_known: &'a dyn Fn(&str) -> bool,
    pub found: Vec<Diagnostic>,
}

impl<'a> Lint<'a> {
    pub fn new(source: &'a str, is_known: &'a dyn Fn(&str) -> bool) -> Self {
        Self {
            source,
            is_known,
            found: Vec::new(),
        }
    }

    pub fn warn(&mut self, span: Span, message: impl Into<String>, hint: impl Into<String>) {
        if self.found.len() < MAX_WARNINGS {
            self.found.push(Diagnostic::new(span, message).hint(hint));
        }
    }

    /// Reads the words from `start` on, as far as they can be read.
    pub fn words(&mut self, start: usize) {
        let mut last = Span::new(start, start);
        let mut lexer = Lexer::new(self.source, start..self.source.len());
        while let Some(token) = lexer.next() {
            let Ok(Token { kind, mut span }) = token else {
                return;
            };
            self.comments(last, span.start as usize, false);
            match kind {
                TokenKind::Number(_) => self.spaced_thousands(last, span),
                TokenKind::Word(word) if word == "s\"" && !(self.is_known)(&word) => {
                    let Ok((_, whole)) = lexer.quoted(span, span.of(self.source)) else {
                        return;
                    };
                    span = whole;
                }
                TokenKind::Word(word) if word == "include" && !(self.is_known)(&word) => {
                    let Some((_, name)) = lexer.file_name() else {
                        return;
                    };
                    span = name;
                }
                _ => {}
            }
            last = span;
        }
        self.comments(last, self.source.len(), false);
    }

    fn spaced_thousands(&mut self, first: Span, second: Span) {
        let (high, low) = (first.of(self.source), second.of(self.source));
        let gap = &self.source[first.end as usize..second.start as usize];
        let is_thin = matches!(gap, "\u{2009}" | "\u{202F}");
        let is_padded =
            matches!(gap, " " | "\u{A0}") && low.starts_with('0') && !high.starts_with('0');
        let (high_digits, whole) = (
            high.trim_start_matches('-'),
            low.split('.').next().unwrap_or(low),
        );
        if (is_thin || is_padded)
            && is_digits(high_digits)
            && high_digits.len() <= 3
            && is_digits(whole)
            && whole.len() == 3
        {
            let message = format!("these are two numbers, {high} and {low}");
            let hint = format!("`_` groups the digits of one: `{high}_{low}`");
            self.warn(first.to(second), message, hint);
        }
    }

    /// Looks at the comments between the token at `last` and the offset `end`.
    pub fn comments(&mut self, last: Span, end: usize, is_infix: bool) {
        let mut at = last.end as usize;
        for line in self.source[at..end].split_inclusive(['\n', '\r']) {
            let comment = line.trim_matches(is_space);
            let start = at + line.len() - line.trim_start_matches(is_space).len();
            if !comment.is_empty() {
                let follows = at == last.end as usize && last.start < last.end;
                let before = follows.then_some(last);
                self.comment(Span::new(start, start + comment.len()), before, is_infix);
            }
            at += line.len();
        }
    }

    /// Warns of the comment at `span` if it looks like code. `before` is the token before it on its line.
    fn comment(&mut self, span: Span, before: Option<Span>, is_infix: bool) {
        let (sign, text) = span.of(self.source).split_at(1);
        let mut words = text.split(is_space).map(canonical);
        // The word that touches the sign, which is empty if none does.
        let glued = words.next().unwrap_or_default();
        let next = words.find(|word| !word.is_empty());
        let is_prose = |word: &str| {
            word.starts_with(char::is_alphabetic) && !(self.is_known)(leading_name(word))
        };
        let goes_on_as_code = next.as_deref().is_none_or(|word| !is_prose(word));
        let wants_name = before.is_some_and(|it| NAMING.contains(&&*canonical(it.of(self.source))));
        let is_embedded = before.is_some_and(|it| it.end == span.start) && !glued.is_empty();
        let hint = if wants_name && !is_infix && !glued.is_empty() {
            format!("a name cannot start with `{sign}`")
        } else if sign == "#" {
            let digits = glued.strip_prefix('$').unwrap_or(&glued);
            let is_hex = digits.bytes().all(|it| it.is_ascii_hexdigit())
                && (is_embedded || glued.starts_with('$') || digits.contains(char::is_numeric));
            let is_number = number::literal(&glued).is_some() && !glued.ends_with('.');
            let is_formula = is_infix
                && before.is_some()
                && glued.starts_with(char::is_numeric)
                && self.is_formula(text);
            if digits.is_empty() || !((is_number || is_hex || is_formula) && goes_on_as_code) {
                return;
            }
            "a number has no `#`: write `10`, or `0xFF` in hex".to_owned()
        } else {
            let name = leading_name(&glued);
            let is_tex = TEX.split(' ').any(|it| it == name)
                || (self.is_known)(name)
                || (!name.is_empty()
                    && (is_embedded || (next.is_some() || name != glued) && goes_on_as_code));
            let is_division = before.is_some()
                && match is_infix {
                    true => self.is_formula(text),
                    false => {
                        glued.starts_with(char::is_numeric)
                            || (text.is_empty()
                                && self.source[span.end as usize..].trim().is_empty())
                    }
                };
            if is_division && (name.is_empty() || (self.is_known)(name) && name.len() == 1) {
                "`/` divides, and `div` divides ints".to_owned()
            } else if is_tex || (is_infix && glued.starts_with(['(', '[', '{', ',', ';', '!', '%']))
            {
                "write TeX's words plainly: `*` for `\\times`, `pi` for `\\pi`, `/` for `\\frac`"
                    .to_owned()
            } else {
                return;
            }
        };
        let message = format!("`{sign}` starts a comment, so the rest of this line is ignored");
        let quiet = if glued.is_empty() {
            "start it with `#`".to_owned()
        } else {
            format!("put a space after the `{sign}`")
        };
        self.warn(
            span,
            message,
            format!("{hint}; if it is a comment, {quiet}"),
        );
    }

    /// Whether `text` has an operand, and no name that lacks a meaning.
    fn is_formula(&self, text: &str) -> bool {
        let mut operands = text
            .split(|it: char| !it.is_alphanumeric() && it != '_')
            .filter(|it| !it.is_empty())
            .peekable();
        operands.peek().is_some()
            && !text.trim_start().starts_with(['=', '~', '≈'])
            && operands.all(|it| {
                it.starts_with(char::is_numeric) || it.len() == 1 || (self.is_known)(&canonical(it))
            })
    }
}

/// The letters that `word` starts with.
fn leading_name(word: &str) -> &str {
    word.split(|it: char| !it.is_alphabetic())
        .next()
        .unwrap_or(word)
}

pub(crate) fn is_digits(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|it| it.is_ascii_digit())
}
