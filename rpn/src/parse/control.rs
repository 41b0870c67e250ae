//! Branches and loops: matches their words, and checks the depth wherever paths meet.

use hamblin_asm::{Diagnostic, Span};

use super::open::{Depth, Kind, Open, Target};
use super::parser::{Parsed, Parser};
use crate::limits;
use crate::program::Action;
use hamblin_codegen::ir::Label;

impl Parser<'_> {
    pub(super) fn begin_if(&mut self, span: Span) -> Parsed {
        let skip = self.branch(span)?;
        self.open(Kind::If { skip }, span)
    }

    pub(super) fn begin_else(&mut self, span: Span) -> Parsed {
        let Some(Kind::If { skip }) = self.innermost() else {
            return Err(self.unmatched("else", "if", span));
        };
        let label = self.body.new_label();
        let end = self.target(label);
        self.body.step(Action::Jump(end.label), span);
        self.arrive(skip, span);
        let entry = skip.depth;
        self.body.open.pop();
        self.open(Kind::Else { end, entry }, span)
    }

    pub(super) fn end_if(&mut self, span: Span) -> Parsed {
        let (other, entry, has_else) = match self.innermost() {
            Some(Kind::If { skip }) => (skip, skip.depth, false),
            Some(Kind::Else { end, entry }) => (end, entry, true),
            _ => return Err(self.unmatched("then", "if", span)),
        };
        if let Some((here, there)) = self.difference(other.depth) {
            let (taken, skipped) = if has_else {
                (there, here)
            } else {
                (here, there)
            };
            let message = format!(
                "the branches leave different depths: {taken} if the flag is true, \
                 and {skipped} if it is false"
            );
            return Err(self.uneven(message, span).hint(match has_else {
                true => "both branches must leave the same number of cells",
                false => "an `if` with no `else` must leave the depth as it was",
            }));
        }
        self.arrive(other, span);
        self.close(entry);
        Ok(())
    }

    pub(super) fn begin(&mut self, span: Span) -> Parsed {
        if self.body.open.is_empty() {
            self.body.begin_statement();
        }
        let label = self.body.new_label();
        let top = self.target(label);
        self.body.place(label, span);
        self.open(Kind::Begin { top }, span)
    }

    pub(super) fn begin_while(&mut self, span: Span) -> Parsed {
        let Some(Kind::Begin { top }) = self.innermost() else {
            return Err(self.unmatched("while", "begin", span));
        };
        let end = self.branch(span)?;
        self.body.open.pop();
        self.open(Kind::While { top, end }, span)
    }

    pub(super) fn end_begin(&mut self, word: &str, span: Span) -> Parsed {
        let (top, end) = match (self.innermost(), word) {
            (Some(Kind::Begin { top }), "until" | "again") => (top, None),
            (Some(Kind::While { top, end }), "repeat") => (top, Some(end)),
            (_, "repeat") => return Err(self.unmatched(word, "begin … while", span)),
            _ => return Err(self.unmatched(word, "begin", span)),
        };
        if word == "until" {
            self.add(Action::BranchUnless(top.label), span)?;
        }
        self.check_turn(top, span)?;
        if word != "until" {
            self.body.step(Action::Jump(top.label), span);
        }
        if let Some(end) = end {
            self.arrive(end, span);
        }
        self.close(top.depth);
        Ok(())
    }

    /// Refuses the end of a definition or of the text inside a branch or a loop.
    pub(super) fn check_nothing_is_open(&self) -> Parsed {
        let Some(open) = self.body.open.last() else {
            return Ok(());
        };
        let (opener, closers) = open.words();
        Err(
            Diagnostic::new(open.span, format!("this `{opener}` is never closed"))
                .hint(format!("close it with {closers}")),
        )
    }

    /// Refuses a defining word anywhere but at the top level, outside any branch or loop.
    pub(super) fn check_outermost(&self, span: Span) -> Parsed {
        let (place, what, hint) = match (self.body.open.last(), &self.top_level) {
            (_, Some(_)) => (
                self.body.span,
                "a definition",
                "is a `;` missing before it?",
            ),
            (Some(open), _) => (open.span, "a branch or a loop", "move it before that"),
            (None, None) => return Ok(()),
        };
        let message = format!("`{}` cannot stand inside {what}", self.spelling(span));
        Err(Diagnostic::new(span, message)
            .note(place, "this is still open")
            .hint(format!("names are defined at the top level; {hint}")))
    }

    pub(super) fn innermost(&self) -> Option<Kind> {
        self.body.open.last().map(|open| open.kind)
    }

    pub(super) fn open(&mut self, kind: Kind, span: Span) -> Parsed {
        if self.body.open.len() == limits::NESTING {
            return Err(limits::too_deep(span).hint("move some into a definition"));
        }
        self.body.open.push(Open { kind, span });
        Ok(())
    }

    /// Closes the innermost branch or loop, which started at the depth `entry`.
    pub(super) fn close(&mut self, entry: Depth) {
        self.body.open.pop();
        self.body.revive(entry.unwrap_or(0));
    }

    /// `label`, as it is reached from here.
    pub(super) fn target(&self, label: Label) -> Target {
        let depth = self.body.depth;
        Target { label, depth }
    }

    /// Pops a flag, and gives the place where a false one leads.
    pub(super) fn branch(&mut self, span: Span) -> Parsed<Target> {
        let label = self.body.new_label();
        self.add(Action::BranchUnless(label), span)?;
        Ok(self.target(label))
    }

    pub(super) fn arrive(&mut self, target: Target, span: Span) {
        self.body.depth = self.body.depth.or(target.depth);
        self.body.place(target.label, span);
    }

    /// The depth here and the depth `other`, in words, if both paths exist and they differ.
    pub(super) fn difference(&self, other: Depth) -> Option<(String, String)> {
        let (here, there) = self.body.depth.zip(other)?;
        (here != there).then(|| (self.body.shown(here), self.body.shown(there)))
    }

    pub(super) fn check_turn(&self, top: Target, span: Span) -> Parsed {
        let Some((here, there)) = self.difference(top.depth) else {
            return Ok(());
        };
        let message = format!("a turn of this loop starts with {there} and ends with {here}");
        Err(self
            .uneven(message, span)
            .hint("a turn must leave the depth as it was; to collect values, use an array"))
    }

    /// An error at the word that closes the innermost branch or loop.
    fn uneven(&self, message: String, span: Span) -> Diagnostic {
        let start = self.body.open.last().map_or(span, |open| open.span);
        Diagnostic::new(span, message).note(start, "it belongs to this")
    }

    pub(super) fn unmatched(&self, word: &str, opener: &str, span: Span) -> Diagnostic {
        let error = Diagnostic::new(span, format!("this `{word}` has no `{opener}` to match"));
        match self.body.open.last() {
            None => error.hint(format!(
                "`{opener}` must come before it, in the same definition"
            )),
            Some(open) => {
                let (opener, closers) = open.words();
                error.note(open.span, "this is still open").hint(format!(
                    "the `{opener}` must first be closed with {closers}"
                ))
            }
        }
    }
}
