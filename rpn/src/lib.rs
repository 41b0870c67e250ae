//! The RPN, infix and prefix compiler for the Hamblin stack processor.
//!
//! ```
//! use hamblin_rpn::{Options, Type, compile};
//!
//! let compiled = compile("7 2 /", &Options::default())?;
//! assert_eq!(compiled.stack, [Type::Real]);
//! assert!(compiled.assembly.to_string().contains("fdiv"));
//! # Ok::<(), hamblin_asm::Diagnostic>(())
//! ```
//!
//! Items that this documentation hides are for the `hamblin` command and the tests, and may change
//! in any release.
//!
//! A text goes through these phases, which `driver` calls in turn:
//!
//! | Module | Gives |
//! |---|---|
//! | `lex`, or `notation` for infix | tokens |
//! | `parse` | the `program`: names are resolved, and the stack's depth is checked |
//! | `types` | the `ir`: a typed copy of a definition for each list of argument types |
//! | `link` | the copies that are used, the `library`'s among them |
//! | `optimise` | the same, only faster |
//! | `emit` | assembly, and its source map |

mod arithmetic;
mod builtin;
mod compiler;
mod driver;
mod emit;
mod evaluate;
mod foreign;
mod ir;
mod lex;
mod library;
mod limits;
mod link;
mod lint;
#[doc(hidden)]
pub mod notation;
mod number;
mod optimise;
mod parse;
mod program;
mod session;
mod settings;
mod table;
mod types;
mod value;
mod wording;

pub use hamblin_asm::Type;
use hamblin_asm::{Assembly, Diagnostic};
#[doc(hidden)]
pub use session::{Line, Session};
pub use value::Value;

use compiler::Compiler;
use lex::Token;
use parse::{Dialect, Parser};

/// How to compile. Start from the default, and set its fields.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Options {
    /// Whether to fold, inline, fuse and reorder. If not, each word has its own instructions.
    pub optimise: bool,
    /// Whether the processor has its floating-point unit. If not, a word that needs it is an error.
    pub fpu: bool,
    /// Whether the text is one infix expression, and not RPN.
    pub infix: bool,
    /// Whether the program ends by printing its stack with `.`, bottom first, as a board's does.
    #[doc(hidden)]
    pub print_stack: bool,
    /// Values to define, or whose first values to replace.
    pub set: Vec<(String, Value)>,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            optimise: false,
            fpu: true,
            infix: false,
            print_stack: false,
            set: Vec::new(),
        }
    }
}

/// A compiled program.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Compiled {
    /// Its code and data.
    pub assembly: Assembly,
    /// The types of its final stack, from bottom to top.
    pub stack: Vec<Type>,
    /// Text that is probably not read as its writer meant it, such as `#10`, which is a comment.
    pub warnings: Vec<Diagnostic>,
}

/// Compiles a program, or gives its first error.
pub fn compile(source: &str, options: &Options) -> Result<Compiled, Diagnostic> {
    let unit = driver::Unit::whole(source);
    Ok(driver::build(&unit, &program::Program::default(), options)?.compiled)
}

/// A program that prints the stack that it finds, which has these types.
#[doc(hidden)]
pub fn printer(stack: &[Type]) -> Result<Assembly, Diagnostic> {
    let stack = &Vec::from_iter(stack.iter().map(|&ty| Value::from_cell(ty, 0)));
    let unit = driver::Unit {
        stack,
        has_stack: true,
        ..driver::Unit::whole("")
    };
    let options = Options {
        print_stack: true,
        ..Options::default()
    };
    Ok(
        driver::build(&unit, &program::Program::default(), &options)?
            .compiled
            .assembly,
    )
}

/// The final stack of an RPN program that has no input or output, computed by the compiler.
#[doc(hidden)]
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
