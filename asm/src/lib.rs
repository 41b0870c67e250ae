//! Assembler, disassembler and images for the Hamblin stack processor.
//!
//! The crate also holds what the assembler shares with the compiler: places in a text, errors
//! that carry one, and the decoder of text files.

mod backtrace;
mod diagnostic;
mod image;
mod source_map;
pub mod text;

pub use backtrace::Frame;
pub use diagnostic::{Diagnostic, Lines, Position, Span};
pub use image::{Image, ImageError};
pub use source_map::{
    Local, Scope, ScopeId, Site, SiteId, Source, SourceId, SourceMap, Storage, Type, Types,
    Variable,
};
