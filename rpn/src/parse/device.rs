//! The words of pins, time and interrupts: the numbers before them, and the handlers after them.

use hamblin_asm::{Diagnostic, Span};
use hamblin_codegen::ir::Entry;

use super::parser::{Parsed, Parser};
use crate::Value;
use crate::devices::{Access, Data, Row};
use crate::program::{Action, DefinitionId, Item};
use crate::wording::cells;

impl Parser<'_> {
    pub(super) fn device(&mut self, mut access: Access, mut span: Span) -> Parsed {
        self.check_operands(access.effect().0, span)?;
        let mut handler = None;
        if let Data::Handler(entry) = access.word().data {
            let (name, place) = self.name_after(span)?;
            handler = self.handler(&name, place, entry)?;
            span = span.to(place);
        }
        if let Some(row) = &access.word().row {
            access.number = self.known_number(row)?;
        }
        self.add(Action::Device(access, handler), span)
    }

    /// Takes back the word before, if it is a number or a constant, as one of `row`.
    fn known_number(&mut self, row: &Row) -> Parsed<Option<u8>> {
        let last = self
            .body
            .definition
            .words
            .last()
            .filter(|_| self.body.ends_with_own_number());
        let Some((Action::Push(Value::Int(number)), span)) = last.map(|it| (it.action, it.span))
        else {
            return Ok(None);
        };
        if !(0..row.count.into()).contains(&number) {
            let Row { noun, count, .. } = row;
            return Err(
                Diagnostic::new(span, format!("there is no {noun} {number}"))
                    .hint(format!("the {noun}s are 0 to {}", count - 1)),
            );
        }
        self.body.take_back_literal();
        Ok(Some(number as u8))
    }

    /// The definition `name`, at `span`, if it suits `entry`. The one being read is `None`.
    fn handler(&mut self, name: &str, span: Span, entry: Entry) -> Parsed<Option<DefinitionId>> {
        let (wanted, comment) = if entry == Entry::Trap {
            (1, "( kind -- )")
        } else {
            (0, "( -- )")
        };
        let (spelt, example) = (self.spelling(span), format!("`: {name} {comment} … ;`"));
        let (handler, takes, leaves) = match (self.global(name)?, self.body.comment) {
            (_, Some(own)) if name == self.body.definition.name => (None, own.takes, own.leaves),
            (_, None) if name == self.body.definition.name => {
                let message = format!("`{spelt}` names itself, so it needs a stack comment");
                return Err(Diagnostic::new(span, message).hint(format!("as in {example}")));
            }
            (Some(Item::Definition(id)), _) if !self.body.locals.contains_key(name) => {
                let definition = &self.compiler.program.definitions[id];
                (Some(id), definition.takes, definition.leaves.unwrap_or(0))
            }
            _ => {
                let message = format!(
                    "a handler is a definition of the program's own, and `{spelt}` is not one"
                );
                return Err(Diagnostic::new(span, message)
                    .hint(format!("define it before this: {example}")));
            }
        };
        if (takes, leaves) == (wanted, 0) {
            return Ok(handler);
        }
        let message = format!(
            "this handler must be {comment}, but `{spelt}` takes {} and leaves {leaves}",
            cells(takes)
        );
        Err(Diagnostic::new(span, message).hint(match entry {
            Entry::Trap => "it gets the number of the trap, which it may `drop`",
            Entry::Interrupt => "a handler runs between any two words, so it keeps what it needs in a `value` or an array",
        }))
    }
}
