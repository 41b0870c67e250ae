//! What the parser and the printer must agree on about names.

/// The most characters of a name or a source word that are printed.
pub(crate) const LONGEST_WORD: usize = 40;

/// Whether the lower-case `name` has a meaning of its own as an operand.
pub(crate) fn is_reserved(name: &str) -> bool {
    split_register(name).is_some() || matches!(name, "inf" | "nan")
}

/// The letter and the digits of `name`, if it has the form of a register.
pub(crate) fn split_register(name: &str) -> Option<(&str, &str)> {
    let (letter, digits) = name.split_at_checked(1)?;
    let is_number = !digits.is_empty() && digits.bytes().all(|digit| digit.is_ascii_digit());
    (is_number && matches!(letter, "r" | "g" | "a")).then_some((letter, digits))
}

/// A piece of a user's text, cut short and with nothing in it that could end a comment's line.
pub(crate) fn one_line(word: &str) -> String {
    let visible = |c: char| {
        if c.is_control() || c.is_whitespace() {
            ' '
        } else {
            c
        }
    };
    word.chars().take(LONGEST_WORD).map(visible).collect()
}
