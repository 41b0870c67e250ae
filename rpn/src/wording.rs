//! What the messages about programs and about formulas share.

use hamblin_asm::text;

/// `count` of a `noun`, in words: "1 operand", "2 operands".
pub(crate) fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// The one of `known` that `name` may be a slip for. A name of one or two letters is like too many.
pub(crate) fn nearest<'a>(name: &str, known: impl Iterator<Item = &'a str>) -> Option<&'a str> {
    let length = name.chars().count();
    text::nearest(name, (length + 1) / 3, known).filter(|_| length > 2)
}
