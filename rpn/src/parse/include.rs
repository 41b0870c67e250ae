//! `include`: reads another file as if it stood here, or brings in the words of a library.

use std::mem;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use hamblin_asm::{Diagnostic, Source, Span, text};
use hamblin_codegen::Included;

use super::parser::{Dialect, OpenFile, Parsed, Parser, Tokens};
use crate::lex::Lexer;
use crate::wording::shortened;
use crate::{limits, signature};

/// Where the spans of the first included file start: beyond those of the longest program.
const FIRST_START: usize = 2 * text::MAX_BYTES;

impl Parser<'_> {
    /// Reads the name after the `include` at `span`: a file, else a library, else a file less `.rpn`.
    pub(super) fn include(&mut self, span: Span) -> Parsed {
        self.check_outermost(span)?;
        let name = match &mut self.tokens {
            Tokens::Text(lexer) => lexer.file_name(),
            Tokens::Made(_) => None,
        };
        let Some((name, place)) = name else {
            return Err(
                Diagnostic::new(span, "`include` needs a name after it, on its line").hint(
                    "as in `include filters.rpn`, `include \"my filters.rpn\"` or `include i2c`",
                ),
            );
        };
        let libraries = signature::libraries();
        let library = libraries.iter().find(|it| it.eq_ignore_ascii_case(name));
        let longer = || {
            self.find(&format!("{name}.rpn"))
                .filter(|_| library.is_none())
        };
        if let Some((path, identity)) = self.find(name).or_else(longer) {
            return self.include_file(path, identity, place);
        }
        let Some(library) = library else {
            let looked = match self.files {
                Some(_) => format!("there is no file {}", self.beside(name).display()),
                None => "no file can be read here".to_owned(),
            };
            return Err(
                Diagnostic::new(place, format!("cannot find `{}`", shortened(name))).hint(format!(
                    "{looked:.300}, and the libraries are {}",
                    libraries.join(", ")
                )),
            );
        };
        self.compiler.program.libraries.insert(library);
        Ok(())
    }

    /// The path that `name` means in this text.
    fn beside(&self, name: &str) -> PathBuf {
        let folder = self.open_files.last().and_then(|file| file.path.parent());
        folder.unwrap_or(Path::new("")).join(name)
    }

    /// The path and the identity of the file `name`, if there is one.
    fn find(&self, name: &str) -> Option<(PathBuf, PathBuf)> {
        let path = self.beside(name);
        let identity = (self.files?.identify)(&path)?;
        Some((path, identity))
    }

    fn include_file(&mut self, path: PathBuf, identity: PathBuf, place: Span) -> Parsed {
        let is_it = |file: &OpenFile| file.identity.as_ref() == Some(&identity);
        if let Some(first) = self.open_files.iter().position(is_it) {
            let circle = self.open_files[first..]
                .iter()
                .map(|file| &file.path)
                .chain([&path]);
            let circle = Vec::from_iter(circle.map(|path| path.display().to_string()));
            let message = format!(
                "files include each other in a circle: {}",
                circle.join(" → ")
            );
            return Err(Diagnostic::new(place, message)
                .hint("move what they share into a file of its own, and include that"));
        }
        if !self.compiler.program.files.insert(identity.clone()) {
            return Ok(());
        }
        let Included { start, source } = self.read(&path, place)?;
        let tokens = Tokens::Text(Lexer::shifted(&source.text, start as usize));
        let mut inner = Parser::new(self.compiler, &source.text, tokens, Dialect::Rpn);
        (inner.start, inner.files, inner.at_prompt) = (start, self.files, self.at_prompt);
        inner.open_files = self.open_files.clone();
        inner.open_files.push(OpenFile {
            path,
            identity: Some(identity),
        });
        mem::swap(&mut inner.body, &mut self.body);
        let outcome = inner.text();
        self.body = inner.body;
        // No more lines at the prompt could finish it.
        self.compiler.unfinished = false;
        outcome.map(drop)
    }

    /// Adds the file at `path` to the program's texts, if it is within the limits.
    fn read(&mut self, path: &Path, place: Span) -> Parsed<Included> {
        let refuse = |message: String, hint: &str| Diagnostic::new(place, message).hint(hint);
        let depth =
            self.open_files.len() - usize::from(self.files.is_some_and(|it| it.program.is_some()));
        let included = &mut self.compiler.program.module.included;
        if included.len() == limits::FILES || depth == limits::FILE_DEPTH {
            let message = format!(
                "a program may include {} files, at most {} inside each other",
                limits::FILES,
                limits::FILE_DEPTH
            );
            return Err(refuse(message, "join some of them"));
        }
        let read = self.files.expect("the file has been found").read;
        let text = read(path).map_err(|message| refuse(message, "`include` reads RPN source"))?;
        let start = included.last().map_or(FIRST_START, |it| {
            it.start as usize + it.source.text.len() + 1
        });
        if start - FIRST_START - included.len() + text.len() > text::MAX_BYTES {
            let message = "the included files have more than 16 MiB together".to_owned();
            return Err(refuse(message, "no memory holds so much code"));
        }
        let source = Arc::new(Source {
            name: path.display().to_string(),
            text,
            library: false,
        });
        included.push(Included {
            start: start as u32,
            source,
        });
        Ok(included[included.len() - 1].clone())
    }
}
