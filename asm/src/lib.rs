//! Assembler, disassembler and images for the Hamblin stack processor.
//!
//! An [`Assembly`] is built by the compiler or parsed from text. It prints as text, and assembles
//! to an [`Image`], which can be stored, run and disassembled.
//!
//! ```
//! use hamblin_asm::Assembly;
//!
//! let image = Assembly::parse("lit 100\n add 1\n halt", "example.s")?.assemble()?;
//! assert_eq!(image.bytes.len(), 4);
//! assert_eq!(image.disassemble().to_string(), "    lit 100\n    add 1\n    halt\n");
//! # Ok::<(), hamblin_asm::Diagnostic>(())
//! ```
//!
//! The crate also holds what the assembler shares with the compiler: places in a text, errors
//! that carry one, and the decoder of text files.

mod assemble;
mod assembly;
mod backtrace;
mod diagnostic;
mod disassemble;
mod form;
mod image;
mod layout;
mod listing;
pub mod monitor;
mod parse;
mod print;
mod source_map;
pub mod text;

pub use assembly::{Assembly, Label, Number, Statement};
pub use backtrace::Frame;
pub use diagnostic::{Diagnostic, Lines, Position, Span};
pub use image::{Image, ImageError, VERSION};
pub use print::instruction_text;
pub use source_map::{
    Home, Local, Scope, ScopeId, Site, SiteId, Source, SourceId, SourceMap, Storage, Type, Types,
    Variable,
};
