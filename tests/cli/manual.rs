//! Runs each `console` block of the README and the manual: after `$ `, a line for the shell, and
//! then its standard output.

use std::path::{Path, PathBuf};

use std::{env, fs};

use crate::common::{Folder, HAMBLIN, piped, run};

const ROOT: &str = env!("CARGO_MANIFEST_DIR");

/// The commands in a page, each with the output that is shown for it.
fn examples(page: &str) -> Vec<(&str, String)> {
    let mut examples = Vec::new();
    let mut lines = page.lines();
    while lines.any(|line| line.trim() == "```console") {
        let block: Vec<_> = lines.by_ref().take_while(|it| it.trim() != "```").collect();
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
    let program = Path::new(HAMBLIN);
    let path = env::var_os("PATH").unwrap_or_default();
    let path = program
        .parent()
        .map(PathBuf::from)
        .into_iter()
        .chain(env::split_paths(&path));
    let mut shell = piped("sh", &["-c", command]);
    shell
        .current_dir(folder.path(""))
        .env("PATH", env::join_paths(path).unwrap());
    let run = run(&mut shell, b"");
    match run.code {
        Some(0 | 3) => tidy(run.stdout.lines()),
        _ => format!("{run:?}"),
    }
}

#[test]
fn every_command_prints_what_its_page_shows() {
    let root = Path::new(ROOT);
    let pages = glob::glob(&format!("{}/docs/*.md", glob::Pattern::escape(ROOT))).unwrap();
    let (mut count, mut wrong) = (0, Vec::new());
    for page in pages.flatten().chain([root.join("README.md")]) {
        // A page's commands share a folder, so one may read what an earlier one wrote.
        let folder = Folder::new();
        std::os::unix::fs::symlink(root.join("programs"), folder.path("programs")).unwrap();
        for (command, shown) in examples(&fs::read_to_string(&page).unwrap()) {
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
