//! Counted loops: `do` and `?do`, `loop` and `+loop`, and `leave`.

use hamblin_asm::{Diagnostic, Span};
use hamblin_codegen::ir::{Step, Way};

use super::open::{Counted, Kind, Target};
use super::parser::{Parsed, Parser};
use crate::program::Action;

impl Parser<'_> {
    pub(super) fn begin_do(&mut self, skips_equal: bool, span: Span) -> Parsed {
        let index = self.body.definition.locals.push(String::new());
        let [body, done, left] = [(); 3].map(|()| self.body.new_label());
        let start = self.body.depth.map(|_| self.body.definition.words.len());
        self.add(
            Action::Do {
                index,
                body,
                done,
                way: Way::Up,
            },
            span,
        )?;
        let top = self.target(body);
        self.body.place(body, span);
        let down = if skips_equal {
            Way::DownUnlessEqual
        } else {
            Way::Down
        };
        self.body.loops.push(Counted {
            index,
            top,
            done,
            left,
            start,
            down,
            span,
        });
        self.open(Kind::Do, span)
    }

    pub(super) fn end_do(&mut self, stepped: bool, span: Span) -> Parsed {
        let (Some(Kind::Do), Some(counted)) = (self.innermost(), self.body.loops.pop()) else {
            return Err(self.unmatched(if stepped { "+loop" } else { "loop" }, "do", span));
        };
        let step = if stepped { self.step(span)? } else { Step::One };
        if let (Step::Down(_), Some(start)) = (step, counted.start)
            && let Action::Do { way, .. } = &mut self.body.definition.words[start].action
        {
            *way = counted.down;
        }
        let (index, top) = (counted.index, counted.top);
        self.add(
            Action::Loop {
                index,
                body: top.label,
                step,
            },
            span,
        )?;
        self.check_turn(top, span)?;
        self.arrive(
            Target {
                label: counted.done,
                ..top
            },
            span,
        );
        self.body.step(Action::Unloop(index), span);
        self.body.place(counted.left, span);
        self.close(top.depth);
        Ok(())
    }

    /// The step of the `+loop` at `span`, which counts down after a negative number or constant.
    fn step(&mut self, span: Span) -> Parsed<Step> {
        let (step, hint) = match self.known {
            Some(0) if self.literal.is_some() => {
                (0, "the loop would never end; `begin … again` is for that")
            }
            Some(i32::MIN) => (i32::MIN, "the largest step down is -2147483647"),
            Some(step @ ..0) => {
                self.body.take_back_literal();
                return Ok(Step::Down(-step));
            }
            _ => return Ok(Step::Popped),
        };
        let number = self.body.depth.and(self.body.definition.words.last());
        let message = format!("a loop's step cannot be {step}");
        Err(Diagnostic::new(number.map_or(span, |word| word.span), message).hint(hint))
    }

    pub(super) fn leave(&mut self, span: Span) -> Parsed {
        let Some(&counted) = self.body.loops.last() else {
            return Err(Diagnostic::new(span, "`leave` is not inside a `do` loop")
                .hint("it ends a `do` loop of the same definition; `exit` returns from one"));
        };
        if let Some((here, there)) = self.difference(counted.top.depth) {
            let message = format!("`leave` ends the loop with {here}, but `loop` with {there}");
            return Err(Diagnostic::new(span, message)
                .note(counted.span, format!("the loop starts with {there}"))
                .hint("a loop must leave the same number of cells however it ends"));
        }
        self.body.step(Action::Unloop(counted.index), span);
        self.body.step(Action::Jump(counted.left), span);
        Ok(())
    }
}
