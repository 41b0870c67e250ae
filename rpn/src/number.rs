//! Numbers as they are written: ints, bit patterns, characters and reals.

use hamblin_asm::{Diagnostic, Span, text};

use crate::Value;
use crate::spelling::{canonical, plain_space};

/// The hint for a word that should have been a number.
pub(crate) const FORMS: &str = "numbers look like `42`, `-7`, `0xFF`, `2.5` or `1e-3`";

/// A number in the source.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Literal {
    pub value: Value,
    /// Whether it was written in base ten, and not as a bit pattern.
    pub decimal: bool,
}

/// Why a word that has a number's form has no value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum NumberError {
    IntTooLarge,
    PatternTooLong,
    RealTooLarge,
}

impl NumberError {
    /// The error for the number at `span`.
    pub fn at(self, span: Span) -> Diagnostic {
        let (message, hint) = match self {
            Self::IntTooLarge => (
                "this number does not fit in an int, which is from -2147483648 to 2147483647",
                "write it as a real (add `.0`), or in hex (`0x…`) for a bit pattern",
            ),
            Self::PatternTooLong => (
                "this bit pattern does not fit in 32 bits",
                "the largest is `0xFFFFFFFF`, which is -1",
            ),
            Self::RealTooLarge => (
                "this number does not fit in a real, which is at most 3.4028235e38",
                "write `inf` for infinity",
            ),
        };
        Diagnostic::new(span, message).hint(hint)
    }
}

/// Reads one word as a number. `None` means that it does not have a number's form.
pub(crate) fn literal(text: &str) -> Option<Result<Literal, NumberError>> {
    match character(text) {
        Some((literal, length)) if length == text.len() => Some(Ok(literal)),
        _ => canonical_literal(&canonical(text)),
    }
}

/// The character literal that `text` starts with, and its length in bytes.
pub(crate) fn character(text: &str) -> Option<(Literal, usize)> {
    let is_quote = |c: &char| text::plain(*c) == '\'';
    let mut chars = text.chars();
    chars.next().filter(is_quote)?;
    let inner = chars.next().filter(|c| !matches!(c, '\n' | '\r'))?;
    chars.next().filter(is_quote)?;
    let literal = Literal {
        value: Value::Int(plain_space(inner) as i32),
        decimal: false,
    };
    Some((literal, text.len() - chars.as_str().len()))
}

/// Like [`literal`], for a word in its canonical spelling, which is not a character.
pub(crate) fn canonical_literal(word: &str) -> Option<Result<Literal, NumberError>> {
    let negative = word.starts_with('-');
    let unsigned = word.strip_prefix(['-', '+']).unwrap_or(word);
    let (value, decimal) = if let Some(hex) = unsigned.strip_prefix("0x") {
        (pattern(hex, 16, negative)?, false)
    } else if let Some(binary) = unsigned.strip_prefix("0b") {
        (pattern(binary, 2, negative)?, false)
    } else if are_digits(unsigned, 10) {
        let int = word.replace('_', "").parse().map(Value::Int);
        (int.or(Err(NumberError::IntTooLarge)), true)
    } else {
        (real(word, unsigned)?, true)
    };
    Some(value.map(|value| Literal { value, decimal }))
}

/// Whether `text` is digits, with single underscores only between them.
fn are_digits(text: &str, radix: u32) -> bool {
    text.split('_')
        .all(|group| !group.is_empty() && group.chars().all(|c| c.is_digit(radix)))
}

fn pattern(digits: &str, radix: u32, negative: bool) -> Option<Result<Value, NumberError>> {
    are_digits(digits, radix).then(|| {
        let bits = u32::from_str_radix(&digits.replace('_', ""), radix);
        let int = bits.or(Err(NumberError::PatternTooLong))? as i32;
        Ok(Value::Int(if negative { int.wrapping_neg() } else { int }))
    })
}

fn real(word: &str, unsigned: &str) -> Option<Result<Value, NumberError>> {
    let named = matches!(unsigned, "inf" | "nan");
    let mut parts = unsigned.split(['.', 'e', '-', '+']);
    if !named && !parts.all(|part| part.is_empty() || are_digits(part, 10)) {
        return None;
    }
    let real: f32 = word.replace('_', "").parse().ok()?;
    Some(match real.is_finite() || named {
        true => Ok(Value::from(hamblin_codegen::Constant::real(real))),
        false => Err(NumberError::RealTooLarge),
    })
}

impl std::str::FromStr for Value {
    type Err = Diagnostic;

    fn from_str(text: &str) -> Result<Self, Diagnostic> {
        let span = Span::new(0, text.len());
        match literal(text) {
            Some(Ok(literal)) => Ok(literal.value),
            Some(Err(error)) => Err(error.at(span)),
            None => Err(Diagnostic::new(span, format!("`{text}` is not a number")).hint(FORMS)),
        }
    }
}
