//! Where an instruction comes from: a line that the DWARF names, or else only its function.

use std::collections::HashMap;
use std::path::Path;
use std::sync::Arc;

use addr2line::gimli::{self, EndianSlice, LittleEndian};
use hamblin_asm::{Lines, Source, Span};
use hamblin_codegen::ir::{Origin, RoutineId, Scope, ScopeId};
use hamblin_codegen::{Included, LibraryFile, Module, Routine};

use crate::options::Options;
use crate::unit::{Unit, readable};

/// Only files that end so are read, whatever a module names.
const SOURCES: [&str; 8] = ["c", "h", "cc", "cpp", "cxx", "hpp", "rs", "zig"];
/// The spans of each file count from a multiple of this, which is the length of the longest.
const STRIDE: u32 = 1 << 24;
/// Later files are not told from each other.
const MOST_FILES: usize = 250;
/// The most lines of a file that cannot be read, and the most calls inlined into each other.
const MOST_LINES: u32 = 100_000;
const DEEPEST: usize = 8;

struct File {
    source: Source,
    /// Its lines, if it could be read. If not, its text is empty lines.
    lines: Option<Vec<Span>>,
}

impl File {
    fn new(name: &str, text: Option<String>) -> Self {
        let lines = text.as_deref().map(Lines::new);
        let lines = lines.map(|lines| (1..).map_while(|number| lines.span(number)).collect());
        Self {
            source: Source {
                name: name.to_owned(),
                text: text.unwrap_or_default(),
                library: false,
            },
            lines,
        }
    }

    /// The word at a line and a column, which count from 1.
    fn span(&mut self, line: u32, column: u32) -> Span {
        let (text, line) = (&mut self.source.text, line.clamp(1, MOST_LINES) as usize);
        let Some(lines) = &self.lines else {
            text.extend(std::iter::repeat_n('\n', line.saturating_sub(text.len())));
            return Span::new(line - 1, line - 1);
        };
        let span = lines
            .get(line - 1)
            .copied()
            .unwrap_or(Span::new(text.len(), text.len()));
        let (start, whole) = (span.start as usize, span.of(text));
        let indent = whole.len() - whole.trim_start().len();
        let from = whole.floor_char_boundary((column as usize).checked_sub(1).unwrap_or(indent));
        let word = whole[from..]
            .find(|it: char| !it.is_alphanumeric() && it != '_')
            .unwrap_or(whole.len() - from);
        Span::new(
            start + from,
            start + whole.ceil_char_boundary(from + word.max(1)),
        )
    }
}

/// The texts of a program. The first is its own, if it has one, and the next lists its functions.
pub struct Places<'a> {
    options: &'a Options,
    dwarf: Option<addr2line::Context<EndianSlice<'a, LittleEndian>>>,
    files: Vec<File>,
    listing: usize,
    by_path: HashMap<String, usize>,
    inlined: HashMap<(ScopeId, Span, String), ScopeId>,
}

/// A new scope, for a routine of the user's or of the library in `file`.
pub fn scope(
    module: &mut Module,
    name: String,
    file: Option<&'static LibraryFile>,
    inlined_at: Option<Origin>,
) -> ScopeId {
    let routine = RoutineId(module.routines.len() as u32);
    module.routines.insert(
        routine,
        Routine {
            name,
            file,
            pure: false,
        },
    );
    module.scopes.push(Scope {
        routine,
        inlined_at,
    })
}

impl<'a> Places<'a> {
    pub fn new(unit: &Unit<'a>, text: Option<&str>, options: &'a Options) -> Self {
        let section = |id: gimli::SectionId| {
            let bytes = unit
                .custom_sections
                .get(id.name())
                .copied()
                .unwrap_or_default();
            Ok::<_, gimli::Error>(EndianSlice::new(bytes, LittleEndian))
        };
        let mut files =
            Vec::from_iter(text.map(|text| File::new(&options.name, Some(text.to_owned()))));
        let listing = files.len();
        files.push(File::new(&options.name, None));
        Self {
            options,
            dwarf: gimli::Dwarf::load(section)
                .and_then(addr2line::Context::from_dwarf)
                .ok(),
            files,
            listing,
            by_path: HashMap::new(),
            inlined: HashMap::new(),
        }
    }

    /// A place for a function of which only the name is known: a line that has that name.
    pub fn list(&mut self, name: &str) -> Span {
        let text = &mut self.files[self.listing].source.text;
        let start = self.listing * STRIDE as usize + text.len();
        text.extend([name, "\n"]);
        Span::new(start, start + name.len())
    }

    /// The place of the code at `address` in the function whose scope is `outermost`.
    pub fn origin(
        &mut self,
        module: &mut Module,
        outermost: ScopeId,
        address: u64,
    ) -> Option<Origin> {
        let mut found = self
            .dwarf
            .as_ref()?
            .find_frames(address)
            .skip_all_loads()
            .ok()?;
        let mut frames = Vec::new();
        while let Ok(Some(frame)) = found.next() {
            let name = frame
                .function
                .and_then(|it| Some(it.raw_name().ok()?.into_owned()));
            let at = frame.location?;
            frames.push((name, at.file?.to_owned(), at.line?, at.column.unwrap_or(0)));
        }
        let mut origin: Option<Origin> = None;
        for (name, path, line, column) in frames.into_iter().rev().take(DEEPEST) {
            let scope = origin.map_or(outermost, |call| {
                let key = (call.scope, call.span, name.unwrap_or_default());
                *self
                    .inlined
                    .entry(key)
                    .or_insert_with_key(|key| scope(module, readable(&key.2), None, Some(call)))
            });
            let Some(file) = self.file(path) else { break };
            let (span, base) = (self.files[file].span(line, column), file as u32 * STRIDE);
            origin = Some(Origin {
                scope,
                span: Span {
                    start: base + span.start,
                    end: base + span.end,
                },
            });
        }
        origin
    }

    fn file(&mut self, name: String) -> Option<usize> {
        if let Some(&file) = self.by_path.get(&name) {
            return Some(file);
        }
        let (path, own) = (Path::new(&name), Path::new(&self.options.name));
        let file = if self.listing > 0 && path.ends_with(own.strip_prefix(".").unwrap_or(own)) {
            0
        } else if self.files.len() < MOST_FILES {
            let is_source = path
                .extension()
                .is_some_and(|it| SOURCES.iter().any(|known| it == *known));
            let text = is_source
                .then(|| (self.options.read_source)(path))
                .flatten();
            self.files.push(File::new(
                &name,
                text.filter(|it| it.len() < STRIDE as usize),
            ));
            self.files.len() - 1
        } else {
            return None;
        };
        self.by_path.insert(name, file);
        Some(file)
    }

    /// Gives `module` the other texts, and returns the program's own. If any file could be read,
    /// those that could not are taken for a library's.
    pub fn finish(self, module: &mut Module) -> String {
        let any_read = self.files.iter().any(|file| file.lines.is_some());
        let mut files = (0..).map(|index| index * STRIDE).zip(self.files);
        let own = files.next().map(|it| it.1.source.text);
        module.included.extend(files.map(|(start, mut file)| {
            file.source.library = any_read && file.lines.is_none();
            Included {
                start,
                source: Arc::new(file.source),
            }
        }));
        own.unwrap_or_default()
    }
}
