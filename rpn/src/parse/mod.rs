//! Tokens to the checked program: resolves names, matches control words and checks the depth.

mod body;
mod control;
mod data;
mod definition;
mod hints;
mod names;

use hamblin_asm::{Diagnostic, Span};

use crate::Value;
use crate::builtin::{self, Meaning};
use crate::compiler::Compiler;
use crate::lex::{Token, TokenKind};
use crate::library::File;
use crate::number::Literal;
use crate::program::{Action, DefinitionId};
use body::Body;

type Parsed<T = ()> = Result<T, Diagnostic>;

/// Where the tokens come from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Dialect {
    Rpn,
    Infix,
    Library(&'static File),
}

impl Dialect {
    fn file(self) -> Option<&'static File> {
        match self {
            Self::Library(file) => Some(file),
            Self::Rpn | Self::Infix => None,
        }
    }
}

/// Reads one text into a compiler's program.
pub(crate) struct Parser<'a> {
    compiler: &'a mut Compiler,
    source: &'a str,
    tokens: &'a mut dyn Iterator<Item = Parsed<Token>>,
    dialect: Dialect,
    /// A token that was read too early.
    ahead: Option<Token>,
    /// The definition that is being read, or else the top level.
    body: Body,
    /// The top level, while a definition is being read.
    top_level: Option<Body>,
    /// The word before this one, if it was a number.
    literal: Option<Literal>,
    /// Whether a name may be defined twice.
    redefines: bool,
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

    /// Reads all the tokens, and gives the top level, which starts with `depth` cells.
    pub fn parse(mut self, depth: usize) -> Parsed<DefinitionId> {
        self.body.declare_arguments(depth);
        let mut last = Span::new(self.source.len(), self.source.len());
        while let Some(token) = self.next()? {
            last = token.span;
            self.token(token)?;
        }
        self.check_nothing_is_open()?;
        self.check_definition_is_closed()?;
        let end = Span {
            start: last.end,
            ..last
        };
        self.body.exit(end)?;
        let top_level = self.body.finish(end)?;
        Ok(self.compiler.program.definitions.push(top_level.into()))
    }

    fn next(&mut self) -> Parsed<Option<Token>> {
        let token = self.ahead.take().map(Ok).or_else(|| self.tokens.next());
        self.compiler.unfinished =
            token.is_none() && (self.top_level.is_some() || !self.body.open.is_empty());
        token.transpose()
    }

    fn file(&self) -> Option<&'static File> {
        self.dialect.file()
    }

    /// The word at `span` as it was written, but not at a length that would bury a message.
    fn spelling(&self, span: Span) -> String {
        hints::shortened(span.of(self.source))
    }

    fn token(&mut self, Token { kind, span }: Token) -> Parsed {
        match kind {
            TokenKind::Number(literal) => {
                self.add(Action::Push(literal.value), span)?;
                self.literal = Some(literal);
                return Ok(());
            }
            TokenKind::Comment(_) if self.top_level.is_some() => return Ok(()),
            TokenKind::Comment(_) => return Err(hints::brackets(span)),
            TokenKind::Text(text) => {
                let text = self.compiler.program.texts.push(text);
                self.add(Action::Print(text), span)?;
            }
            TokenKind::Word(word) => self.word(&word, span)?,
        }
        self.literal = None;
        Ok(())
    }

    fn word(&mut self, word: &str, span: Span) -> Parsed {
        match word {
            ":" => self.begin_definition(span),
            ";" => self.end_definition(span),
            "exit" => self.exit(span),
            "if" => self.begin_if(span),
            "else" => self.begin_else(span),
            "then" => self.end_if(span),
            "begin" => self.begin(span),
            "while" => self.begin_while(span),
            "until" | "again" | "repeat" => self.end_begin(word, span),
            "do" => self.begin_do(span),
            "loop" | "+loop" => self.end_do(word == "+loop", span),
            "leave" => self.leave(span),
            "constant" => self.constant(span),
            "value" => self.value(span),
            "ints" | "bytes" | "reals" => self.array(word, span),
            "table" => self.table(span),
            "to" => self.assign(span),
            "{:" | ":}" | "@" | "!" => Err(hints::stray(word, span)),
            _ => self.name(word, span),
        }
    }

    /// Adds `^`, whose meaning depends on a number straight before it.
    fn power(&mut self, power: Action, span: Span) -> Parsed {
        self.check_operands(2, span)?;
        match self.literal.map(|literal| (literal.value, literal.decimal)) {
            Some((Value::Int(2), _)) => {
                self.body.take_back_literal();
                let square = builtin::any(builtin::SQUARE).expect("it is in the table");
                self.add(action(square), span)
            }
            Some((exponent @ Value::Int(..0), true)) => {
                let place = self.body.take_back_literal().unwrap_or(span);
                self.add(Action::Push(exponent.meeting(crate::Type::Real)), place)?;
                self.add(power, span)
            }
            _ => self.add(power, span),
        }
    }

    /// Adds a word that the next one follows, once it is clear that its operands are there.
    fn add(&mut self, action: Action, span: Span) -> Parsed {
        let effect = self.body.effect(action, &self.compiler.program);
        self.check_operands(effect.takes, span)?;
        self.body.add(action, effect, span);
        Ok(())
    }

    fn check_operands(&self, takes: usize, span: Span) -> Parsed {
        match self.body.lacks(takes) {
            None => Ok(()),
            Some(depth) => Err(self.too_few_operands(takes, depth, span)),
        }
    }
}

fn action(meaning: Meaning) -> Action {
    match meaning {
        Meaning::Shuffle(shuffle) => Action::Shuffle(shuffle),
        Meaning::Builtin(builtin) => Action::Builtin(builtin),
    }
}
