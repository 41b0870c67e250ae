//! Places in a text, and errors that carry one.

use std::ops::Range;
use std::sync::Arc;

/// A range of bytes in a decoded text.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Span {
    /// The offset of the first byte.
    pub start: u32,
    /// The offset after the last byte.
    pub end: u32,
}

impl Span {
    /// The bytes from `start` up to `end`. Texts are far below 4 GiB, so the offsets fit.
    #[doc(hidden)]
    pub fn new(start: usize, end: usize) -> Self {
        let narrow = |offset| u32::try_from(offset).unwrap_or(u32::MAX);
        Self {
            start: narrow(start),
            end: narrow(end),
        }
    }

    /// The smallest span that holds both this one and `other`.
    #[doc(hidden)]
    pub fn to(self, other: Self) -> Self {
        Self {
            start: self.start.min(other.start),
            end: self.end.max(other.end),
        }
    }

    /// The span as a range that indexes its text.
    pub fn range(self) -> Range<usize> {
        self.start as usize..self.end as usize
    }

    /// The part of `text` that the span covers: nothing, if it is not a span of that text.
    pub fn of(self, text: &str) -> &str {
        text.get(self.range()).unwrap_or_default()
    }
}

/// A line and a column. Both start at 1, and columns count characters.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Position {
    /// The line.
    pub line: usize,
    /// The column.
    pub column: usize,
}

/// An index of a text's lines, which turns spans into positions.
#[derive(Clone, Debug)]
pub struct Lines<'a> {
    text: &'a str,
    starts: Vec<usize>,
}

impl<'a> Lines<'a> {
    /// Indexes `text`, whose lines end in `\n`.
    pub fn new(text: &'a str) -> Self {
        let later = text.match_indices('\n').map(|(at, _)| at + 1);
        Self {
            text,
            starts: std::iter::once(0).chain(later).collect(),
        }
    }

    /// The number of the line on which `span` starts.
    pub fn number(&self, span: Span) -> usize {
        self.starts
            .partition_point(|&start| start <= span.start as usize)
    }

    /// Where `span` starts.
    pub fn position(&self, span: Span) -> Position {
        let line = self.number(span);
        let end = self.text.floor_char_boundary(span.start as usize);
        let column = 1 + self.text[self.starts[line - 1]..end].chars().count();
        Position { line, column }
    }

    /// The span of line `number` without its line end, if the text has that line.
    pub fn span(&self, number: usize) -> Option<Span> {
        let start = *self.starts.get(number.checked_sub(1)?)?;
        let end = self
            .starts
            .get(number)
            .map_or(self.text.len(), |next| next - 1);
        Some(Span::new(start, end))
    }

    /// The text of line `number` without its line end, if the text has that line.
    pub fn line(&self, number: usize) -> Option<&'a str> {
        Some(self.span(number)?.of(self.text))
    }
}

/// A text that code was compiled from.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Source {
    /// The name that reports give it.
    pub name: String,
    /// The decoded text.
    pub text: String,
    /// Whether it is the compiler's own library rather than the user's program.
    pub library: bool,
}

/// The most warnings that one text gets.
pub const MAX_WARNINGS: usize = 20;

/// An error or a warning about a program: what is wrong, where, and what may mend it.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{message}")]
#[non_exhaustive]
pub struct Diagnostic {
    /// What is wrong, in lower case and with no full stop.
    pub message: String,
    /// The place at fault, unless the fault is the whole program's.
    pub span: Option<Span>,
    /// What may mend it.
    pub hint: Option<String>,
    /// Other places in the same text that bear on it, each with a remark.
    pub notes: Vec<(Span, String)>,
    /// The included file that the spans point into, in place of the program's own text.
    #[doc(hidden)]
    pub file: Option<Arc<Source>>,
    /// Notes on other texts than that: each on an included file, or else on the program's own.
    #[doc(hidden)]
    pub far_notes: Vec<(Option<Arc<Source>>, Span, String)>,
}

impl Diagnostic {
    /// The line and column of the error in `text`, the text that it was found in.
    pub fn position(&self, text: &str) -> Option<Position> {
        let text = self.file.as_ref().map_or(text, |file| &file.text);
        Some(Lines::new(text).position(self.span?))
    }
}

#[doc(hidden)]
impl Diagnostic {
    /// An error at `span`.
    pub fn new(span: Span, message: impl Into<String>) -> Self {
        Self {
            span: Some(span),
            ..Self::unplaced(message)
        }
    }

    /// An error that has no one place.
    pub fn unplaced(message: impl Into<String>) -> Self {
        Self {
            message: message.into(),
            span: None,
            hint: None,
            notes: Vec::new(),
            file: None,
            far_notes: Vec::new(),
        }
    }

    /// Adds a hint.
    #[must_use]
    pub fn hint(mut self, hint: impl Into<String>) -> Self {
        self.hint = Some(hint.into());
        self
    }

    /// Adds a remark on another place.
    #[must_use]
    pub fn note(mut self, span: Span, remark: impl Into<String>) -> Self {
        self.notes.push((span, remark.into()));
        self
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn columns_count_characters() {
        let text = "1 2\n3 × é +\n";
        let lines = Lines::new(text);
        let plus = text.find('+').unwrap();
        assert_eq!(
            lines.position(Span::new(plus, plus + 1)),
            Position { line: 2, column: 7 }
        );
        assert_eq!(
            lines.position(Span::new(99, 99)),
            Position { line: 3, column: 1 }
        );
        assert_eq!(lines.line(2), Some("3 × é +"));
        assert_eq!(lines.line(0), None);
        assert_eq!(lines.line(4), None);
    }
}
