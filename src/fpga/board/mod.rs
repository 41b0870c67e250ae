//! Boards. Each is a folder with a `board.toml` and a constraint file; those in `constraints/`
//! are built into the program.

mod description;
#[cfg(test)]
mod tests;

use std::path::Path;

use include_dir::{Dir, include_dir};

use crate::error::{Error, Result};
use crate::{files, output};

pub use description::{Description, Family, Pins};

static BUILT_IN: Dir = include_dir!("$CARGO_MANIFEST_DIR/constraints");

const DESCRIPTION_FILE: &str = "board.toml";
const FOLDER_HINT: &str = "a board is a folder with a board.toml and a constraint file; \
    `hamblin boards --copy icebreaker -o DIR` makes one to start from";

/// A board, checked and ready to build for.
#[derive(Clone, Debug)]
pub struct Board {
    /// The name of its folder.
    pub name: String,
    /// What its `board.toml` says.
    pub description: Description,
    /// The text of its constraint file.
    pub constraints: String,
}

impl Board {
    /// Finds a built-in board by its name, or a user's own by the path of its folder.
    pub fn find(name: &str) -> Result<Self> {
        let path = Path::new(name);
        if known(name).is_some() {
            if path.join(DESCRIPTION_FILE).is_file() {
                output::note(format_args!(
                    "note: `{name}` is the built-in board; the folder here is --board ./{name}"
                ));
            }
            return Self::built_in(name);
        }
        if path.is_dir() {
            Self::from_folder(path)
        } else if path.ends_with(DESCRIPTION_FILE) && path.is_file() {
            Self::from_folder(&path.with_file_name("."))
        } else {
            Err(unknown_board(name))
        }
    }

    /// The names of the built-in boards.
    pub fn names() -> impl Iterator<Item = &'static str> {
        BUILT_IN.dirs().filter_map(|dir| dir.path().to_str())
    }

    /// The processor's clock, unless `--clock-hz` asks for another.
    pub fn clock_hz(&self) -> u32 {
        self.description.clock_hz()
    }

    /// The built-in board with this name.
    pub fn built_in(name: &str) -> Result<Self> {
        let name = known(name).ok_or_else(|| unknown_board(name))?;
        Self::read(name, Path::new(name), |path| {
            let text = BUILT_IN
                .get_file(path)
                .and_then(|file| file.contents_utf8());
            text.map(String::from).ok_or_else(|| unknown_board(name))
        })
    }

    fn from_folder(folder: &Path) -> Result<Self> {
        let full = folder.canonicalize().unwrap_or_else(|_| folder.to_owned());
        let name = full.file_name().unwrap_or("board".as_ref());
        Self::read(&name.to_string_lossy(), folder, |path| {
            files::read_text(path).map_err(|error| error.hint(FOLDER_HINT))
        })
    }

    fn read(name: &str, folder: &Path, text_of: impl Fn(&Path) -> Result<String>) -> Result<Self> {
        let path = folder.join(DESCRIPTION_FILE);
        let text = text_of(&path)?;
        let description = Description::parse(&text)
            .map_err(|fault| Error::in_source(fault, &path.display().to_string(), &text))?;
        let path = folder.join(description.family.constraint_file());
        let constraints = text_of(&path)?;
        check_ports(&description, &constraints, &path)?;
        Ok(Self {
            name: name.to_owned(),
            description,
            constraints,
        })
    }

    /// Writes a built-in board's files into a new folder.
    pub fn copy(name: &str, folder: &Path) -> Result {
        let board = known(name).and_then(|name| BUILT_IN.get_dir(name));
        let board = board.ok_or_else(|| unknown_board(name))?;
        std::fs::create_dir(folder).map_err(|cause| Error::file("make", folder, &cause))?;
        board.files().try_for_each(|file| {
            let name = file.path().file_name().unwrap_or_default();
            files::write(&folder.join(name), file.contents())
        })
    }
}

/// The built-in board's own spelling of `name`.
fn known(name: &str) -> Option<&'static str> {
    Board::names().find(|known| known.eq_ignore_ascii_case(name))
}

fn unknown_board(name: &str) -> Error {
    let names: Vec<_> = Board::names().collect();
    Error::new(format!("`{name}` is neither a known board nor a folder")).hint(format!(
        "the boards are {}; for your own, give the path of its folder",
        names.join(", ")
    ))
}

/// Refuses a constraint file that leaves a port out, since some tools would pick a pin for it.
fn check_ports(board: &Description, constraints: &str, path: &Path) -> Result {
    let words: Vec<&str> = constraints
        .lines()
        .filter_map(|line| line.split('#').next()?.split("//").next())
        .flat_map(|line| line.split(|c: char| !c.is_alphanumeric() && c != '_'))
        .collect();
    let ports = board.ports();
    match ports.iter().find(|port| !words.contains(&port.as_str())) {
        None => Ok(()),
        Some(port) => Err(
            Error::new(format!("{} gives no pin to `{port}`", path.display()))
                .hint(format!("this board's ports are {}", ports.join(", "))),
        ),
    }
}
