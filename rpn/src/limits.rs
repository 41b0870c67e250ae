//! The limits beyond which a program is refused.

use hamblin_asm::{Diagnostic, Span, text};
use hamblin_codegen::Fuel;
use hamblin_isa::MAX_MEMORY;

/// Branches and loops inside each other, or the brackets of infix.
pub(crate) const NESTING: usize = 1000;

/// Files that a program includes.
pub(crate) const FILES: usize = 256;

/// Included files inside each other.
pub(crate) const FILE_DEPTH: usize = 32;

/// Typed copies of one definition.
pub(crate) const COPIES: usize = 64;

/// Cells that one definition takes, or leaves: four times what the processor's stack holds.
pub(crate) const EFFECT: usize = 1024;

/// Locals of one definition.
pub(crate) const LOCALS: usize = hamblin_isa::VARIABLES;

/// Steps of type checking: about one for each word of each typed copy, and for each cell that a
/// call takes or leaves.
pub(crate) const CHECKING_STEPS: usize = 40_000_000;

/// Operations that all the constants of a program may take together.
pub(crate) const CONSTANT_STEPS: usize = 50_000_000;

/// Operations of typed code that become assembly: sixteen for each byte of the largest memory.
pub(crate) const OPERATIONS: usize = 16 * MAX_MEMORY;

/// Uses up `steps` of checking for the word at `span`.
pub(crate) fn check(fuel: &mut Fuel, steps: usize, span: Span) -> Result<(), Diagnostic> {
    if fuel.burn(steps) {
        return Ok(());
    }
    let message = format!("the program takes more than {CHECKING_STEPS} steps to check");
    Err(Diagnostic::new(span, message)
        .hint("each list of argument types makes a copy of a definition; use fewer of them"))
}

/// The error for what opens one level too many at `span`.
pub(crate) fn too_deep(span: Span) -> Diagnostic {
    Diagnostic::new(span, format!("more than {NESTING} levels of nesting"))
}

/// The error for a call at `span` that needs one copy of `name` too many.
pub(crate) fn too_many_copies(name: &str, span: Span) -> Diagnostic {
    let message = format!("`{name}` is called with more than {COPIES} lists of argument types");
    Diagnostic::new(span, message)
        .hint("each list makes a copy of it; convert some arguments with `real` before the call")
}

/// Refuses a source that is too long.
pub(crate) fn check_length(source: &str) -> Result<(), Diagnostic> {
    if source.len() <= text::MAX_BYTES {
        return Ok(());
    }
    let message = format!("the source has {} bytes; the limit is 16 MiB", source.len());
    Err(Diagnostic::unplaced(message))
}

/// The error for a program of so many operations that making its instructions would only waste memory.
pub(crate) fn too_large() -> Diagnostic {
    let message = format!(
        "the program has more than {OPERATIONS} operations, and the largest memory has {MAX_MEMORY} bytes"
    );
    Diagnostic::unplaced(message)
        .hint("put what repeats in a definition or a loop, and numbers in a `table`")
}
