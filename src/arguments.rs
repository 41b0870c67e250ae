//! The values that several commands' flags and arguments have in common.

pub use hamblin_inspect::text::count;

use crate::error::{Error, Result};

/// A [`count`] of cycles, of which 0 is no limit.
pub fn cycle_limit(text: &str) -> std::result::Result<u64, &'static str> {
    count(text).map(|limit| if limit == 0 { u64::MAX } else { limit })
}

/// Refuses a mistyped flag. An expression may start with a minus sign, so the argument parser
/// takes any flag that it does not know for one.
pub fn refuse_flag(expr: &str, is_infix: bool) -> Result {
    let name = expr.strip_prefix("--").unwrap_or_default();
    let is_word = |part: &str| part.len() > 1 && part.chars().all(|it| it.is_ascii_lowercase());
    // In infix, `--x` and `--a-b` are formulas.
    let is_flag = match is_infix {
        true => name.len() > 2 && name.split('-').all(is_word),
        false => name.starts_with(char::is_alphabetic),
    };
    if !is_flag {
        return Ok(());
    }
    let error = Error::usage(format!("unexpected argument '{expr}'"));
    Err(error.hint(match is_infix {
        true => "--help lists the flags; a double negation is `-(-name)`",
        false => "--help lists the flags",
    }))
}
