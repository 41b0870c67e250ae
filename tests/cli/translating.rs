//! `asm` and `disasm`.

use std::fs;

use crate::common::{Folder, hamblin};

const PROGRAM: &str = "table t 1.5 2 ; 4 ints a : f {: n :} n 0 do i . loop ; 3 f 1 t @ 2 a @";

#[test]
fn every_format_runs_alike_and_disassembles_to_its_bytes() {
    let folder = Folder::new();
    let expected = hamblin(&["eval", PROGRAM, "--json"]).json();
    let asm = |from: &[&str], name: &str| {
        assert_eq!(
            hamblin(&[&["asm", "-o", &folder.path(name)], from].concat()).ok(),
            ""
        );
        folder.path(name)
    };
    let bytes = fs::read(asm(&["-e", PROGRAM], "first.bin")).unwrap();
    for name in ["a.img", "a.s", "a.bin", "a.hex"] {
        let file = asm(&["-e", PROGRAM], name);
        let run = hamblin(&["run", &file, "--json"]).json();
        // Raw bytes do not say which cells are reals.
        let stack = if name == "a.img" || name == "a.s" {
            "stack"
        } else {
            "cells"
        };
        for member in [stack, "output", "cycles"] {
            assert_eq!(run[member], expected[member], "{name}");
        }
        let text = folder.file("again.s", hamblin(&["disasm", &file]).ok());
        assert_eq!(
            fs::read(asm(&[&text], "again.bin")).unwrap(),
            bytes,
            "{name}"
        );
    }
}

#[test]
fn a_listing_has_addresses_bytes_cycles_and_source() {
    let listing = hamblin(&["asm", "-e", "100\n7 MOD", "--listing"]).ok();
    let rows: Vec<Vec<&str>> = listing
        .lines()
        .map(|row| row.split_whitespace().collect())
        .collect();
    assert_eq!(
        rows[1],
        ["0000", "60", "64", "1", "lit", "100", "1:", "100"]
    );
    assert_eq!(rows[3], ["0004", "2d", "3+", "mod", "2:", "MOD"]);
}

#[test]
fn a_failure_leaves_the_old_file() {
    let folder = Folder::new();
    let (old, source) = (
        folder.file("a.img", "old"),
        folder.file("a.s", "halt ; mine"),
    );
    hamblin(&["asm", "-e", "5 +", "-o", &old]).fails(1, &["`+`"]);
    hamblin(&["asm", &source, "-o", &source]).fails(2, &["replace the input"]);
    hamblin(&["asm", &source, "-o", &folder.path("a.exe")]).fails(2, &[".img"]);
    hamblin(&["asm", &source, "-o", &folder.path("none/a.img")]).fails(1, &["cannot write"]);
    hamblin(&["run", &source, "--set", "n=1"]).fails(2, &["not RPN"]);
    assert_eq!(
        [old, source].map(|path| fs::read_to_string(path).unwrap()),
        ["old", "halt ; mine"]
    );
    assert_eq!(fs::read_dir(folder.path("")).unwrap().count(), 2);
}

#[test]
fn assembly_may_be_larger_than_the_machine() {
    let folder = Folder::new();
    let source = folder.file("a.rpn", "1000 drop\n".repeat(50_000));
    hamblin(&["asm", &source, "-o", &folder.path("a.s")]).ok();
    hamblin(&["asm", &folder.path("a.s"), "-o", &folder.path("a.img")]).fails(1, &["needs 2000"]);
}

#[test]
fn the_manuals_example_of_assembly_runs() {
    let text = include_str!("../../docs/assembly.md")
        .split("```")
        .nth(1)
        .unwrap();
    let folder = Folder::new();
    let file = folder.file("a.s", text.strip_prefix("asm").unwrap());
    assert_eq!(hamblin(&["run", &file]).ok(), "Hello\n120\n");
}
