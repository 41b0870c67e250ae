//! The branches and loops that are not closed yet.

use hamblin_asm::Span;
use hamblin_codegen::ir::{Label, LocalId, Way};

/// The depth of the stack, or `None` where no path leads. Until it is known how many cells a
/// definition takes, it counts from the depth at its start, and so may be negative.
pub(super) type Depth = Option<isize>;

/// A branch or a loop that is not closed yet.
#[derive(Clone, Copy, Debug)]
pub(super) struct Open {
    pub kind: Kind,
    /// Its last word so far.
    pub span: Span,
}

/// A label, and the depth with which it is reached.
#[derive(Clone, Copy, Debug)]
pub(super) struct Target {
    pub label: Label,
    pub depth: Depth,
}

#[derive(Clone, Copy, Debug)]
pub(super) enum Kind {
    If {
        skip: Target,
    },
    Else {
        end: Target,
        entry: Depth,
    },
    Begin {
        top: Target,
    },
    While {
        top: Target,
        end: Target,
    },
    Do,
    /// The depth of `end` is that of the first branch to reach it.
    Case {
        end: Target,
        entry: Depth,
    },
    Of {
        skip: Target,
    },
}

/// A counted loop that is not closed yet.
#[derive(Clone, Copy, Debug)]
pub(super) struct Counted {
    pub index: LocalId,
    pub top: Target,
    /// Where it ends by itself.
    pub done: Label,
    /// Where `leave` goes, which may need other types.
    pub left: Label,
    /// Where its first word stands, if a path leads there.
    pub start: Option<usize>,
    /// Its way, if its step turns out to be negative.
    pub down: Way,
    pub span: Span,
}

impl Open {
    /// The word that opened it, and those that close it.
    pub fn words(&self) -> (&'static str, &'static str) {
        match self.kind {
            Kind::If { .. } => ("if", "`then`"),
            Kind::Else { .. } => ("else", "`then`"),
            Kind::Begin { .. } => ("begin", "`until`, `again` or `while … repeat`"),
            Kind::While { .. } => ("while", "`repeat`"),
            Kind::Case { .. } => ("case", "`endcase`"),
            Kind::Of { .. } => ("of", "`endof`"),
            Kind::Do => ("do", "`loop` or `+loop`"),
        }
    }
}
