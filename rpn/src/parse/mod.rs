//! Tokens to the checked program: resolves names, matches control words and checks the depth.

mod arrays;
mod body;
mod case;
mod control;
mod counted;
mod data;
mod definition;
mod device;
mod hints;
mod include;
mod names;
mod open;
mod parser;

use std::ops::Range;

use hamblin_asm::{Span, Type};
use hamblin_codegen::LibraryFile;

use crate::compiler::Compiler;
use crate::lex::{Lexer, Token, TokenKind};
use crate::program::{Action, DefinitionId, Program};
use crate::{Value, builtin};
use parser::Parsed;
pub(crate) use parser::{Dialect, Parser, Tokens};

/// A compilation that goes on from `program`.
pub(crate) fn compiler(program: Program) -> Compiler {
    Compiler::new(program, library_item)
}

fn library_item(
    compiler: &mut Compiler,
    file: &'static LibraryFile,
    range: Range<usize>,
) -> Parsed {
    let tokens = Tokens::Text(Lexer::new(file.text, range));
    Parser::new(compiler, file.text, tokens, Dialect::Library(file))
        .parse(0)
        .map(drop)
}

impl Parser<'_> {
    /// Reads all the tokens, and gives the top level, which starts with `depth` cells.
    pub fn parse(mut self, depth: usize) -> Parsed<DefinitionId> {
        self.body.declare_arguments(depth);
        let last = self
            .text()?
            .unwrap_or(Span::new(self.source.len(), self.source.len()));
        let end = Span {
            start: last.end,
            ..last
        };
        self.body.exit(end)?;
        let top_level = self.body.finish(end)?;
        Ok(self.compiler.program.definitions.push(top_level.into()))
    }

    /// Reads to the end of one text, and gives the place of its last word.
    fn text(&mut self) -> Parsed<Option<Span>> {
        let mut last = None;
        while let Some(token) = self.next()? {
            last = Some(token.span);
            self.token(token)?;
        }
        self.check_nothing_is_open()?;
        self.check_definition_is_closed()?;
        Ok(last)
    }

    fn token(&mut self, Token { kind, span }: Token) -> Parsed {
        let (mut literal, mut known) = (None, None);
        match kind {
            TokenKind::Number(number) => {
                self.add(Action::Push(number.value), span)?;
                (literal, known) = (Some(number), Some(number.value));
            }
            TokenKind::Comment(_) if self.top_level.is_some() => return Ok(()),
            TokenKind::Comment(_) => return Err(hints::brackets(span)),
            TokenKind::Text(text) => {
                let text = self.compiler.program.texts.push(text);
                self.add(Action::Print(text), span)?;
            }
            TokenKind::Word(word) => known = self.word(&word, span)?,
        }
        self.literal = literal;
        self.known = known
            .filter(|it| it.ty() == Type::Int)
            .map(|it| it.bits() as i32);
        Ok(())
    }

    /// Reads `word`, and gives its value if it is a constant.
    fn word(&mut self, word: &str, span: Span) -> Parsed<Option<Value>> {
        if builtin::HIDEABLE.contains(&word)
            && self.dialect != Dialect::Infix
            && !self.is_defined(word)?
        {
            return self.control(word, span).map(|()| None);
        }
        match builtin::is_reserved(word) {
            true => self.control(word, span).map(|()| None),
            false => self.name(word, span),
        }
    }

    fn control(&mut self, word: &str, span: Span) -> Parsed {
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
            "case" => self.begin_case(span),
            "of" => self.begin_of(span),
            "endof" => self.end_of(span),
            "endcase" => self.end_case(span),
            "recurse" => self.recurse(span),
            "s\"" => self.text_array(span),
            "include" => self.include(span),
            "do" | "?do" => self.begin_do(word == "?do", span),
            "loop" | "+loop" => self.end_do(word == "+loop", span),
            "leave" => self.leave(span),
            "constant" => self.constant(span),
            "value" => self.value(span),
            "ints" | "bytes" | "reals" => self.array(word, span),
            "table" => self.table(span),
            "to" | "+to" => self.assign(word == "+to", span),
            "@" | "!" => self.builtin(word, span),
            _ => Err(hints::stray(word, span)),
        }
    }
}
