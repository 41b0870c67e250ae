//! The programs that say what they do: the small cases, `programs/`, and the manual's examples.

use std::fs;
use std::panic::catch_unwind;
use std::path::{Path, PathBuf};

use hamblin_asm::Assembly;
use hamblin_sim::{Engine, MemoryConsole, Status};

use crate::expectation::Expectation;
use crate::run::model;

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

/// The blocks of a page of the manual that are in `language`.
fn blocks(page: &str, language: &str) -> Vec<String> {
    let page = fs::read_to_string(path("../docs").join(page)).unwrap();
    let opening = format!("```{language}\n");
    let block = |rest: &str| rest.split("```").next().unwrap().to_owned();
    page.split(&opening).skip(1).map(block).collect()
}

#[test]
fn examples_of_the_manual() {
    let blocks = blocks("language.md", "rpn").into_iter();
    check_all(blocks.map(|block| (block.clone(), block)).collect(), true);
}

#[test]
fn the_assembly_of_the_manual() {
    let assembly = Assembly::parse(&blocks("assembly.md", "asm")[0], "");
    let image = assembly.unwrap().assemble().unwrap();
    let (mut engine, mut console) = (model(&image), MemoryConsole::default());
    assert_eq!(engine.run(&mut console, 1000), Status::Halted);
    assert_eq!(console.output, b"Hello\n");
    assert_eq!(engine.stack(), [120]);
}
