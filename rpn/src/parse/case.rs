//! `case`: each `of` compares the selector, which stays on the stack until one is equal.

use hamblin_asm::{Diagnostic, Span};

use super::open::{Kind, Target};
use super::parser::{Parsed, Parser};
use crate::program::Action;

impl Parser<'_> {
    pub(super) fn begin_case(&mut self, span: Span) -> Parsed {
        if self.body.open.is_empty() {
            self.body.begin_statement();
        }
        let end = Target {
            label: self.body.new_label(),
            depth: None,
        };
        self.open(
            Kind::Case {
                end,
                entry: self.body.depth,
            },
            span,
        )
    }

    pub(super) fn begin_of(&mut self, span: Span) -> Parsed {
        let Some(Kind::Case { .. }) = self.innermost() else {
            return Err(self.unmatched("of", "case", span));
        };
        self.add_builtin("over", span)?;
        self.add_builtin("=", span)?;
        let skip = self.branch(span)?;
        self.add_builtin("drop", span)?;
        self.open(Kind::Of { skip }, span)
    }

    pub(super) fn end_of(&mut self, span: Span) -> Parsed {
        let Some(Kind::Of { skip }) = self.innermost() else {
            return Err(self.unmatched("endof", "of", span));
        };
        self.body.open.pop();
        let end = self.end_branch(span)?;
        self.body.step(Action::Jump(end.label), span);
        self.arrive(skip, span);
        Ok(())
    }

    pub(super) fn end_case(&mut self, span: Span) -> Parsed {
        let Some(Kind::Case { entry, .. }) = self.innermost() else {
            return Err(self.unmatched("endcase", "case", span));
        };
        self.add_builtin("drop", span)?;
        let end = self.end_branch(span)?;
        self.arrive(end, span);
        self.close(entry);
        Ok(())
    }

    /// Checks that the branch that ends here leaves what the others do, and gives where all meet.
    fn end_branch(&mut self, span: Span) -> Parsed<Target> {
        let depth = self.body.depth;
        let open = self.body.open.last_mut().expect("a `case` is open");
        let (start, Kind::Case { end, .. }) = (open.span, &mut open.kind) else {
            unreachable!("an `of` stands straight inside its `case`");
        };
        end.depth = end.depth.or(depth);
        let end = *end;
        let Some((here, there)) = self.difference(end.depth) else {
            return Ok(end);
        };
        let message = format!("this branch leaves {here}, but an earlier one leaves {there}");
        Err(Diagnostic::new(span, message)
            .note(start, "it belongs to this")
            .hint(
                "every branch must leave the same number of cells; `endcase` drops the selector, \
             so a default goes below it: `0 swap endcase`",
            ))
    }
}
