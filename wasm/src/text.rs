//! The text format: from it to the binary one, keeping where each instruction stood.

use hamblin_asm::{Diagnostic, Span};
use wast::Wat;
use wast::core::{FuncKind, ModuleField, ModuleKind};
use wast::parser::{self, ParseBuffer};

/// For each function that has a body: its word `func`, and then each of its instructions.
pub type Spans = Vec<Vec<Span>>;

/// The module in `text`, in the binary format.
pub fn encode(text: &str) -> Result<(Vec<u8>, Spans), Diagnostic> {
    let word = |span: wast::token::Span| {
        let rest = text.get(span.offset()..).unwrap_or_default();
        let ends = |it: char| it.is_whitespace() || "()".contains(it);
        let length = rest.find(ends).unwrap_or(rest.len());
        Span::new(span.offset(), span.offset() + length)
    };
    let placed = |error: wast::Error| Diagnostic::new(word(error.span()), error.message());
    let mut buffer = ParseBuffer::new(text).map_err(placed)?;
    buffer.track_instr_spans(true);
    let mut wat: Wat = parser::parse(&buffer).map_err(placed)?;
    let binary = wat.encode().map_err(placed)?;
    let fields = match &wat {
        Wat::Module(wast::core::Module {
            kind: ModuleKind::Text(fields),
            ..
        }) => &fields[..],
        _ => &[],
    };
    let spans = fields.iter().filter_map(|field| match field {
        ModuleField::Func(wast::core::Func {
            span,
            kind: FuncKind::Inline { expression, .. },
            ..
        }) => {
            let instructions = expression.instr_spans.iter().flatten();
            Some(
                [span]
                    .into_iter()
                    .chain(instructions)
                    .map(|it| word(*it))
                    .collect(),
            )
        }
        _ => None,
    });
    Ok((binary, spans.collect()))
}
