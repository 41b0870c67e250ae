//! Reads files within a limit, and writes them whole or not at all.

use std::fs::{self, File};
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};
use std::sync::Mutex;

use hamblin_asm::text;
use tempfile::TempPath;

use crate::error::{Error, Result};
use crate::signals::Catch;

/// The files that have been included. Only compiling finds them, so the flags cannot be checked for them.
static INCLUDED: Mutex<Vec<PathBuf>> = Mutex::new(Vec::new());

/// Reads the file at `path`, but at most one byte more than `limit`.
pub fn read(path: &Path, limit: usize) -> Result<Vec<u8>> {
    File::open(path)
        .and_then(|file| read_from(file, limit))
        .map_err(|cause| Error::file("read", path, &cause))
}

/// Reads a text of at most `limit` bytes, however it was saved. It is for programs, not people, so
/// a byte that is no character does not matter.
pub fn read_text(path: &Path, limit: usize) -> Result<String> {
    let is_long = fs::metadata(path).is_ok_and(|it| it.len() > limit as u64);
    let bytes = if is_long {
        Vec::new()
    } else {
        read(path, limit)?
    };
    if is_long || bytes.len() > limit {
        return Err(Error::new(format!(
            "cannot read {}: it is larger than {} MiB",
            path.display(),
            limit >> 20
        )));
    }
    Ok(text::decode(&bytes).unwrap_or_else(|_| String::from_utf8_lossy(&bytes).into_owned()))
}

/// Reads `input` to its end, but at most one byte more than `limit`.
fn read_from(input: impl Read, limit: usize) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    input.take(limit as u64 + 1).read_to_end(&mut bytes)?;
    Ok(bytes)
}

/// Reads all of standard input as text, however it was saved.
pub fn read_stdin() -> Result<String> {
    let bytes = read_from(io::stdin().lock(), text::MAX_BYTES).map_err(Error::stdin)?;
    decode(&bytes, "standard input")
}

/// Decodes the `bytes` of the text that reports call `name`.
pub fn decode(bytes: &[u8], name: &str) -> Result<String> {
    text::decode(bytes).map_err(|cause| Error::new(format!("cannot read {name}: {cause}")))
}

/// How the program in the file `program`, or one that is in no file, reaches those that it includes.
pub fn for_includes(program: Option<&Path>) -> hamblin_rpn::Files {
    hamblin_rpn::Files {
        program: program.map(Path::to_owned),
        identify: |path| fs::canonicalize(path).ok().filter(|it| it.is_file()),
        read: |path| read_included(path).map_err(|error| error.to_string()),
    }
}

/// The text of a file that a program names, which no output may then replace.
pub fn read_included(path: &Path) -> Result<String> {
    INCLUDED
        .lock()
        .iter_mut()
        .for_each(|all| all.push(path.to_owned()));
    decode(&read(path, text::MAX_BYTES)?, &path.display().to_string())
}

/// Writes `bytes` to `path`. If that fails, what was there stays.
pub fn write(path: &Path, bytes: impl AsRef<[u8]>) -> Result {
    NewFile::create(path)?.complete(bytes.as_ref())
}

/// Refuses an `output` that is the file `input`.
pub fn spare(input: Option<&Path>, output: &Path) -> Result {
    match input.is_some_and(|file| file.is_file() && are_same(file, output)) {
        true => Err(Error::usage(format!(
            "the output would replace the input, {}",
            output.display()
        ))),
        false => Ok(()),
    }
}

/// Whether two paths lead to one file, which need not exist yet.
pub fn are_same(one: &Path, other: &Path) -> bool {
    matches!((resolve(one), resolve(other)), (Ok(one), Ok(other)) if one == other)
}

fn resolve(path: &Path) -> io::Result<PathBuf> {
    fs::canonicalize(path).or_else(|_| std::path::absolute(path))
}

/// A file that takes its place only when it is committed.
pub struct NewFile {
    file: File,
    path: PathBuf,
    /// Where the bytes go meanwhile; a device or a pipe is written directly.
    draft: Option<(TempPath, Catch)>,
}

impl NewFile {
    /// Begins the file that is to be at `path`.
    pub fn create(path: &Path) -> Result<Self> {
        for included in INCLUDED.lock().iter().flat_map(|all| all.iter()) {
            spare(Some(included), path)?;
        }
        Self::open(path).map_err(|cause| Error::file("write", path, &cause))
    }

    fn open(path: &Path) -> io::Result<Self> {
        let old = fs::metadata(path).ok();
        if old.as_ref().is_some_and(|old| !old.is_file()) {
            return Ok(Self {
                file: File::create(path)?,
                path: path.to_owned(),
                draft: None,
            });
        }
        // A link keeps pointing at the file.
        let path = resolve(path)?;
        let folder = path.parent().unwrap_or(&path);
        let draft = tempfile::Builder::new()
            .prefix(".hamblin-")
            .make_in(folder, |it| {
                Ok((Catch::new(Some(it)), File::create_new(it)?))
            })?;
        let ((catch, file), draft) = draft.into_parts();
        let draft = (draft, catch);
        if let Some(old) = old {
            file.set_permissions(old.permissions())?;
        }
        Ok(Self {
            file,
            path,
            draft: Some(draft),
        })
    }

    /// Another handle on the unfinished file, for a writer that must own one.
    pub fn handle(&self) -> io::Result<File> {
        self.file.try_clone()
    }

    /// Writes `bytes`, and commits.
    pub fn complete(mut self, bytes: &[u8]) -> Result {
        let written = self.file.write_all(bytes);
        written.map_err(|cause| Error::file("write", &self.path, &cause))?;
        self.commit()
    }

    /// Puts the finished file in its place.
    pub fn commit(self) -> Result {
        let Some((draft, _catch)) = self.draft else {
            return Ok(());
        };
        draft
            .persist(&self.path)
            .map_err(|cause| Error::file("write", &self.path, &cause.error))
    }
}
