//! Arrays in a body: their names, locals that hold them, and text.

use hamblin_asm::{Diagnostic, Span, Storage};
use hamblin_codegen::ir::LocalId;
use hamblin_codegen::{Role, Variable, VariableId};

use super::parser::{Parsed, Parser, Tokens};
use crate::lex::{Token, TokenKind};
use crate::program::Action;

impl Parser<'_> {
    /// Reads the next word if it is `@` or `!`, and gives it with the span from `name` up to it.
    fn access_after(&mut self, name: Span) -> Parsed<Option<(String, Span)>> {
        match self.next()? {
            Some(Token {
                kind: TokenKind::Word(word),
                span,
            }) if word == "@" || word == "!" => Ok(Some((word, name.to(span)))),
            other => {
                self.ahead = other;
                Ok(None)
            }
        }
    }

    /// Adds an access to an element of the array `id`, or else pushes the array.
    pub(super) fn named_array(&mut self, id: VariableId, name: Span) -> Parsed {
        let role = self.compiler.program.module.variables[id].role;
        match self.access_after(name)? {
            None => self.add(Action::Array(id), name),
            Some((word, span)) if word == "@" => self.add(Action::Fetch(id), span),
            Some((_, span)) if role == Role::Table => {
                let message = format!(
                    "`{}` is a table, which cannot be written",
                    self.spelling(name)
                );
                Err(Diagnostic::new(span, message)
                    .hint("make it an array with `ints`, `bytes` or `reals`"))
            }
            Some((_, span)) => self.add(Action::Put(id), span),
        }
    }

    /// Pushes `local`. With an `@` or a `!` after it, the two are one word, as for an array's name.
    pub(super) fn local(&mut self, local: LocalId, name: Span) -> Parsed {
        let access = self.access_after(name)?;
        self.add(Action::Get(local), access.as_ref().map_or(name, |it| it.1))?;
        access.map_or(Ok(()), |(word, span)| self.builtin(&word, span))
    }

    /// Adds `s"`, at `opening`, and the text after it.
    pub(super) fn text_array(&mut self, opening: Span) -> Parsed {
        let spelling = self.written(opening);
        let Tokens::Text(lexer) = &mut self.tokens else {
            return Err(self.unknown(spelling, opening));
        };
        let (text, span) = lexer.quoted(opening, spelling)?;
        let array = self.compiler.program.module.variables.push(Variable {
            name: "text".to_owned(),
            storage: Storage::Bytes,
            length: Some(text.len() as u32),
            contents: text.into_bytes(),
            role: Role::Table,
            // The prompt must find it in the source map, if it is left on the stack.
            library: !self.at_prompt,
            span: Some(span),
        });
        self.add(Action::Array(array), span)
    }
}
