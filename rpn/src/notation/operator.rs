//! The operators of infix, and how tightly each binds.

/// How tightly an operator holds its operands, from the loosest.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Binding {
    /// `= <> < > <= >=`, which do not chain.
    Comparison,
    /// `+ -`
    Sum,
    /// `* / div mod`
    Product,
    /// Unary `-` and `√`.
    Unary,
    /// `^`, which groups to the right.
    Power,
    /// A number, a name or a call, which nothing can split.
    Operand,
}

/// The binding of `word`, if infix writes it between two operands.
pub(super) fn binary(word: &str) -> Option<Binding> {
    match word {
        "=" | "<>" | "<" | ">" | "<=" | ">=" => Some(Binding::Comparison),
        "+" | "-" => Some(Binding::Sum),
        "*" | "/" | "div" | "mod" => Some(Binding::Product),
        "^" => Some(Binding::Power),
        _ => None,
    }
}
