//! RPN that the compiler computes itself, with the bits that the processor would give.

use hamblin_asm::Diagnostic;

use crate::lex::{self, Token};
use crate::parse::{self, Dialect, Parser};
use crate::{Value, constant};

/// The final stack of an RPN program that has no input or output, computed by the compiler.
#[doc(hidden)]
pub fn evaluate_text(source: &str) -> Result<Vec<Value>, Diagnostic> {
    evaluate_in(source, &lex::tokens(source)?)
}

/// The cells that `tokens` leave, with the bits that the processor would give.
pub(crate) fn tokens(tokens: &[Token]) -> Result<Vec<Value>, Diagnostic> {
    evaluate_in("", tokens)
}

fn evaluate_in(source: &str, tokens: &[Token]) -> Result<Vec<Value>, Diagnostic> {
    let mut compiler = parse::compiler(Default::default());
    let mut tokens = tokens.iter().cloned().map(Ok);
    let words = Parser::new(&mut compiler, source, &mut tokens, Dialect::Rpn).parse(0)?;
    constant::compute(&mut compiler, words)
}
