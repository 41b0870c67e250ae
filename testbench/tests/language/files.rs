//! The programs that say what they do: the small cases, `programs/`, and the manual's examples.

use std::fs;
use std::panic::catch_unwind;
use std::path::{Path, PathBuf};

use hamblin_asm::Assembly;
use hamblin_sim::{Engine, MemoryConsole, Status};

use crate::expectation::Expectation;
use crate::run::model;
use crate::tally::{Tally, in_full, table};

fn path(relative: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(relative)
}

/// The name and the text of every `.rpn` file under `folder`.
pub fn sources(folder: &str) -> Vec<(String, String)> {
    let root = path(folder);
    let (mut pending, mut found) = (vec![root.clone()], Vec::new());
    while let Some(path) = pending.pop() {
        if path.is_dir() {
            pending.extend(
                fs::read_dir(path)
                    .unwrap()
                    .map(|entry| entry.unwrap().path()),
            );
        } else if path.extension().is_some_and(|extension| extension == "rpn") {
            let name = path.strip_prefix(&root).unwrap().display().to_string();
            found.push((name.replace('\\', "/"), fs::read_to_string(path).unwrap()));
        }
    }
    found.sort();
    found
}

/// Checks every program, and then fails with the names of all that are wrong. Gives the table of
/// those that run, and the errors of the others.
fn check_all(programs: Vec<(String, String)>, on_both_engines: bool) -> (String, String) {
    assert!(!programs.is_empty());
    let (mut rows, mut errors, mut failed) = (Vec::new(), String::new(), Vec::new());
    for (name, source) in &programs {
        let expectation = Expectation {
            source,
            on_both_engines,
        };
        match catch_unwind(|| expectation.check()) {
            Ok(Ok(runs)) => {
                let mut tally = Tally::default();
                tally.add(&runs);
                rows.push((name.as_str(), tally));
            }
            Ok(Err(error)) => errors += &format!("{name}\n{}", in_full(source, &error)),
            Err(_) => {
                eprintln!("^ {name}");
                failed.push(name);
            }
        }
    }
    assert!(failed.is_empty(), "{failed:#?}");
    (table(rows), errors)
}

#[test]
fn cases() {
    let (table, errors) = check_all(sources("tests/language/cases"), false);
    insta::assert_snapshot!("cases", table);
    insta::assert_snapshot!("errors", errors);
}

#[test]
fn programs_on_both_engines() {
    let (table, _) = check_all(sources("../programs"), true);
    insta::assert_snapshot!("programs", table);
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
    let blocks = ["language.md", "libraries.md"]
        .into_iter()
        .flat_map(|page| blocks(page, "rpn"));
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
