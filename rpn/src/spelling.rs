//! The one spelling by which a word is known.

use hamblin_asm::text::plain;

/// `c`, unless it is one of the no-break spaces that editors put in place of a plain one.
pub(crate) fn plain_space(c: char) -> char {
    match c {
        '\u{A0}' | '\u{202F}' => ' ',
        _ => c,
    }
}

/// The spelling that a word is looked up by: lower case, and ASCII for mathematical signs.
pub(crate) fn canonical(word: &str) -> String {
    if word.is_ascii() {
        return word.to_ascii_lowercase();
    }
    // Through upper case first, so that `ß` and `SS` are the same, as `ς` and `Σ` are.
    let folded: String = word
        .to_uppercase()
        .to_lowercase()
        .chars()
        .map(plain)
        .collect();
    let ascii = match folded.as_str() {
        "×" | "·" => "*",
        "×%" | "·%" => "*%",
        "÷" => "/",
        "√" => "sqrt",
        "π" => "pi",
        "≤" => "<=",
        "≥" => ">=",
        "≠" => "<>",
        _ => return folded,
    };
    ascii.to_owned()
}

/// Whether a variable's name may begin with `character`.
pub(crate) fn starts_name(character: char) -> bool {
    character.is_alphabetic() || character == '_'
}

/// Whether a variable's name may go on with `character`. `x₁` is a name, and `x²` is not.
pub(crate) fn continues_name(character: char) -> bool {
    starts_name(character) || matches!(character, '0'..='9' | '₀'..='₉')
}
