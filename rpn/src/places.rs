//! Errors and warnings in a program of several files.

use hamblin_asm::{Diagnostic, Lines};
use hamblin_codegen::Module;

/// `diagnostic` with each of its spans counted within its own file.
pub(crate) fn in_its_file(module: &Module, mut diagnostic: Diagnostic) -> Diagnostic {
    let Some(span) = diagnostic.span else {
        return diagnostic;
    };
    let (file, span) = module.locate(span);
    (diagnostic.file, diagnostic.span) = (file.map(|it| it.source.clone()), Some(span));
    for (span, remark) in std::mem::take(&mut diagnostic.notes) {
        let (other, span) = module.locate(span);
        if other.map(|it| it.start) == file.map(|it| it.start) {
            diagnostic.notes.push((span, remark));
        } else {
            diagnostic
                .far_notes
                .push((other.map(|it| it.source.clone()), span, remark));
        }
    }
    diagnostic
}

/// `error`, with the warning about its line that may be its cause. `source` is the program's own text.
pub(crate) fn explained(
    mut error: Diagnostic,
    warnings: Vec<Diagnostic>,
    source: &str,
) -> Diagnostic {
    let file = error.file.clone();
    let lines = Lines::new(file.as_ref().map_or(source, |file| &file.text));
    let line = |it: &Diagnostic| it.span.map(|span| lines.number(span));
    if let Some(cause) = warnings
        .into_iter()
        .find(|it| it.file == file && line(it) == line(&error))
    {
        error
            .notes
            .extend(cause.span.map(|span| (span, cause.message)));
        error.hint = cause.hint;
    }
    error
}
