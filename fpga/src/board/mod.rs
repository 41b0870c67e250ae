//! Boards. Each is a folder with a `board.toml` and a constraint file.

mod description;
#[cfg(test)]
mod tests;

use std::fs::File;
use std::io::Read;
use std::path::Path;

use hamblin_asm::text;

use crate::error::{Error, Result};

pub(crate) use description::is_identifier;
pub use description::{
    Description, FLASH_PORTS, Family, MEMORY_SIZES, Peripherals, Pins, USUAL_QUEUE_BYTES,
    check_queue,
};

/// The file that describes a board.
pub const DESCRIPTION_FILE: &str = "board.toml";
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
    /// The name and the text of each file of the user's own Verilog.
    pub sources: Vec<(String, String)>,
}

impl Board {
    /// Reads the board in `folder`.
    pub fn open(folder: &Path) -> Result<Self> {
        let full = folder.canonicalize().unwrap_or_else(|_| folder.to_owned());
        let name = full.file_name().unwrap_or("board".as_ref());
        Self::read(&name.to_string_lossy(), folder, |path| {
            read_text(path).map_err(|error| error.hint(FOLDER_HINT))
        })
    }

    /// Reads a board whose files are kept elsewhere: `text_of` gives each by its path in `folder`.
    pub fn read(
        name: &str,
        folder: &Path,
        text_of: impl Fn(&Path) -> Result<String>,
    ) -> Result<Self> {
        let path = folder.join(DESCRIPTION_FILE);
        let text = text_of(&path)?;
        let description = Description::parse(&text).map_err(|fault| {
            Error::Failed(fault.into(), Some((path.display().to_string(), text)))
        })?;
        let path = folder.join(description.family.constraint_file());
        let constraints = text_of(&path)?;
        check_ports(&description, &constraints, &path)?;
        let files = description.peripherals.iter().flat_map(|it| &it.files);
        let sources = files.map(|file| Ok((file.clone(), text_of(&folder.join(file))?)));
        Ok(Self {
            sources: sources.collect::<Result<_>>()?,
            name: name.to_owned(),
            description,
            constraints,
        })
    }

    /// The processor's clock, unless `--clock-hz` asks for another.
    pub fn clock_hz(&self) -> u32 {
        self.description.clock_hz()
    }

    /// The board of this name in `constraints/`.
    #[cfg(test)]
    pub(crate) fn named(name: &str) -> Self {
        Self::open(&Path::new("../constraints").join(name)).unwrap()
    }
}

fn read_text(path: &Path) -> Result<String> {
    let mut bytes = Vec::new();
    File::open(path)
        .and_then(|file| {
            file.take(text::MAX_BYTES as u64 + 1)
                .read_to_end(&mut bytes)
        })
        .map_err(|cause| Error::file("read", path, &cause))?;
    text::decode(&bytes)
        .map_err(|cause| Error::new(format!("cannot read {}: {cause}", path.display())))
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
