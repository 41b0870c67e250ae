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
//! | `types` | the type of every cell, in a copy of a definition for each list of argument types |
//! | `lower` | the typed code of the copies that are used, the `library`'s among them |
//! | `hamblin_codegen` | faster code, and then assembly with its source map |

mod builtin;
mod calculate;
mod compiler;
mod constant;
mod devices;
mod driver;
mod foreign;
#[doc(hidden)]
pub mod help;
mod lex;
mod library;
mod limits;
mod link;
mod lint;
mod lower;
#[doc(hidden)]
pub mod notation;
mod number;
mod options;
mod parse;
mod places;
mod program;
#[cfg(test)]
mod published;
mod session;
mod settings;
mod signature;
mod spelling;
mod ty;
mod types;
mod value;
mod wording;

#[doc(hidden)]
pub use calculate::evaluate_text;
pub use driver::compile;
#[doc(hidden)]
pub use driver::{printer, typed_code};
pub use hamblin_asm::Type;
#[doc(hidden)]
pub use library::CLOCKS;
#[doc(hidden)]
pub use options::Files;
pub use options::{Compiled, Options};
#[doc(hidden)]
pub use session::{Line, Session};
pub use value::Value;
