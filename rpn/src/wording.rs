//! What the messages about programs and about formulas share.

/// `count` of a `noun`, in words: "1 operand", "2 operands".
pub(crate) fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

pub(crate) use hamblin_asm::text::nearest;

/// The most characters of a word that a message shows, or that a guess looks at.
pub(crate) const LONGEST: usize = 40;

/// A number of cells, in words.
pub(crate) fn cells(count: usize) -> String {
    counted(count, "cell")
}

/// `word`, cut short if it is long, and with its control characters made visible.
pub(crate) fn shortened(word: &str) -> String {
    let visible = |c: char| match c.is_control() {
        true => c.escape_default().to_string(),
        false => c.to_string(),
    };
    let start: String = word.chars().take(LONGEST).map(visible).collect();
    match word.chars().nth(LONGEST) {
        Some(_) => start + "…",
        None => start,
    }
}
