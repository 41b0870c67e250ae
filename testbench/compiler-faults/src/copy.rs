//! A copy of the project whose compiler holds all the faults at once, each behind a switch.

use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::fs::{self, File};
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::SystemTime;

use anyhow::{Context, Result, ensure};
use serde_json::Value;

use crate::faults::{self, Fault};

const ALLOW: &str = "#![allow(warnings, arithmetic_overflow, unconditional_panic)]";

pub struct Project {
    pub folder: PathBuf,
    /// The compiler's files as they should be, by their paths in the project.
    sources: BTreeMap<String, String>,
    /// The same files as the last run left them, each with its time.
    planted: BTreeMap<String, (String, SystemTime)>,
}

impl Project {
    /// Brings `folder` up to date with the project at `root`, but for the compiler's sources.
    pub fn copy(root: &Path, folder: PathBuf) -> Result<Self> {
        let mut git = Command::new("git");
        git.args(["ls-files", "--cached", "--others", "--exclude-standard"]);
        let listed = String::from_utf8(git.current_dir(root).output()?.stdout)?;
        let (mut sources, mut planted) = (BTreeMap::new(), BTreeMap::new());
        for name in listed.lines().chain(["Cargo.lock"]) {
            let (from, to) = (root.join(name), folder.join(name));
            fs::create_dir_all(to.parent().context("a file is in a folder")?)?;
            if name.starts_with("rpn/src/") || name.starts_with("codegen/src/") {
                sources.insert(name.to_owned(), fs::read_to_string(from)?);
                if let Ok(text) = fs::read_to_string(&to) {
                    planted.insert(name.to_owned(), (text, to.metadata()?.modified()?));
                }
            } else if let (Ok(target), false) = (from.read_link(), to.is_symlink()) {
                std::os::unix::fs::symlink(target, &to)?;
            } else if from.is_file() {
                fs::copy(&from, &to)?;
                // So that Cargo builds again only what has changed.
                File::open(to)?.set_modified(from.metadata()?.modified()?)?;
            }
        }
        ensure!(!sources.is_empty(), "git lists no file in rpn/src");
        Ok(Self {
            folder,
            sources,
            planted,
        })
    }

    /// Every fault that could be planted.
    pub fn faults(&self) -> Result<Vec<Fault>> {
        let mut all = Vec::new();
        for (name, source) in &self.sources {
            if !name.ends_with("/tests.rs") {
                all.extend(faults::find(name, source).with_context(|| name.clone())?);
            }
        }
        Ok(all)
    }

    /// Plants the first `count` of `candidates` that compile.
    pub fn plant(&self, mut candidates: Vec<Fault>, count: usize) -> Result<Vec<Fault>> {
        loop {
            let chosen: Vec<Fault> = candidates.iter().take(count).cloned().collect();
            let places = self.write(&chosen)?;
            let (compiles, messages) = self.cargo("check -p hamblin-rpn")?;
            if compiles {
                return Ok(chosen);
            }
            let blamed = |message| culprit(message, &chosen, &places);
            let culprits: Vec<u32> = messages.iter().filter_map(blamed).collect();
            ensure!(!culprits.is_empty(), "the compiler does not build");
            candidates.retain(|fault| !culprits.contains(&fault.id));
        }
    }

    /// Writes the compiler with `faults`, and gives the place of each one's switch.
    fn write(&self, faults: &[Fault]) -> Result<BTreeMap<u32, Range<usize>>> {
        let mut in_order: Vec<_> = faults.iter().enumerate().collect();
        in_order.sort_by_key(|(_, fault)| (fault.place.start, Reverse(fault.place.end)));
        let mut places = BTreeMap::new();
        for (name, source) in &self.sources {
            let is_root = name.ends_with("/src/lib.rs");
            let mut writer = Writer {
                source,
                text: String::from(if is_root { ALLOW } else { "" }),
                places: &mut places,
            };
            let in_file = in_order.iter().filter(|(_, fault)| fault.file == *name);
            writer.copy(0..source.len(), &Vec::from_iter(in_file.copied()));
            let mut text = writer.text;
            if is_root {
                text += include_str!("switch.txt");
            }
            let path = self.folder.join(name);
            fs::write(&path, &text)?;
            if let Some((_, time)) = self.planted.get(name).filter(|(old, _)| *old == text) {
                File::open(path)?.set_modified(*time)?;
            }
        }
        Ok(places)
    }

    /// Runs Cargo in the copy. Gives whether it succeeded, and its messages.
    pub fn cargo(&self, arguments: &str) -> Result<(bool, Vec<Value>)> {
        let output = Command::new(env!("CARGO"))
            .args(arguments.split(' '))
            .args(["--message-format=json", "--target-dir=target"])
            .current_dir(&self.folder)
            .stderr(Stdio::inherit())
            .output()?;
        let messages = serde_json::Deserializer::from_slice(&output.stdout).into_iter();
        Ok((output.status.success(), messages.collect::<Result<_, _>>()?))
    }
}

/// Copies a file, and notes where in the copy each switch is.
struct Writer<'a> {
    source: &'a str,
    text: String,
    places: &'a mut BTreeMap<u32, Range<usize>>,
}

impl Writer<'_> {
    /// Copies `part` with the numbered `faults` in it, each of which is listed before those inside it.
    fn copy(&mut self, mut part: Range<usize>, mut faults: &[(usize, &Fault)]) {
        while let [(index, fault), rest @ ..] = faults {
            let inside = rest.partition_point(|(_, other)| other.place.start < fault.place.end);
            self.text += &self.source[part.start..fault.place.start];
            let (start, id, wrong) = (self.text.len(), fault.id, &fault.wrong);
            self.text += &format!("(if crate::fault({index}, {id}) {{ {wrong} }} else {{ ");
            self.copy(fault.place.clone(), &rest[..inside]);
            self.text += " })";
            self.places.insert(id, start..self.text.len());
            (part.start, faults) = (fault.place.end, &rest[inside..]);
        }
        self.text += &self.source[part];
    }
}

/// If `message` is an error, the innermost of the faults that are nearest to it.
fn culprit(message: &Value, faults: &[Fault], places: &BTreeMap<u32, Range<usize>>) -> Option<u32> {
    let error = Some(&message["message"]).filter(|it| it["level"] == "error")?;
    let spans = error["spans"].as_array()?;
    let span = spans.iter().find(|span| span["is_primary"] == true)?;
    let at = span["byte_start"].as_u64()? as usize;
    let in_file = faults.iter().filter(|it| span["file_name"] == it.file);
    let distance = |id: &u32| at.abs_diff(at.clamp(places[id].start, places[id].end));
    let ids = in_file.map(|fault| fault.id);
    ids.min_by_key(|id| (distance(id), places[id].len()))
}
