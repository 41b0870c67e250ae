//! Programs of several files.

use std::fs;

use serde_json::json;

use crate::common::Folder;

/// A program whose `ratio` is two files down, and traps for `--set d=0`.
fn project() -> Folder {
    let folder = Folder::new();
    fs::create_dir_all(folder.path("app/Lib")).unwrap();
    folder.file(
        "app/main.rpn",
        "include Lib/scale.rpn\ninclude \"Lib/my ratio.rpn\"\n6 scaled\n",
    );
    folder.file(
        "app/Lib/scale.rpn",
        "include \"../Lib/my ratio.rpn\"\n3 value d  100\n: scaled d ratio ;\n",
    );
    folder.file(
        "app/Lib/my ratio.rpn",
        "\u{FEFF}# Read once.\r\n.\" once \"\r\n\r\n: ratio div ;\r\n",
    );
    folder
}

const RATIO: &str = "app/Lib/../Lib/my ratio.rpn";

#[test]
fn each_file_is_read_once_from_beside_the_one_that_names_it() {
    let folder = project();
    for flags in [&[][..], &["-O", "--engine", "rtl"]] {
        assert_eq!(
            folder
                .hamblin(&[&["run", "app/main.rpn"], flags].concat())
                .ok(),
            "once \n100 2\n"
        );
    }
    assert_eq!(
        folder.hamblin(&["eval", "include app/main 1+"]).ok(),
        "once \n100 3\n"
    );
}

#[test]
fn a_trap_names_the_file_of_each_call_also_from_an_image() {
    let folder = project();
    for flags in [&["--set", "d=0"][..], &["--set", "d=0", "-O"]] {
        folder
            .hamblin(&[&["asm", "app/main.rpn", "-o", "a.img"], flags].concat())
            .ok();
        for program in [
            &[&["run", "app/main.rpn"], flags].concat()[..],
            &["run", "a.img"],
        ] {
            let places = [
                &format!("{RATIO}:4:9"),
                ": ratio div ;",
                "`scaled`, at app/Lib/scale.rpn:3:12",
                "at app/main.rpn:3:3",
            ];
            folder.hamblin(program).fails(3, &places);
            let trap = &folder.hamblin(&[program, &["--json"]].concat()).json()["trap"];
            assert_eq!((&trap["file"], &trap["line"]), (&json!(RATIO), &json!(4)));
        }
    }
}

#[test]
fn the_profile_the_trace_and_the_listing_name_the_file() {
    let folder = project();
    let said = folder
        .hamblin(&["run", "app/main.rpn", "--profile"])
        .succeeds();
    let said = said.stdout + &said.stderr;
    for line in [
        "my ratio.rpn:4: : ratio div ;",
        "scale.rpn:2: 3 value d",
        "  3: 6 scaled",
    ] {
        assert!(said.contains(line), "{said}");
    }
    let report = folder
        .hamblin(&["run", "app/main.rpn", "--profile", "--trace", "--json"])
        .json();
    for rows in [&report["profile"]["lines"], &report["trace"]] {
        let has = |file, line| {
            rows.as_array()
                .unwrap()
                .iter()
                .any(|it| it["file"] == file && it["line"] == line)
        };
        assert!(has(json!(RATIO), 4) && has(json!(null), 3), "{rows}");
    }
    assert!(
        folder
            .hamblin(&["asm", "app/main.rpn", "--listing"])
            .ok()
            .contains("app/Lib/scale.rpn:3: ratio")
    );
}

#[test]
fn errors_their_notes_and_warnings_are_each_in_their_own_file() {
    let folder = Folder::new();
    for (inner, outer, words) in [
        (
            "\n1 nope",
            "",
            &["unknown word `nope`", "in.rpn:2:3", "1 nope"][..],
        ),
        (": f 1", ";", &["has no `;`", "in.rpn:1:3"]),
        (
            ": f 2 div ;",
            "1.5 f",
            &["in.rpn:1:7", "main.rpn:2:5", "`f` is called here"],
        ),
        (
            ": f ;",
            ": f ;",
            &["defined twice", "main.rpn:2:3", "in.rpn:1:3"],
        ),
        ("\n\n20000 ints a", "", &["80000 bytes", "in.rpn:3:12"]),
        ("1 0 div constant k", "", &["in.rpn:1:5"]),
        ("  31 output", "", &["has no pin 31", "in.rpn:1:6"]),
        ("1 #10 +", "", &["starts a comment", "in.rpn:1:3"]),
        (
            "include main.rpn",
            "",
            &["circle: main.rpn → in.rpn → main.rpn", "in.rpn:1:9"],
        ),
        (
            "include gone.rpn",
            "",
            &["cannot find `gone.rpn`", "i2c, spi, ws2812", "in.rpn:1:9"],
        ),
        ("include .", "", &["cannot find `.`"]),
        ("include\ni2c", "", &["needs a name after it", "in.rpn:1:1"]),
        (
            "1 if include i2c then",
            "",
            &["cannot stand inside a branch"],
        ),
        ("\0\u{1}", "", &["cannot read in.rpn", "main.rpn:1:9"]),
    ] {
        folder.file("in.rpn", inner);
        folder.file("main.rpn", format!("include in.rpn\n{outer}"));
        folder
            .hamblin(&[
                "run",
                "main.rpn",
                "--deny-warnings",
                "--board",
                "icebreaker",
            ])
            .fails(1, words);
    }
    folder.file("in.rpn", "\n nope");
    let error = &folder.hamblin(&["run", "main.rpn", "--json"]).json()["error"];
    assert_eq!(
        [&error["file"], &error["line"], &error["column"]],
        [&json!("in.rpn"), &json!(2), &json!(2)]
    );
}

#[test]
fn a_program_may_have_the_name_of_the_library_that_it_includes() {
    let folder = Folder::new();
    folder.file(
        "spi.rpn",
        ": fill 1 ; : spi-byte 2 ; include spi include SPI  0 0 0 0 0 1 spi-bus drop spi-byte",
    );
    assert_eq!(folder.hamblin(&["run", "spi.rpn"]).ok(), "2\n");
}

#[test]
fn an_output_never_replaces_an_included_file() {
    let folder = Folder::new();
    folder.file("part.s", "1");
    folder
        .hamblin(&["asm", "-e", "include part.s", "-o", "part.s"])
        .fails(2, &["would replace"]);
    folder
        .hamblin(&["eval", "include part.s", "--vcd", "part.s"])
        .fails(2, &["would replace"]);
    assert_eq!(folder.read("part.s"), "1");
}

#[test]
fn the_limits_on_files_are_exact() {
    let folder = Folder::new();
    for number in 0..257 {
        folder.file(&format!("{number}.rpn"), "");
        folder.file(
            &format!("deep{number}.rpn"),
            format!("include deep{}", number + 1),
        );
    }
    let wide = |count| String::from_iter((0..count).map(|it| format!("include {it} ")));
    folder.hamblin(&["eval", &wide(256)]).ok();
    folder
        .hamblin(&["eval", &wide(257)])
        .fails(1, &["may include 256 files"]);
    folder.file("deep32.rpn", "");
    folder.hamblin(&["run", "deep0.rpn"]).ok();
    folder
        .hamblin(&["eval", "include deep0"])
        .fails(1, &["at most 32 inside each other"]);
    folder.file("0.rpn", " ".repeat(9 << 20));
    folder.file("1.rpn", " ".repeat(9 << 20));
    folder
        .hamblin(&["eval", &wide(2)])
        .fails(1, &["more than 16 MiB together"]);
}
