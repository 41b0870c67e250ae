//! Keeps the last few routed designs in the user's cache, so that a new program takes no new build.
//!
//! A build works without it, so every failure here passes in silence.

use std::fs;
use std::io::Write;
use std::path::PathBuf;

use serde::{Deserialize, Serialize};

use super::usage::Usage;

/// A routed design is up to 20 MB.
const KEPT: usize = 8;

/// The area and speed of a routed design.
#[derive(Clone, Copy, Debug, Deserialize, Serialize)]
pub struct Report {
    pub logic_cells: Usage,
    pub block_rams: Usage,
    pub dsps: Usage,
    pub fmax_mhz: f64,
    pub seed: u32,
}

/// A design that is ready for a program.
pub struct Routed {
    pub text: String,
    pub report: Report,
}

fn folder() -> Option<PathBuf> {
    Some(dirs::cache_dir()?.join("hamblin").join("routed"))
}

/// The design that was kept under `key`, if it is whole.
pub fn find(key: u64) -> Option<Routed> {
    let file = fs::read_to_string(folder()?.join(format!("{key:016x}"))).ok()?;
    let (head, text) = file.split_once('\n')?;
    let (report, checksum): (Report, u32) = serde_json::from_str(head).ok()?;
    (checksum == crc32fast::hash(text.as_bytes())).then(|| Routed {
        text: text.to_owned(),
        report,
    })
}

/// Keeps `routed` under `key`, and forgets the oldest.
pub fn keep(key: u64, routed: &Routed) -> Option<()> {
    let folder = folder()?;
    fs::create_dir_all(&folder).ok()?;
    let head =
        serde_json::to_string(&(routed.report, crc32fast::hash(routed.text.as_bytes()))).ok()?;
    let mut draft = tempfile::NamedTempFile::new_in(&folder).ok()?;
    write!(draft, "{head}\n{}", routed.text).ok()?;
    draft.persist(folder.join(format!("{key:016x}"))).ok()?;
    let dated = |entry: fs::DirEntry| Some((entry.metadata().ok()?.modified().ok()?, entry.path()));
    let mut files = Vec::from_iter(fs::read_dir(&folder).ok()?.flatten().filter_map(dated));
    files.sort();
    files
        .iter()
        .rev()
        .skip(KEPT)
        .try_for_each(|(_, path)| fs::remove_file(path))
        .ok()
}
