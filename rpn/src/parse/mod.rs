//! Tokens to the checked program: resolves names, matches control words and checks the depth.

mod body;
mod control;
mod data;
mod definition;
mod device;
mod hints;
mod names;
mod open;
mod parser;

use std::ops::Range;

use hamblin_asm::Span;
use hamblin_codegen::LibraryFile;

use crate::compiler::Compiler;
use crate::lex::{Lexer, Token, TokenKind};
use crate::program::{Action, DefinitionId, Program};
use parser::Parsed;
pub(crate) use parser::{Dialect, Parser};

/// A compilation that goes on from `program`.
pub(crate) fn compiler(program: Program) -> Compiler {
    Compiler::new(program, library_item)
}

fn library_item(
    compiler: &mut Compiler,
    file: &'static LibraryFile,
    range: Range<usize>,
) -> Parsed {
    let mut tokens = Lexer::new(file.text, range);
    Parser::new(compiler, file.text, &mut tokens, Dialect::Library(file))
        .parse(0)
        .map(drop)
}

impl Parser<'_> {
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
}
