//! Keeps the editors' TextMate grammar true to the tables of words. `INSTA_UPDATE=always` renews it.

use serde_json::json;

use crate::{builtin, devices};

const PATH: &str = concat!(
    env!("CARGO_MANIFEST_DIR"),
    "/../editors/rpn.tmLanguage.json"
);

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
    let grammar = json!({
        "name": "Hamblin RPN",
        "scopeName": "source.rpn",
        "fileTypes": ["rpn"],
        "patterns": [
            rule("constant.character", &word(r"'\\?.'")),
            rule("comment.line", r"(?<!\S)[#\\].*$"),
            {"name": "comment.block.rpn", "begin": r"(?<!\S)\(", "end": r"\)"},
            {"name": "string.quoted.double.rpn", "begin": r#"(?<!\S)\."\s"#, "end": "\""},
            {
                "match": r"(?i)(?<!\S)(:|constant|value|ints|bytes|reals|table)\s+(\S+)",
                "captures": {"1": {"name": "storage.type.rpn"}, "2": {"name": "entity.name.function.rpn"}},
            },
            rule("constant.numeric", &word(r"[-+]?(?:0x[0-9a-f_]+|0b[01_]+|(?:\d[\d_]*\.?\d*|\.\d+)(?:e[-+]?\d+)?|inf|nan)")),
            rule("keyword.control", &any_of(builtin::names().filter(|name| builtin::is_reserved(name)))),
            rule("variable.language", &word("i|j")),
            rule("support.function", &any_of(builtin::names().filter(|name| !builtin::is_reserved(name)))),
            rule("support.function.device", &any_of(devices::names())),
        ],
    });
    if std::env::var("INSTA_UPDATE").is_ok_and(|it| it == "always") {
        std::fs::write(PATH, format!("{grammar:#}\n")).unwrap();
    }
    let stored: serde_json::Value = serde_json::from_slice(&std::fs::read(PATH).unwrap()).unwrap();
    assert_eq!(stored, grammar);
}
