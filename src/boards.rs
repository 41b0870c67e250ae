//! `--board`: the boards in `constraints/`, which are built into the command, and users' folders.

use std::path::Path;

use hamblin_fpga::board::DESCRIPTION_FILE;
use hamblin_fpga::{Board, System};
use include_dir::{Dir, include_dir};

use crate::error::{Error, Result};
use crate::program::CompileArgs;
use crate::{files, output};

static BUILT_IN: Dir = include_dir!("$CARGO_MANIFEST_DIR/constraints");

/// Finds a built-in board by its name, or a user's own by the path of its folder.
pub fn find(name: &str) -> Result<Board> {
    let path = Path::new(name);
    if known(name).is_ok() {
        if path.join(DESCRIPTION_FILE).is_file() {
            output::note(format_args!(
                "note: `{name}` is the built-in board; the folder here is --board ./{name}"
            ));
        }
    } else if path.is_dir() {
        return Ok(Board::open(path)?);
    } else if path.ends_with(DESCRIPTION_FILE) && path.is_file() {
        return Ok(Board::open(&path.with_file_name("."))?);
    }
    built_in(name)
}

/// The system of `board`, or else the largest; without its FPU if `--no-fpu` was given.
pub fn system(board: Option<&Board>, compile: &CompileArgs) -> System {
    let mut system = board.map_or_else(System::default, System::of);
    system.fpu &= !compile.no_fpu;
    system
}

/// The names of the built-in boards.
pub fn names() -> impl Iterator<Item = &'static str> {
    BUILT_IN.dirs().filter_map(|dir| dir.path().to_str())
}

/// The built-in board with this name.
pub fn built_in(name: &str) -> Result<Board> {
    let folder = known(name)?.path();
    Ok(Board::read(&folder.to_string_lossy(), folder, |path| {
        let text = BUILT_IN.get_file(path).and_then(|it| it.contents_utf8());
        Ok(text.unwrap_or_default().to_owned())
    })?)
}

/// Writes a built-in board's files into a new folder.
pub fn copy(name: &str, folder: &Path) -> Result {
    let board = known(name)?;
    std::fs::create_dir(folder).map_err(|cause| Error::file("make", folder, &cause))?;
    board.files().try_for_each(|file| {
        let name = file.path().file_name().unwrap_or_default();
        files::write(&folder.join(name), file.contents())
    })
}

fn known(name: &str) -> Result<&'static Dir<'static>> {
    let is_named = |dir: &&Dir| dir.path().as_os_str().eq_ignore_ascii_case(name);
    BUILT_IN.dirs().find(is_named).ok_or_else(|| {
        Error::new(format!("`{name}` is neither a known board nor a folder")).hint(format!(
            "the boards are {}; for your own, give the path of its folder",
            names().collect::<Vec<_>>().join(", ")
        ))
    })
}
