//! The RPN, infix and prefix compiler for the Hamblin stack processor.
#![allow(dead_code)]

mod arithmetic;
mod builtin;
mod compiler;
mod evaluate;
mod ir;
mod lex;
mod library;
mod limits;
mod link;
pub mod notation;
mod number;
mod parse;
mod program;
mod table;
mod types;
mod value;

use hamblin_asm::Diagnostic;
pub use hamblin_asm::Type;
pub use value::Value;

use compiler::Compiler;
use lex::Token;
use parse::{Dialect, Parser};

/// The final stack of an RPN program that has no input or output, computed by the compiler.
pub fn evaluate_text(source: &str) -> Result<Vec<Value>, Diagnostic> {
    evaluate_in(source, &lex::tokens(source)?)
}

/// The cells that `tokens` leave, with the bits that the processor would give.
pub(crate) fn evaluate(tokens: &[Token]) -> Result<Vec<Value>, Diagnostic> {
    evaluate_in("", tokens)
}

fn evaluate_in(source: &str, tokens: &[Token]) -> Result<Vec<Value>, Diagnostic> {
    let mut compiler = Compiler::default();
    let mut tokens = tokens.iter().cloned().map(Ok);
    let words = Parser::new(&mut compiler, source, &mut tokens, Dialect::Rpn).parse(0)?;
    compiler.evaluate_constant(words)
}
