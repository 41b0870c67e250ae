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
//! Items that this documentation hides are for Hamblin's other crates, and may change in any
//! release: the building of an assembly, the source map, the monitor and the decoder of text files.

mod assemble;
mod assembly;
mod backtrace;
mod diagnostic;
mod disassemble;
mod form;
mod image;
mod layout;
mod listing;
#[doc(hidden)]
pub mod monitor;
mod parse;
mod print;
mod source_map;
mod spelling;
#[doc(hidden)]
pub mod text;

pub use assembly::Assembly;
pub use diagnostic::{Diagnostic, Position, Span};
pub use image::{Image, ImageError, VERSION};
pub use source_map::Type;

#[doc(hidden)]
pub use {
    assembly::{Label, Number, Statement},
    backtrace::Frame,
    diagnostic::{Lines, MAX_WARNINGS, Source},
    listing::cycles_text,
    print::instruction_text,
    source_map::{
        Home, Local, Scope, ScopeId, Site, SiteId, SourceId, SourceMap, Storage, Types, Variable,
        WASM_EXIT, WASM_RUNTIME,
    },
};
