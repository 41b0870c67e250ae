//! Runs the commands in the README and the manual.
//!
//! A `console` block has, after `$ `, a line for the shell, and then its standard output. An `sh`
//! block has only lines for the shell, of which those that run `hamblin` are tried.

use std::path::{Path, PathBuf};
use std::{env, fs};

use crate::common::{Folder, piped, run};
use crate::examples::{installation, try_out};

const ROOT: &str = env!("CARGO_MANIFEST_DIR");

/// Each page, with a folder for its commands, so that one may read what an earlier one wrote.
fn pages() -> impl Iterator<Item = (PathBuf, String, Folder)> {
    let root = Path::new(ROOT);
    let pages = glob::glob(&format!("{}/docs/*.md", glob::Pattern::escape(ROOT))).unwrap();
    pages.flatten().chain([root.join("README.md")]).map(|page| {
        let (text, folder) = (fs::read_to_string(&page).unwrap(), installation());
        for shared in ["programs", "examples"] {
            std::os::unix::fs::symlink(root.join(shared), folder.path(shared)).unwrap();
        }
        (page, text, folder)
    })
}

/// The lines of each block in `page` that opens with `fence`.
fn blocks<'a>(page: &'a str, fence: &str) -> Vec<Vec<&'a str>> {
    let (mut blocks, mut lines) = (Vec::new(), page.lines());
    while lines.any(|line| line.trim() == fence) {
        blocks.push(lines.by_ref().take_while(|it| it.trim() != "```").collect());
    }
    blocks
}

/// The commands in a page, each with the output that is shown for it.
fn examples(page: &str) -> Vec<(&str, String)> {
    let mut examples = Vec::new();
    for block in blocks(page, "```console") {
        for example in block.chunk_by(|_, next| !next.starts_with("$ ")) {
            let command = example[0].strip_prefix("$ ");
            let command = command.expect("a console block starts with `$ `");
            examples.push((command, tidy(example[1..].iter().copied())));
        }
    }
    examples
}

/// `lines` without the spaces at their ends, which editors remove from a page.
fn tidy<'a>(lines: impl Iterator<Item = &'a str>) -> String {
    let lines: Vec<_> = lines.map(str::trim_end).collect();
    lines.join("\n").trim_end().to_owned()
}

/// What `command` prints in `folder`. An example may trap, but must not fail in any other way.
fn printed_by(command: &str, folder: &Folder) -> String {
    let path = format!("{}:{}", folder.path(""), env::var("PATH").unwrap());
    let mut shell = piped("sh", &["-c", command]);
    shell.current_dir(folder.path("")).env("PATH", path);
    let run = run(&mut shell, b"");
    match run.code {
        Some(0 | 3) => tidy(run.stdout.lines()),
        _ => format!("{run:?}"),
    }
}

#[test]
fn every_command_prints_what_its_page_shows() {
    let (mut count, mut wrong) = (0, Vec::new());
    for (page, text, folder) in pages() {
        for (command, shown) in examples(&text) {
            let printed = printed_by(command, &folder);
            if printed != shown {
                let page = page.display();
                wrong.push(format!(
                    "{page}: $ {command}\nshows\n{shown}\nbut prints\n{printed}"
                ));
            }
            count += 1;
        }
    }
    assert!(wrong.is_empty(), "{}", wrong.join("\n\n"));
    assert!(count >= 20, "only {count} commands were found");
}

#[test]
fn every_command_that_is_shown_without_its_output_works() {
    let mut count = 0;
    for (page, text, folder) in pages() {
        for line in blocks(&text, "```sh").concat() {
            let line = line
                .trim()
                .replacen("cargo run --release -- ", "hamblin ", 1);
            if line.starts_with("hamblin ") {
                println!("{}: {line}", page.display());
                try_out(&line, &folder);
                count += 1;
            }
        }
    }
    assert!(count >= 10, "only {count} commands were found");
}
