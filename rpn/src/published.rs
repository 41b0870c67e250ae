//! Keeps the table of words true to the compiler, and the editors' TextMate grammar and the
//! manual's list true to the table. `INSTA_UPDATE=always` renews those two.

use serde_json::json;

use crate::devices::{self, Access};
use crate::signature::{self, Seen, Signature};
use crate::{builtin, help};

/// Checks that the project's file at `path` holds `text`.
fn check_file(path: &str, text: &str) {
    let path = format!("{}/../{path}", env!("CARGO_MANIFEST_DIR"));
    if std::env::var("INSTA_UPDATE").is_ok_and(|it| it == "always") {
        std::fs::write(&path, text).unwrap();
    }
    assert_eq!(
        std::fs::read_to_string(path).unwrap().replace('\r', ""),
        text
    );
}

#[test]
fn the_table_has_every_word_once_and_no_other() {
    let public = signature::WORDS
        .iter()
        .filter(|word| word.seen != Seen::InLibrary);
    let known = builtin::names()
        .chain(builtin::HIDEABLE)
        .chain(devices::names());
    let mut known = Vec::from_iter(
        known
            .chain(public.map(|word| word.name))
            .chain(["i", "j", ".\""]),
    );
    known.sort();
    known.dedup();
    let mut listed = Vec::from_iter(help::names());
    listed.sort();
    assert_eq!(listed, known);
}

#[test]
fn each_effect_counts_the_cells_that_the_compiler_does() {
    let mut checked = 0;
    for name in help::names() {
        let effect = help::find(name).unwrap().effect;
        let actual = builtin::effect(name)
            .or(Access::named(name, false).map(Access::effect))
            .or(Signature::named(name).map(|word| (word.takes.len(), word.leaves())));
        if let (Some(actual), Some((takes, leaves))) = (actual, effect.split_once("--")) {
            let count = |cells: &str| cells.split_whitespace().count();
            assert_eq!((count(takes), count(leaves)), actual, "{name}");
            checked += 1;
        }
    }
    assert!(checked > 120, "{checked}");
}

#[test]
fn the_manual_lists_every_word() {
    let page = include_str!("../../docs/language.md").replace('\r', "");
    let (mark, mut text) = ("<!-- Made from rpn/src/words.txt. -->\n", String::new());
    for group in help::groups() {
        text += &format!(
            "\n### {}\n\n| Word | Effect or form | Meaning |\n|---|---|---|\n",
            group[0].group
        );
        for help::Entry {
            names,
            effect,
            meaning,
            ..
        } in group
        {
            text += &format!(
                "| `{}` | {} | {meaning} |\n",
                names.replace(' ', "` `"),
                effect.replace('|', "\\|")
            );
        }
    }
    let (before, _) = page.split_once(mark).unwrap();
    check_file("docs/language.md", &format!("{before}{mark}{text}"));
}

/// The pattern for a whole word that matches `inner`, in upper or lower case.
fn word(inner: &str) -> String {
    format!(r"(?i)(?<!\S)(?:{inner})(?!\S)")
}

fn any_of<'a>(names: impl Iterator<Item = &'a str>) -> String {
    let escape = |c: char| {
        if r"+*?^{}.".contains(c) {
            format!(r"\{c}")
        } else {
            c.to_string()
        }
    };
    let mut names = Vec::from_iter(names.map(|name| String::from_iter(name.chars().map(escape))));
    names.sort();
    word(&names.join("|"))
}

#[test]
fn the_grammar_has_every_word() {
    let rule = |name: &str, pattern: &str| json!({"name": format!("{name}.rpn"), "match": pattern});
    let scope = |entry: &help::Entry| match entry.group {
        "Control" | "Names" => "keyword.control",
        group if group.starts_with("Pins") || group.starts_with("After") => {
            "support.function.device"
        }
        _ => "support.function",
    };
    let words = |wanted: &str| {
        let entries = help::groups()
            .flatten()
            .filter(|entry| scope(entry) == wanted);
        rule(
            wanted,
            &any_of(entries.flat_map(|entry| entry.names.split(' '))),
        )
    };
    let grammar = json!({
        "name": "Hamblin RPN",
        "scopeName": "source.rpn",
        "fileTypes": ["rpn"],
        "patterns": [
            rule("constant.character", &word(r"'\\?.'")),
            rule("comment.line", r"(?<!\S)[#\\].*$"),
            {"name": "comment.block.rpn", "begin": r"(?<!\S)\(", "end": r"\)"},
            {"name": "string.quoted.double.rpn", "begin": r#"(?<!\S)[.sS]"\s"#, "end": "\""},
            {
                "match": r"(?i)(?<!\S)(:|constant|value|ints|bytes|reals|table)\s+(\S+)",
                "captures": {"1": {"name": "storage.type.rpn"}, "2": {"name": "entity.name.function.rpn"}},
            },
            {
                "match": r#"(?i)(?<!\S)(include)\s+("[^"]*"|\S+)"#,
                "captures": {"1": {"name": "keyword.control.import.rpn"}, "2": {"name": "string.unquoted.rpn"}},
            },
            rule("constant.numeric", &word(r"[-+]?(?:0x[0-9a-f_]+|0b[01_]+|(?:\d[\d_]*\.?\d*|\.\d+)(?:e[-+]?\d+)?|inf|nan)")),
            rule("variable.language", &word("i|j")),
            words("keyword.control"),
            words("support.function"),
            words("support.function.device"),
        ],
    });
    check_file("editors/rpn.tmLanguage.json", &format!("{grammar:#}\n"));
}
