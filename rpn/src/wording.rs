//! What the messages about programs and about formulas share.

/// `count` of a `noun`, in words: "1 operand", "2 operands".
pub(crate) fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

pub(crate) use hamblin_asm::text::nearest;
