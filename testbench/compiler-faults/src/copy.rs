//! A copy of the project whose compiler holds all the faults at once, each behind a switch.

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
    folder: PathBuf,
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
            if name.starts_with("rpn/src/") {
                sources.insert(name.to_owned(), fs::read_to_string(from)?);
                if let Ok(text) = fs::read_to_string(&to) {
                    planted.insert(name.to_owned(), (text, to.metadata()?.modified()?));
                }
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

    /// Plants the first `count` of `candidates` that compile and do not overlap.
    pub fn plant(&self, mut candidates: Vec<Fault>, count: usize) -> Result<Vec<Fault>> {
        loop {
            let mut chosen: Vec<Fault> = Vec::new();
            for fault in &candidates {
                if chosen.len() < count && !chosen.iter().any(|other| other.overlaps(fault)) {
                    chosen.push(fault.clone());
                }
            }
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
        in_order.sort_by_key(|(_, fault)| fault.place.start);
        let mut places = BTreeMap::new();
        for (name, source) in &self.sources {
            let is_root = name == "rpn/src/lib.rs";
            let (mut text, mut done) = (String::from(if is_root { ALLOW } else { "" }), 0);
            for (index, fault) in in_order.iter().filter(|(_, fault)| fault.file == *name) {
                let (id, wrong, right) = (fault.id, &fault.wrong, &fault.right);
                text += &source[done..fault.place.start];
                let start = text.len();
                text +=
                    &format!("(if crate::fault({index}, {id}) {{ {wrong} }} else {{ {right} }})");
                places.insert(id, start..text.len());
                done = fault.place.end;
            }
            text += &source[done..];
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

/// If `message` is an error, the fault that is nearest to it.
fn culprit(message: &Value, faults: &[Fault], places: &BTreeMap<u32, Range<usize>>) -> Option<u32> {
    let error = Some(&message["message"]).filter(|it| it["level"] == "error")?;
    let spans = error["spans"].as_array()?;
    let span = spans.iter().find(|span| span["is_primary"] == true)?;
    let at = span["byte_start"].as_u64()? as usize;
    let in_file = faults.iter().filter(|it| span["file_name"] == it.file);
    let distance = |id: &u32| at.abs_diff(at.clamp(places[id].start, places[id].end));
    in_file.map(|fault| fault.id).min_by_key(distance)
}
