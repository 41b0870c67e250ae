//! The parser's state, and the steps that every kind of word takes.

use std::path::PathBuf;

use hamblin_asm::{Diagnostic, Span};
use hamblin_codegen::LibraryFile;

use super::body::Body;
use crate::compiler::Compiler;
use crate::lex::{Lexer, Token};
use crate::number::Literal;
use crate::options::Files;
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

/// The tokens that are still to be read.
pub(crate) enum Tokens<'a> {
    Text(Lexer<'a>),
    /// Those of a formula.
    Made(std::vec::IntoIter<Token>),
}

/// A file that is being read.
#[derive(Clone)]
pub(super) struct OpenFile {
    /// As it was named, and as it is known.
    pub path: PathBuf,
    pub identity: Option<PathBuf>,
}

/// Reads one text into a compiler's program.
pub(crate) struct Parser<'a> {
    pub(super) compiler: &'a mut Compiler,
    pub(super) source: &'a str,
    /// Where the spans of `source` count from.
    pub(super) start: u32,
    pub(super) tokens: Tokens<'a>,
    pub(super) files: Option<&'a Files>,
    /// The files that have led to this text, and then its own.
    pub(super) open_files: Vec<OpenFile>,
    pub(super) dialect: Dialect,
    /// A token that was read too early.
    pub(super) ahead: Option<Token>,
    /// The definition that is being read, or else the top level.
    pub(super) body: Body,
    /// The top level, while a definition is being read.
    pub(super) top_level: Option<Body>,
    /// The word before this one, if it was a number.
    pub(super) literal: Option<Literal>,
    /// The word before this one, if it was a number or a constant that is an int.
    pub(super) known: Option<i32>,
    /// Whether the text was typed at the prompt, where a name may be defined twice.
    pub(super) at_prompt: bool,
}

impl<'a> Parser<'a> {
    /// A parser of `tokens`, whose spans point into `source`.
    pub fn new(
        compiler: &'a mut Compiler,
        source: &'a str,
        tokens: Tokens<'a>,
        dialect: Dialect,
    ) -> Self {
        Self {
            compiler,
            source,
            start: 0,
            tokens,
            files: None,
            open_files: Vec::new(),
            dialect,
            ahead: None,
            body: Body::top_level(dialect.file()),
            top_level: None,
            literal: None,
            known: None,
            at_prompt: false,
        }
    }

    /// Says whether the text was typed at the prompt, and how it reaches other files.
    pub fn within(mut self, at_prompt: bool, files: Option<&'a Files>) -> Self {
        let open = |files: &Files| {
            let path = files.program.clone()?;
            Some(OpenFile {
                identity: (files.identify)(&path),
                path,
            })
        };
        self.open_files.extend(files.and_then(open));
        (self.at_prompt, self.files) = (at_prompt, files);
        self
    }

    pub(super) fn next(&mut self) -> Parsed<Option<Token>> {
        let token = self
            .ahead
            .take()
            .map(Ok)
            .or_else(|| match &mut self.tokens {
                Tokens::Text(lexer) => lexer.next(),
                Tokens::Made(tokens) => tokens.next().map(Ok),
            });
        self.compiler.unfinished =
            token.is_none() && (self.top_level.is_some() || !self.body.open.is_empty());
        token.transpose()
    }

    pub(super) fn file(&self) -> Option<&'static LibraryFile> {
        self.dialect.file()
    }

    /// The word at `span` as it was written, but not at a length that would bury a message.
    pub(super) fn spelling(&self, span: Span) -> String {
        shortened(self.written(span))
    }

    pub(super) fn written(&self, span: Span) -> &'a str {
        let [start, end] = [span.start, span.end].map(|it| it.wrapping_sub(self.start));
        Span { start, end }.of(self.source)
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
