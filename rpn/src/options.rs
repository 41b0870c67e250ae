//! What goes into a compilation beside the text, and what comes out.

use std::path::{Path, PathBuf};

use hamblin_asm::{Assembly, Diagnostic, Type};

use crate::Value;

/// How to compile. Start from the default, and set its fields.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Options {
    /// Whether to fold, inline, fuse and reorder. If not, each word has its own instructions.
    pub optimise: bool,
    /// Whether to use no fused instruction, so that only pushes, pops, jumps and calls name anything.
    pub pure: bool,
    /// Whether optimising is to keep the code small, and so to unroll no loop or recursion.
    pub small: bool,
    /// Whether the processor has its floating-point unit. If not, a word that needs it is an error.
    pub fpu: bool,
    /// Whether the text is one infix expression, and not RPN.
    pub infix: bool,
    /// Whether the program ends by printing its stack with `.`, bottom first, as a board's does.
    #[doc(hidden)]
    pub print_stack: bool,
    /// For a hardware block: how many of `set`, from the first, are its inputs. The others are then
    /// constants, a value that starts as a constant gets that before the program's first word, and
    /// input and output are refused.
    #[doc(hidden)]
    pub block_inputs: Option<usize>,
    /// Values to define, or whose first values to replace.
    pub set: Vec<(String, Value)>,
    /// Without this, `include` knows only the libraries.
    #[doc(hidden)]
    pub files: Option<Files>,
}

/// How `include` reaches files. The compiler touches none itself.
#[derive(Clone, Debug)]
pub struct Files {
    /// The program's own file. If it has none, its includes are relative to the working folder.
    pub program: Option<PathBuf>,
    /// The one path by which a file is known, if there is such a file.
    pub identify: fn(&Path) -> Option<PathBuf>,
    /// A file's text, or why it cannot be read.
    pub read: fn(&Path) -> Result<String, String>,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            optimise: false,
            pure: false,
            small: false,
            fpu: true,
            infix: false,
            print_stack: false,
            block_inputs: None,
            set: Vec::new(),
            files: None,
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
