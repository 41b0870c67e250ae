//! A diagnostic with its place: underlined, or in JSON.

use std::ops::Range;
use std::sync::Arc;

use annotate_snippets::{AnnotationKind, Group, Level, Origin, Renderer, Snippet};
use hamblin_asm::{Diagnostic, Lines, Source, Span};

use crate::text::with_file;

/// The most bytes of a line that are shown before a place, of the place, and after it.
const CONTEXT: usize = 60;

/// The heading of a warning.
pub const WARNING: &str = "warning";

/// `diagnostic` as JSON. `text` is what its spans point into.
pub fn to_json(diagnostic: &Diagnostic, text: Option<&str>) -> serde_json::Value {
    let position = text.and_then(|text| diagnostic.position(text));
    let object = serde_json::json!({
        "message": diagnostic.message,
        "line": position.map(|position| position.line),
        "column": position.map(|position| position.column),
        "hint": diagnostic.hint,
    });
    with_file(object, diagnostic.file.as_ref().map(|file| &*file.name))
}

/// Draws `diagnostic` under the heading `level`, in colour. `source` is the name and the text
/// of the program, which its spans point into unless it names an included file.
pub fn render(level: &str, diagnostic: &Diagnostic, source: Option<(&str, &str)>) -> String {
    let colour = if level == WARNING {
        Level::WARNING
    } else {
        Level::ERROR
    };
    let title = colour.with_name(level).primary_title(&diagnostic.message);
    let mut group = Group::with_title(title);
    if let (Some(span), Some(text)) = (diagnostic.span, text_of(&diagnostic.file, source)) {
        let notes = diagnostic.notes.iter();
        let notes = notes.map(|(span, remark)| (*span, AnnotationKind::Context, Some(remark)));
        let places = [(span, AnnotationKind::Primary, None)]
            .into_iter()
            .chain(notes);
        group = show(group, text, places.collect());
    }
    for (file, span, remark) in &diagnostic.far_notes {
        if let Some(text) = text_of(file, source) {
            group = show(
                group,
                text,
                vec![(*span, AnnotationKind::Context, Some(remark))],
            );
        }
    }
    if let Some(hint) = &diagnostic.hint {
        group = group.element(Level::HELP.with_name("hint").message(hint));
    }
    Renderer::styled()
        .term_width(usize::from(u16::MAX))
        .render(&[group])
}

/// The name and the text of an included `file`, or else of the `program`.
fn text_of<'a>(
    file: &'a Option<Arc<Source>>,
    program: Option<(&'a str, &'a str)>,
) -> Option<(&'a str, &'a str)> {
    file.as_ref()
        .map(|file| (&*file.name, &*file.text))
        .or(program)
}

/// Adds some `places` of one text to `group`. The first gives the line and the column.
fn show<'a>(
    mut group: Group<'a>,
    (name, text): (&'a str, &'a str),
    places: Vec<(Span, AnnotationKind, Option<&'a String>)>,
) -> Group<'a> {
    let lines = Lines::new(text);
    if places
        .iter()
        .all(|&(span, ..)| is_brief(text, &lines, span))
    {
        let marks = places
            .iter()
            .map(|(span, kind, remark)| kind.span(span.range()).label(*remark));
        return group.element(Snippet::source(text).path(name).annotations(marks));
    }
    let at = lines.position(places[0].0);
    group = group.element(Origin::path(name).line(at.line).char_column(at.column));
    for (span, kind, remark) in places {
        let (shown, place) = excerpt(text, &lines, span);
        let snippet = Snippet::source(shown).line_start(lines.number(span));
        group = group.element(snippet.annotation(kind.span(place).label(remark)));
    }
    group
}

/// Whether `span` lies within one line of `text` that is short enough to show whole.
fn is_brief(text: &str, lines: &Lines, span: Span) -> bool {
    let line = lines.span(lines.number(span)).unwrap_or_default();
    text.get(span.range()).is_some() && span.end <= line.end && line.range().len() <= 3 * CONTEXT
}

/// The line that `span` starts on, cut down if it is long, and where the span lies in it.
fn excerpt(text: &str, lines: &Lines, span: Span) -> (String, Range<usize>) {
    let line = lines.span(lines.number(span)).unwrap_or_default().range();
    let inside = |offset: usize| text.floor_char_boundary(offset.clamp(line.start, line.end));
    let start = inside(span.start as usize);
    let end = inside((span.end as usize).clamp(start, start + CONTEXT));
    let (from, to) = (inside(start.saturating_sub(CONTEXT)), inside(end + CONTEXT));
    let before = if from > line.start { "..." } else { "" };
    let after = if to < line.end { "..." } else { "" };
    let shift = |offset: usize| offset - from + before.len();
    (
        format!("{before}{}{after}", &text[from..to]),
        shift(start)..shift(end),
    )
}
