//! From a text or a file to an image, and from a diagnostic to a place in the editor.

use std::ops::Range;

use hamblin_asm::{Assembly, Diagnostic, Image, Span, text};
use hamblin_inspect::fit;
use hamblin_isa::Op;
use hamblin_sim::Settings;
use serde::{Deserialize, Serialize};
use serde_json::{Value as Json, json};

/// The longest text. It is compiled at each key press.
const MOST_TEXT_BYTES: usize = 256 << 10;

/// What a program is written in.
#[derive(Clone, Copy, Deserialize, Serialize, PartialEq)]
#[serde(rename_all = "camelCase")]
enum Language {
    Rpn,
    Infix,
    Assembly,
    Image,
    /// WebAssembly, in the binary format.
    Wasm,
}

/// Which of `-O` and `--pure` the compiler is given.
#[derive(Clone, Copy, Deserialize, PartialEq)]
#[serde(rename_all = "camelCase")]
enum Mode {
    Plain,
    Optimised,
    Pure,
}

/// How to read a program.
#[derive(Clone, Deserialize)]
pub struct Flags {
    name: String,
    language: Language,
    mode: Mode,
}

impl Flags {
    pub fn is_binary(&self) -> bool {
        matches!(self.language, Language::Image | Language::Wasm)
    }

    pub fn is_infix(&self) -> bool {
        self.language == Language::Infix
    }

    /// What to compare it with: `-O` with plain code, and `--pure` with `-O`.
    pub fn baseline(&self) -> Option<Self> {
        let mode = match (self.language, self.mode) {
            (Language::Assembly | Language::Image, _) | (_, Mode::Plain) => return None,
            (_, Mode::Optimised) => Mode::Plain,
            (_, Mode::Pure) => Mode::Optimised,
        };
        Some(Self {
            mode,
            ..self.clone()
        })
    }
}

/// A program that the machine can run.
pub struct Built {
    pub image: Image,
    pub warnings: Vec<Diagnostic>,
}

/// The language of the file `name`, and its text if it has one.
pub fn open(name: &str, bytes: &[u8]) -> Result<Json, String> {
    if Image::is_image(bytes) {
        return Ok(json!({ "language": Language::Image }));
    }
    let extension = name.rsplit_once('.').map(|it| it.1.to_lowercase());
    if hamblin_wasm::is_binary(bytes) {
        return Ok(json!({ "language": Language::Wasm }));
    }
    if matches!(extension.as_deref(), Some("wat" | "c")) {
        return Err(format!(
            "cannot read {name}: the page needs it compiled to a .wasm file"
        ));
    }
    let text = text::decode(bytes).map_err(|cause| format!("cannot read {name}: {cause}"))?;
    check_length(text.len()).map_err(|cause| format!("cannot read {name}: {cause}"))?;
    let language = match extension.as_deref() {
        Some("s" | "asm") => Language::Assembly,
        _ => Language::Rpn,
    };
    Ok(json!({ "language": language, "text": text }))
}

fn check_length(length: usize) -> Result<(), Diagnostic> {
    if length <= MOST_TEXT_BYTES {
        return Ok(());
    }
    let message = format!("the text has {length} bytes, and the page takes at most 256 KiB");
    Err(Diagnostic::unplaced(message).hint("the `hamblin` command takes 16 MiB"))
}

/// The text that the editor holds; none if the program is binary or too long.
pub fn text_of(flags: &Flags, bytes: &[u8]) -> String {
    if flags.is_binary() || bytes.len() > MOST_TEXT_BYTES {
        return String::new();
    }
    text::unify_line_ends(&String::from_utf8_lossy(bytes)).into_owned()
}

/// Compiles, assembles or decodes `bytes`.
pub fn build(flags: &Flags, bytes: &[u8]) -> Result<Built, Diagnostic> {
    let (mut image, warnings) = if flags.language == Language::Image {
        let unreadable = |cause| format!("cannot read {}: {cause}", flags.name);
        let image = Image::decode(bytes).map_err(|it| Diagnostic::unplaced(unreadable(it)))?;
        (image, Vec::new())
    } else {
        let (assembly, warnings) = translate(flags, bytes)?;
        (assembly.assemble()?, warnings)
    };
    if image.bytes.is_empty() {
        // Empty memory would trap, but an empty text is a program that does nothing.
        image.bytes.push(Op::Halt.rows()[0].opcode);
    }
    fit::check(&image, &Settings::default())?;
    Ok(Built { image, warnings })
}

fn translate(flags: &Flags, bytes: &[u8]) -> Result<(Assembly, Vec<Diagnostic>), Diagnostic> {
    let (optimise, pure) = (flags.mode != Mode::Plain, flags.mode == Mode::Pure);
    if flags.language == Language::Wasm {
        let name = flags.name.clone();
        let options = hamblin_wasm::Options {
            name,
            optimise,
            pure,
            ..Default::default()
        };
        return Ok((hamblin_wasm::compile(bytes, &options)?, Vec::new()));
    }
    check_length(bytes.len())?;
    let text = &text_of(flags, bytes);
    if flags.language == Language::Assembly {
        return Assembly::parse_with_warnings(text, &flags.name);
    }
    let mut options = hamblin_rpn::Options::default();
    options.infix = flags.is_infix();
    (options.optimise, options.pure) = (optimise, pure);
    let mut compiled = hamblin_rpn::compile(text, &options)?;
    compiled.assembly.map.name_program(&flags.name);
    Ok((compiled.assembly, compiled.warnings))
}

/// `diagnostic` for the editor. One in another text than the editor's has no place.
pub fn problem(diagnostic: &Diagnostic, severity: &str, offsets: &Offsets) -> Json {
    let is_here = diagnostic.file.is_none() && !offsets.is_empty();
    let place = |span| is_here.then(|| offsets.place(span));
    let note =
        |(span, remark): &(Span, String)| json!({ "place": place(*span), "message": remark });
    json!({
        "severity": severity,
        "message": diagnostic.message,
        "hint": diagnostic.hint,
        "place": diagnostic.span.and_then(place),
        "notes": Vec::from_iter(diagnostic.notes.iter().map(note)),
    })
}

/// Turns offsets in a text's UTF-8, which spans count, into those in its UTF-16, which the editor does.
pub struct Offsets {
    /// The byte at which each unit of UTF-16 has its character.
    bytes: Vec<u32>,
}

impl Offsets {
    pub fn new(text: &str) -> Self {
        let units = |(at, c): (usize, char)| std::iter::repeat_n(at as u32, c.len_utf16());
        Self {
            bytes: text.char_indices().flat_map(units).collect(),
        }
    }

    pub fn is_empty(&self) -> bool {
        self.bytes.is_empty()
    }

    /// Where `span` is in the editor. Its JSON has `start` and `end`.
    pub fn place(&self, span: Span) -> Range<usize> {
        let unit = |byte| self.bytes.partition_point(|&it| it < byte);
        unit(span.start)..unit(span.end)
    }

    /// The byte at the editor's `offset`.
    pub fn byte(&self, offset: u32) -> u32 {
        self.bytes.get(offset as usize).copied().unwrap_or(u32::MAX)
    }
}
