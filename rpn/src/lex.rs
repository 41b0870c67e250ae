//! Splits RPN text into tokens.

use std::ops::Range;

pub(crate) use hamblin_asm::text::is_space;
use hamblin_asm::text::plain;
use hamblin_asm::{Diagnostic, Span};

use crate::number::{self, Literal};
use crate::spelling::{canonical, plain_space};

/// One word of the source.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Token {
    pub kind: TokenKind,
    pub span: Span,
}

/// What a token is.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum TokenKind {
    Number(Literal),
    /// A name, in its canonical spelling.
    Word(String),
    /// What `." …"` prints.
    Text(String),
    /// What stands between `(` and `)`.
    Comment(String),
}

fn is_line_end(c: char) -> bool {
    matches!(c, '\n' | '\r')
}

fn is_double_quote(c: char) -> bool {
    plain(c) == '"'
}

/// All the tokens of `source`.
pub(crate) fn tokens(source: &str) -> Result<Vec<Token>, Diagnostic> {
    Lexer::new(source, 0..source.len()).collect()
}

/// Gives the tokens of a text one by one, so that errors come in the order of the source.
pub(crate) struct Lexer<'a> {
    /// What is still to be read.
    rest: &'a str,
    /// The offset in the source at which `rest` ends.
    end: usize,
}

impl<'a> Lexer<'a> {
    /// Reads the part `range` of `source`.
    pub fn new(source: &'a str, range: Range<usize>) -> Self {
        Self {
            end: range.end,
            rest: &source[range],
        }
    }

    /// Reads `text`, whose spans count from `start`.
    pub fn shifted(text: &'a str, start: usize) -> Self {
        Self {
            end: start + text.len(),
            rest: text,
        }
    }

    /// Reads the name of a file, which keeps its case, and needs quotes if it has a space.
    pub fn file_name(&mut self) -> Option<(&'a str, Span)> {
        self.take_until(|c| !is_space(c) || is_line_end(c));
        let start = self.offset();
        let name = if self.take_one(is_double_quote) {
            let name = self.take_until(|c| is_double_quote(c) || is_line_end(c));
            self.take_one(is_double_quote).then_some(name)?
        } else {
            self.take_until(is_space)
        };
        (!name.is_empty()).then(|| (name, self.span_from(start)))
    }

    /// Reads the text after the word at `opening`, which is spelt so, and gives the span of both.
    pub fn quoted(&mut self, opening: Span, spelling: &str) -> Result<(String, Span), Diagnostic> {
        let start = opening.start as usize;
        Ok((
            self.text(start, spelling.ends_with('"'))?,
            self.span_from(start),
        ))
    }

    fn offset(&self) -> usize {
        self.end - self.rest.len()
    }

    fn span_from(&self, start: usize) -> Span {
        Span::new(start, self.offset())
    }

    fn take(&mut self, length: usize) -> &'a str {
        let (taken, rest) = self.rest.split_at(length);
        self.rest = rest;
        taken
    }

    fn take_until(&mut self, stop: impl FnMut(char) -> bool) -> &'a str {
        self.take(self.rest.find(stop).unwrap_or(self.rest.len()))
    }

    /// Reads one character if there is one and `wanted` accepts it.
    fn take_one(&mut self, wanted: impl Fn(char) -> bool) -> bool {
        let rest = self.rest.strip_prefix(wanted);
        self.rest = rest.unwrap_or(self.rest);
        rest.is_some()
    }

    fn skip_spaces_and_line_comments(&mut self) {
        self.take_until(|c| !is_space(c));
        while self.rest.starts_with(['#', '\\']) {
            self.take_until(is_line_end);
            self.take_until(|c| !is_space(c));
        }
    }

    fn kind(&mut self, start: usize) -> Result<TokenKind, Diagnostic> {
        if let Some((literal, length)) = number::character(self.rest)
            && self.rest[length..].chars().next().is_none_or(is_space)
        {
            self.take(length);
            return Ok(TokenKind::Number(literal));
        }
        let word = self.take_until(is_space);
        if word == "(" {
            return self.comment(start);
        }
        let after_point = word.strip_prefix('.');
        match after_point.and_then(|rest| rest.strip_prefix(is_double_quote)) {
            Some("") => return self.text(start, word == ".\"").map(TokenKind::Text),
            Some(_) => {
                let error = Diagnostic::new(self.span_from(start), "`.\"` needs a space after it");
                return Err(error.hint("write `.\" text\"`; that first space is not printed"));
            }
            None => {}
        }
        let word = canonical(word);
        match number::canonical_literal(&word) {
            Some(Ok(literal)) => Ok(TokenKind::Number(literal)),
            Some(Err(error)) => Err(error.at(self.span_from(start))),
            None => Ok(TokenKind::Word(word)),
        }
    }

    /// Reads what follows `."` or `s"`. Text that a straight quote opens may hold typographic ones.
    fn text(&mut self, start: usize, straight: bool) -> Result<String, Diagnostic> {
        let opening = self.span_from(start);
        self.take_one(|c| !is_line_end(c));
        let ends_straight =
            straight && self.rest.chars().find(|&c| c == '"' || is_line_end(c)) == Some('"');
        let closes = |c| c == '"' || (!ends_straight && is_double_quote(c));
        let text = self.take_until(|c| closes(c) || is_line_end(c));
        if !self.take_one(closes) {
            return Err(Diagnostic::new(opening, "this text has no closing `\"`")
                .hint("text ends on its line; `cr` prints a new line"));
        }
        Ok(text.chars().map(plain_space).collect())
    }

    /// Reads what follows `(`. Brackets that follow a name, as in `fib(n)`, do not end it.
    fn comment(&mut self, start: usize) -> Result<TokenKind, Diagnostic> {
        let opening = self.span_from(start);
        let (mut open, mut previous) = (1, ' ');
        let text = self.take_until(|c| {
            open += i32::from(c == '(' && previous.is_alphanumeric()) - i32::from(c == ')');
            previous = c;
            open == 0
        });
        if !self.take_one(|c| c == ')') {
            return Err(Diagnostic::new(opening, "this `(` has no `)`")
                .hint("brackets hold a comment in a definition; for a formula, use `--infix`"));
        }
        Ok(TokenKind::Comment(text.to_owned()))
    }
}

impl Iterator for Lexer<'_> {
    type Item = Result<Token, Diagnostic>;

    fn next(&mut self) -> Option<Self::Item> {
        self.skip_spaces_and_line_comments();
        if self.rest.is_empty() {
            return None;
        }
        let start = self.offset();
        let kind = self.kind(start);
        let span = self.span_from(start);
        Some(kind.map(|kind| Token { kind, span }))
    }
}
