//! The programs that say what they do: the small cases, `programs/`, and the manual's examples.

use std::fs;
use std::panic::catch_unwind;
use std::path::{Path, PathBuf};

use crate::expectation::Expectation;

fn path(relative: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(relative)
}

/// The name and the text of every `.rpn` file under `folder`.
pub fn sources(folder: &str) -> Vec<(String, String)> {
    let (mut pending, mut found) = (vec![path(folder)], Vec::new());
    while let Some(path) = pending.pop() {
        if path.is_dir() {
            pending.extend(
                fs::read_dir(path)
                    .unwrap()
                    .map(|entry| entry.unwrap().path()),
            );
        } else if path.extension().is_some_and(|extension| extension == "rpn") {
            found.push((
                path.display().to_string(),
                fs::read_to_string(path).unwrap(),
            ));
        }
    }
    found.sort();
    found
}

/// Checks every program, and then fails with the names of all that are wrong.
fn check_all(programs: Vec<(String, String)>, on_both_engines: bool) {
    assert!(!programs.is_empty());
    let fails = |(name, source): &&(String, String)| {
        let failed = catch_unwind(|| {
            Expectation {
                source,
                on_both_engines,
            }
            .check()
        })
        .is_err();
        if failed {
            eprintln!("^ {name}");
        }
        failed
    };
    let failed: Vec<&String> = programs
        .iter()
        .filter(fails)
        .map(|(name, _)| name)
        .collect();
    assert!(failed.is_empty(), "{failed:#?}");
}

#[test]
fn cases() {
    check_all(sources("tests/language/cases"), false);
}

#[test]
fn programs_on_both_engines() {
    check_all(sources("../programs"), true);
}

#[test]
fn examples_of_the_manual() {
    let manual = fs::read_to_string(path("../docs/language.md")).unwrap();
    let blocks = manual
        .split("```rpn\n")
        .skip(1)
        .map(|rest| rest.split("```").next().unwrap());
    check_all(
        blocks
            .map(|block| (block.to_owned(), block.to_owned()))
            .collect(),
        true,
    );
}
