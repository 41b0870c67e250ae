//! The parser's state, and the steps that every kind of word takes.

use hamblin_asm::{Diagnostic, Span};
use hamblin_codegen::LibraryFile;

use super::body::Body;
use crate::compiler::Compiler;
use crate::lex::Token;
use crate::number::Literal;
use crate::program::Action;
use crate::wording::shortened;

pub(super) type Parsed<T = ()> = Result<T, Diagnostic>;

/// Where the tokens come from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Dialect {
    Rpn,
    Infix,
    Library(&'static LibraryFile),
}

impl Dialect {
    pub fn file(self) -> Option<&'static LibraryFile> {
        match self {
            Self::Library(file) => Some(file),
            Self::Rpn | Self::Infix => None,
        }
    }
}

/// Reads one text into a compiler's program.
pub(crate) struct Parser<'a> {
    pub(super) compiler: &'a mut Compiler,
    pub(super) source: &'a str,
    pub(super) tokens: &'a mut dyn Iterator<Item = Parsed<Token>>,
    pub(super) dialect: Dialect,
    /// A token that was read too early.
    pub(super) ahead: Option<Token>,
    /// The definition that is being read, or else the top level.
    pub(super) body: Body,
    /// The top level, while a definition is being read.
    pub(super) top_level: Option<Body>,
    /// The word before this one, if it was a number.
    pub(super) literal: Option<Literal>,
    /// Whether a name may be defined twice.
    pub(super) redefines: bool,
}

impl<'a> Parser<'a> {
    /// A parser of `tokens`, whose spans point into `source`.
    pub fn new(
        compiler: &'a mut Compiler,
        source: &'a str,
        tokens: &'a mut dyn Iterator<Item = Parsed<Token>>,
        dialect: Dialect,
    ) -> Self {
        Self {
            compiler,
            source,
            tokens,
            dialect,
            ahead: None,
            body: Body::top_level(dialect.file()),
            top_level: None,
            literal: None,
            redefines: false,
        }
    }

    /// Says whether a name may be defined again, as it may at the prompt.
    pub fn redefining(mut self, allowed: bool) -> Self {
        self.redefines = allowed;
        self
    }

    pub(super) fn next(&mut self) -> Parsed<Option<Token>> {
        let token = self.ahead.take().map(Ok).or_else(|| self.tokens.next());
        self.compiler.unfinished =
            token.is_none() && (self.top_level.is_some() || !self.body.open.is_empty());
        token.transpose()
    }

    pub(super) fn file(&self) -> Option<&'static LibraryFile> {
        self.dialect.file()
    }

    /// The word at `span` as it was written, but not at a length that would bury a message.
    pub(super) fn spelling(&self, span: Span) -> String {
        shortened(span.of(self.source))
    }

    /// Adds a word that the next one follows, once it is clear that its operands are there.
    pub(super) fn add(&mut self, action: Action, span: Span) -> Parsed {
        let effect = self.body.effect(action, &self.compiler.program);
        self.check_operands(effect.takes, span)?;
        self.body.add(action, effect, span);
        Ok(())
    }

    pub(super) fn check_operands(&self, takes: usize, span: Span) -> Parsed {
        match self.body.lacks(takes) {
            None => Ok(()),
            Some(depth) => Err(self.too_few_operands(takes, depth, span)),
        }
    }
}
