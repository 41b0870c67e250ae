//! Definitions: their names, stack comments, locals and ends.

use std::mem;

use hamblin_asm::{Diagnostic, Span};

use super::body::{Body, Comment};
use super::parser::{Parsed, Parser};
use crate::lex::{Token, TokenKind, is_space};
use crate::limits;
use crate::program::{Action, Item};
use crate::spelling::canonical;
use hamblin_codegen::ir::LocalId;

impl Parser<'_> {
    pub(super) fn begin_definition(&mut self, span: Span) -> Parsed {
        self.check_outermost(span)?;
        let (name, span) = self.new_global_name(span)?;
        let body = Body::named(name, span, self.file());
        self.top_level = Some(mem::replace(&mut self.body, body));
        match self.header()? {
            Some(locals) => self.bind_locals(locals),
            None => Ok(()),
        }
    }

    /// Reads the comments and the locals before the body, and gives the place of the locals.
    fn header(&mut self) -> Parsed<Option<Span>> {
        let mut locals = None;
        while let Some(token) = self.next()? {
            match &token.kind {
                TokenKind::Comment(text) => self.stack_comment(text, token.span),
                TokenKind::Word(word) if word == "{:" && locals.is_none() => {
                    locals = Some(self.locals(token.span)?);
                }
                _ => {
                    self.ahead = Some(token);
                    break;
                }
            }
        }
        Ok(locals)
    }

    /// Takes the counts from the first comment that holds `--`.
    fn stack_comment(&mut self, text: &str, span: Span) {
        let count = |names: &str| names.split(is_space).filter(|n| !n.is_empty()).count();
        if self.body.comment.is_none()
            && let Some((before, after)) = canonical(text).split_once("--")
        {
            let comment = Comment {
                takes: count(before),
                leaves: count(after.trim_start_matches('-')),
                span,
            };
            self.body.comment = Some(comment);
            self.body.declare_arguments(comment.takes);
        }
    }

    /// Reads the names up to `:}`, and gives the span of the whole list.
    fn locals(&mut self, opening: Span) -> Parsed<Span> {
        let mut are_arguments = true;
        loop {
            let Some(token) = self.next()? else {
                return Err(Diagnostic::new(opening, "this `{:` has no `:}`")
                    .hint("locals are written `{: a b :}`, with a space around each part"));
            };
            match &token.kind {
                TokenKind::Word(word) if word == ":}" => return Ok(opening.to(token.span)),
                TokenKind::Word(word) if word == "|" && are_arguments => {
                    are_arguments = false;
                }
                TokenKind::Comment(_) => {}
                _ => {
                    self.new_local(token)?;
                    self.body.definition.arguments += usize::from(are_arguments);
                }
            }
        }
    }

    fn new_local(&mut self, token: Token) -> Parsed {
        let (name, span) = self.as_name(token)?;
        let (message, hint) = if name == "--" || name == "|" {
            let hint =
                "one `|` starts the scratch locals; a stack comment goes in brackets: `( a -- b )`";
            (format!("`{name}` cannot stand here among the locals"), hint)
        } else if self.body.locals.contains_key(&name) {
            let message = format!("the local `{name}` is defined twice");
            (message, "give one of them another name")
        } else if self.body.locals.len() == limits::LOCALS {
            let message = format!("a definition may have at most {} locals", limits::LOCALS);
            (message, "keep that much data in an array")
        } else {
            let local = self.body.definition.locals.push(name.clone());
            self.body.locals.insert(name, local);
            return Ok(());
        };
        Err(Diagnostic::new(span, message).hint(hint))
    }

    /// Pops the locals, the last one first.
    fn bind_locals(&mut self, span: Span) -> Parsed {
        let (arguments, all) = (self.body.definition.arguments, self.body.locals.len());
        self.check_operands(arguments, span)?;
        for local in (0..all).rev() {
            let action = if local < arguments {
                Action::Bind
            } else {
                Action::Scratch
            };
            self.add(action(LocalId(local as u32)), span)?;
        }
        Ok(())
    }

    pub(super) fn exit(&mut self, span: Span) -> Parsed {
        if self.top_level.is_none() {
            return Err(Diagnostic::new(span, "`exit` is not inside a definition")
                .hint("it returns from a definition; `leave` ends a `do` loop"));
        }
        self.body.exit(span)
    }

    pub(super) fn end_definition(&mut self, span: Span) -> Parsed {
        let Some(top_level) = self.top_level.take() else {
            return Err(Diagnostic::new(span, "this `;` has no `:` to match")
                .hint("a definition is written `: name … ;`"));
        };
        self.check_nothing_is_open()?;
        self.body.exit(span)?;
        let body = mem::replace(&mut self.body, top_level);
        let (name, place) = (body.definition.name.clone(), body.span);
        let definition = body.finish(span)?.into();
        let definition = self.compiler.program.definitions.push(definition);
        self.define(name, place, Item::Definition(definition));
        Ok(())
    }

    /// Refuses the end of the text inside a definition.
    pub(super) fn check_definition_is_closed(&self) -> Parsed {
        if self.top_level.is_none() {
            return Ok(());
        }
        let message = format!(
            "the definition of `{}` has no `;`",
            self.body.definition.name
        );
        Err(Diagnostic::new(self.body.span, message).hint("end it with `;`, after a space"))
    }

    /// Adds a call of the definition that is being read.
    pub(super) fn recurse(&mut self, span: Span) -> Parsed {
        if self.top_level.is_none() {
            return Err(
                Diagnostic::new(span, "`recurse` is not inside a definition")
                    .hint("it calls the definition that it stands in"),
            );
        }
        if self.body.comment.is_some() {
            return self.add(Action::Recurse, span);
        }
        let name = &self.body.definition.name;
        let message = format!("`{name}` calls itself, so it needs a stack comment");
        let hint = format!("say what it takes and leaves, as in `: {name} ( a b -- c ) …`");
        Err(Diagnostic::new(span, message).hint(hint))
    }
}
