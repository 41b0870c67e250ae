//! The hardware's source text, which has the lines and the forms that rust-hdl's tree leaves out.

mod forms;
mod lines;
mod outline;

use std::fs;
use std::io;
use std::path::{Path, PathBuf};

use rust_hdl::prelude::ast::VerilogBlock;
use syn::visit::Visit;

use crate::error::{Error, Place, Refusals};
use lines::{Lines, squeeze};
pub(crate) use outline::statement_count;

/// The parsed source files of a design.
#[derive(Debug, Default)]
pub struct Sources {
    kernels: Vec<Kernel>,
    refusals: Refusals,
}

/// A function marked `#[hdl_gen]`.
#[derive(Debug)]
pub(crate) struct Kernel {
    file: PathBuf,
    line: usize,
    /// A word for each statement, in the order of the text.
    outline: Vec<String>,
    /// The line of each of those statements.
    lines: Vec<usize>,
    /// The lines and messages of its refused forms.
    faults: Vec<(usize, String)>,
}

impl Sources {
    /// Reads every `.rs` file in and below `folder`.
    ///
    /// # Errors
    /// If a file cannot be read, or is not Rust.
    pub fn read(folder: impl AsRef<Path>) -> Result<Self, Error> {
        let mut sources = Self::default();
        sources.add_path(folder.as_ref())?;
        Ok(sources)
    }

    /// Takes one file's text.
    ///
    /// # Errors
    /// If it is not Rust.
    pub fn parse(file: impl AsRef<Path>, text: &str) -> Result<Self, Error> {
        let mut sources = Self::default();
        sources.add_text(file.as_ref(), text)?;
        Ok(sources)
    }

    fn add_path(&mut self, path: &Path) -> Result<(), Error> {
        let unreadable = |error: io::Error| Error::unplaced(format!("{}: {error}", path.display()));
        if path.is_file() {
            if path.extension().is_some_and(|extension| extension == "rs") {
                self.add_text(path, &fs::read_to_string(path).map_err(unreadable)?)?;
            }
            return Ok(());
        }
        let mut paths = fs::read_dir(path)
            .and_then(|entries| {
                entries
                    .map(|entry| Ok(entry?.path()))
                    .collect::<io::Result<Vec<_>>>()
            })
            .map_err(unreadable)?;
        paths.sort();
        paths.iter().try_for_each(|path| self.add_path(path))
    }

    fn add_text(&mut self, file: &Path, text: &str) -> Result<(), Error> {
        let syntax = syn::parse_file(text)
            .map_err(|error| Error::unplaced(format!("{}: {error}", file.display())))?;
        let (lines, mut items) = (Lines::new(text), forms::Items::default());
        items.visit_file(&syntax);
        for (variant, message) in items.misnumbered_enums() {
            let (file, line) = (file.to_owned(), lines.line(lines.find(&variant, 0)));
            self.refusals.add(Some(Place { file, line }), message);
        }
        let mut start = 0;
        for function in items.kernels {
            start = lines.find(&squeeze(&function.block), start + 1);
            self.kernels
                .push(Kernel::new(file, &lines, &function.block, start));
        }
        Ok(())
    }

    /// The faults outside any kernel.
    pub(crate) fn refusals(&self) -> Refusals {
        self.refusals.clone()
    }

    /// The functions that `tree` can have come from. The tree names neither its type nor its file,
    /// so it is known by the outline of its statements.
    pub(crate) fn kernels_of(&self, tree: &VerilogBlock) -> Vec<&Kernel> {
        let outline = outline::of_tree(tree);
        self.kernels
            .iter()
            .filter(|kernel| kernel.outline == outline)
            .collect()
    }
}

impl Kernel {
    fn new(file: &Path, lines: &Lines, body: &syn::Block, start: usize) -> Self {
        let (outline, statements): (_, Vec<_>) = outline::of_source(body).into_iter().unzip();
        let positions = statements.iter().scan(start, |position, text| {
            *position = lines.find(text, *position + 1);
            Some(*position)
        });
        let faults = forms::faults(body).into_iter();
        Self {
            file: file.to_owned(),
            line: lines.line(start),
            outline,
            lines: positions.map(|position| lines.line(position)).collect(),
            faults: faults
                .map(|(text, message)| (lines.line(lines.find(&text, start)), message))
                .collect(),
        }
    }

    /// The place of the statement with this number, or of the function itself.
    pub fn place(&self, statement: Option<usize>) -> Place {
        self.at(statement.map_or(self.line, |number| self.lines[number]))
    }

    /// Adds the forms that only the source shows.
    pub fn report(&self, refusals: &mut Refusals) {
        for (line, message) in &self.faults {
            refusals.add(Some(self.at(*line)), message.clone());
        }
    }

    fn at(&self, line: usize) -> Place {
        let file = self.file.clone();
        Place { file, line }
    }
}
