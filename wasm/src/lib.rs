//! Compiles WebAssembly ahead of time, through the same back end as RPN.
//!
//! ```
//! use hamblin_wasm::{Options, compile_text};
//!
//! let text = r#"(module (func (export "twice") (param i32) (result i32) (i32.shl (local.get 0) (i32.const 1))))"#;
//! let options = Options { invoke: Some("twice".into()), arguments: vec!["21".into()], ..Options::default() };
//! assert!(compile_text(text, &options)?.to_string().contains("lit 42"));
//! # Ok::<(), hamblin_asm::Diagnostic>(())
//! ```
//!
//! What has no instruction, from 64-bit division to WASI, is itself WebAssembly, in `runtime/`. Only
//! the functions that a program can reach are compiled. This crate's items serve the `hamblin`
//! command, and may change in any release.

mod access;
mod blocks;
mod body;
mod calls;
mod coder;
mod entry;
mod fit;
mod imports;
mod link;
mod locals;
mod memory;
mod numeric;
mod options;
mod places;
mod program;
mod runtime;
mod text;
mod unit;
mod wide;
mod wish;

use hamblin_asm::{Assembly, Diagnostic};

pub use options::Options;
use unit::Unit;
pub use wish::Wish;

/// The most bytes in a module. Most of a large one is its debugging information.
pub const MAX_BYTES: usize = 16 << 20;
/// The most bytes in a module's text, whose tree takes fifty times as many.
const MAX_TEXT_BYTES: usize = 4 << 20;

/// Whether `file` begins as a module in the binary format does.
pub fn is_binary(file: &[u8]) -> bool {
    file.starts_with(b"\0asm")
}

/// Compiles a module in the binary format.
pub fn compile(binary: &[u8], options: &Options) -> Result<Assembly, Diagnostic> {
    if binary.len() > MAX_BYTES {
        return Err(Diagnostic::unplaced(format!(
            "the module is larger than {} MiB",
            MAX_BYTES >> 20
        )));
    }
    if !is_binary(binary) {
        let error =
            Diagnostic::unplaced("this is not WebAssembly: its first four bytes are not `\\0asm`");
        return Err(error.hint("a module in the text format is a file that ends in .wat"));
    }
    fit::compile(
        &Unit::read(binary, None)?,
        options.source.as_deref(),
        options,
    )
}

/// Compiles a module in the text format. An error's span points into `text`.
pub fn compile_text(text: &str, options: &Options) -> Result<Assembly, Diagnostic> {
    if text.len() > MAX_TEXT_BYTES {
        let message = format!("the text is larger than {} MiB", MAX_TEXT_BYTES >> 20);
        return Err(
            Diagnostic::unplaced(message).hint("a module in the binary format may be larger")
        );
    }
    let (binary, spans) = text::encode(text)?;
    fit::compile(&Unit::read(&binary, Some(&spans))?, Some(text), options)
}
