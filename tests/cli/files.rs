//! Files as people save them, and files that hold no program.

use crate::common::{Folder, hamblin};

const RPN: &str = "# café × 2\n: twice 2 * ;\n-3 twice '!' emit\n";
const ASSEMBLY: &str = "; café × 2\nstart: lit -3\nmul 2\nlit '!'\nout -4\nhalt\n";

/// `text` as various editors and word processors would save it.
fn as_saved(text: &str) -> Vec<Vec<u8>> {
    let marked = format!("\u{FEFF}{}", text.replace('\n', "\r\n"));
    let typographic = text.replace('-', "–").replace("'!'", "‘!’");
    let windows_1252 = typographic.chars().map(|c| match c {
        '–' => 0x96,
        '‘' => 0x91,
        '’' => 0x92,
        _ => c as u8,
    });
    let mut files = vec![
        marked.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        marked.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        windows_1252.collect(),
    ];
    let spaced = ["\t", "\u{A0}", " \u{200B}"].map(|space| text.replace(' ', space));
    let others = [
        text.replace('\n', "\r"),
        text.replace('-', "−"),
        text.to_uppercase(),
        text.trim_end().to_owned(),
        format!("#!/usr/bin/env -S hamblin run\n{text}"),
        marked,
        typographic,
    ];
    files.extend(spaced.into_iter().chain(others).map(String::into_bytes));
    files
}

#[test]
fn a_program_runs_however_it_was_saved() {
    let folder = Folder::new();
    for (name, text) in [("a.rpn", RPN), ("A.S", ASSEMBLY)] {
        for bytes in as_saved(text) {
            assert_eq!(
                hamblin(&["run", &folder.file(name, &bytes)]).ok(),
                "!\n-6\n",
                "{bytes:?}"
            );
        }
        assert_eq!(hamblin(&["run", &folder.file(name, "")]).ok(), "");
    }
}

#[test]
fn what_is_not_a_program_is_named() {
    let folder = Folder::new();
    hamblin(&["run", &folder.path("")]).fails(1, &["folder"]);
    hamblin(&["run", &folder.path("none.rpn")]).fails(1, &["cannot read", "none.rpn"]);
    hamblin(&["run", &folder.file("a.rpn", b"\x7FELF\x02\x01\0\0\0\xFF")]).fails(1, &["binary"]);
    hamblin(&["run", &folder.file("a.img", "1 2 +")]).fails(1, &["not a Hamblin image"]);
    hamblin(&["run", &folder.file("a.hex", "00000002\nxyz")]).fails(1, &["a.hex:2:1"]);
    hamblin(&["run", &folder.file("a.s", "nop\n jump away")])
        .fails(1, &["a.s:2:7", "undefined label"]);
    let error = hamblin(&["run", &folder.path("none.rpn"), "--json"]).json();
    assert!(error["error"]["message"].is_string() && error["error"]["line"].is_null());
}

#[test]
fn limits_are_refused_with_their_figures() {
    let folder = Folder::new();
    let largest = " ".repeat((16 << 20) - 1) + "1";
    assert_eq!(
        hamblin(&["run", &folder.file("a.rpn", &largest)]).ok(),
        "1\n"
    );
    hamblin(&["run", &folder.file("a.rpn", largest + " ")]).fails(1, &["16 MiB"]);
    hamblin(&["run", &folder.file("a.bin", vec![3; 65537])]).fails(1, &["65537 bytes", "65536"]);
    hamblin(&["eval", "20000 ints a 0 a @"]).fails(1, &["needs 800", "65536"]);
    let deep = "1 if ".repeat(100_000);
    hamblin(&["run", &folder.file("a.rpn", deep)]).fails(1, &["000"]);
}

#[test]
fn a_program_that_needs_the_fpu_is_refused_without_it() {
    let folder = Folder::new();
    let image = folder.path("a.img");
    hamblin(&["eval", "2 sqrt", "--no-fpu"]).fails(1, &[":1:3"]);
    hamblin(&["asm", "-e", "2 sqrt", "-o", &image]).ok();
    hamblin(&["run", &image, "--no-fpu"]).fails(1, &["floating-point", ":1:3"]);
}

#[test]
fn files_of_version_1_still_run() {
    for name in ["version1.s", "version1.img"] {
        let path = format!("{}/tests/cli/fixtures/{name}", env!("CARGO_MANIFEST_DIR"));
        for engine in ["model", "rtl"] {
            let run = hamblin(&["run", &path, "--engine", engine]);
            assert_eq!(run.ok(), "version 1\n120 -4 2.5\n");
        }
    }
}

#[test]
fn a_damaged_or_newer_image_is_refused() {
    let folder = Folder::new();
    let whole = include_bytes!("fixtures/version1.img");
    let changed = |offset: usize| {
        let mut bytes = whole.to_vec();
        bytes[offset] += 1;
        hamblin(&["run", &folder.file("a.img", bytes)])
    };
    changed(30).fails(1, &["corrupt", "checksum"]);
    changed(8).fails(1, &["version 2", "version 1"]);
    hamblin(&["run", &folder.file("a.img", &whole[..40])]).fails(1, &["truncated", "byte 40"]);
}

#[test]
fn no_output_replaces_the_program() {
    let folder = Folder::new();
    folder.file("a.rpn", "1 2 +");
    for line in [
        "verilog a.rpn -o ./a.rpn",
        "synth --board hx8k a.rpn -o a.rpn",
        "run a.rpn --vcd a.rpn",
        "run ./a.rpn --fst a.rpn",
        "run a.rpn --svg a.rpn",
    ] {
        let run = folder.without_tools(&Vec::from_iter(line.split(' ')));
        run.fails(2, &["replace the input"]);
        assert_eq!(folder.read("a.rpn"), "1 2 +");
    }
    let twice = folder.hamblin(&["run", "a.rpn", "--vcd", "x", "--fst", "./x"]);
    twice.fails(2, &["two waveforms"]);
}

#[test]
fn a_program_that_fits_a_board_only_as_small_code_gets_that() {
    let bytes = |array: u32, flag| {
        let source = format!("99 value n {array} bytes b n 0 do 7 i b ! loop");
        let run = hamblin(&["eval", "--json", "--board", "hx8k", flag, &source]);
        run.json()["code_bytes"].as_u64()
    };
    assert!(bytes(1000, "-O") > bytes(1000, "--small"));
    let largest = (0..8192).step_by(16).collect::<Vec<_>>();
    let largest = largest[largest.partition_point(|&it| bytes(it, "--small").is_some()) - 1];
    assert_eq!(bytes(largest, "-O"), bytes(largest, "--small"));
}
