//! RPN that the compiler computes itself, with the bits that the processor would give.

use hamblin_asm::Diagnostic;

use crate::lex::{Lexer, Token};
use crate::parse::{self, Dialect, Parser, Tokens};
use crate::{Value, constant};

/// The final stack of an RPN program that has no input or output, computed by the compiler.
#[doc(hidden)]
pub fn evaluate_text(source: &str) -> Result<Vec<Value>, Diagnostic> {
    evaluate_in(source, Tokens::Text(Lexer::shifted(source, 0)))
}

/// The cells that `tokens` leave, with the bits that the processor would give.
pub(crate) fn tokens(tokens: Vec<Token>) -> Result<Vec<Value>, Diagnostic> {
    evaluate_in("", Tokens::Made(tokens.into_iter()))
}

fn evaluate_in(source: &str, tokens: Tokens) -> Result<Vec<Value>, Diagnostic> {
    let mut compiler = parse::compiler(Default::default());
    let words = Parser::new(&mut compiler, source, tokens, Dialect::Rpn).parse(0)?;
    constant::compute(&mut compiler, words)
}
