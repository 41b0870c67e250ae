//! The warnings about infix, which people bring from papers, spreadsheets, Python and C.

use hamblin_asm::{Span, text};

use super::scan::{self, Kind, Lexeme};
use crate::lint::{Lint, is_digits};

/// Looks at the formula that starts at `start`, if it can be cut into lexemes.
pub(crate) fn infix(lint: &mut Lint, start: usize) {
    let Ok(lexemes) = scan::lexemes_from(lint.source, start) else {
        return;
    };
    let is_from_a_sheet = lint.source[start..].trim_start().starts_with('=');
    let (mut last, mut brackets) = (Span::new(start, start), 0);
    for (at, lexeme) in lexemes.iter().enumerate() {
        lint.comments(last, lexeme.span.start as usize, true);
        let before = at.checked_sub(1).map(|at| &lexemes[at]);
        let after = &lexemes[at + 1..];
        let follows_operand = before.filter(|it| it.ends_operand(lint.source));
        match (&lexeme.kind, follows_operand) {
            (Kind::Open, _) => brackets += 1,
            (Kind::Close, _) => brackets -= 1,
            (Kind::Number(_), _) => number(lint, &lexemes[..at], lexeme.span),
            (Kind::Sign("mod"), Some(left)) => percent(lint, left, lexeme.span, after),
            (Kind::Sign("+" | "-"), Some(left)) if brackets == 0 => {
                new_line(lint, left, lexeme.span, after)
            }
            (Kind::Sign("-"), None) | (Kind::Sign("^"), _) if is_from_a_sheet => {
                sheet_power(lint, lexeme.span, after)
            }
            _ => {}
        }
        last = lexeme.span;
    }
    lint.comments(last, lint.source.len(), true);
}

/// `1,000` and C's `010`.
fn number(lint: &mut Lint, earlier: &[Lexeme], span: Span) {
    let digits = span.of(lint.source);
    let is_padded = digits.starts_with('0') && digits.get(1..2).is_some_and(is_digits);
    if let [.., high, comma] = earlier
        && matches!((&high.kind, &comma.kind), (Kind::Number(_), Kind::Comma))
        && (high.span.end, comma.span.end) == (comma.span.start, span.start)
        && is_padded
    {
        let high = high.span.of(lint.source);
        let hint =
            format!("write one number as `{high}_{digits}`, or with a point as `{high}.{digits}`");
        lint.warn(comma.span, "this comma separates two arguments", hint);
    } else if let Some((message, hint)) = text::octal_warning(digits) {
        lint.warn(span, message, hint);
    }
}

/// `15% + 30` and `15% 200`, but not `7 % -3`.
fn percent(lint: &mut Lint, left: &Lexeme, span: Span, after: &[Lexeme]) {
    let is_suffix = left.span.end == span.start && matches!(left.kind, Kind::Number(_));
    let is_percentage = match after {
        [sign, next, ..] if matches!(sign.kind, Kind::Sign("-")) => {
            is_suffix || sign.span.end < next.span.start
        }
        [next, ..]
            if matches!(
                next.kind,
                Kind::Number(_) | Kind::Name | Kind::Open | Kind::Sign("sqrt")
            ) =>
        {
            is_suffix && span.end < next.span.start
        }
        _ => true,
    };
    if is_percentage {
        let hint = "a percentage is `15/100`; for the remainder, `mod` leaves no doubt";
        lint.warn(
            span,
            "`%` is the remainder of a division, and not a percentage",
            hint,
        );
    }
}

/// A line that starts as a formula of its own would: `-3*4`, but not `- 3*4`.
fn new_line(lint: &mut Lint, left: &Lexeme, sign: Span, after: &[Lexeme]) {
    let gap = &lint.source[left.span.end as usize..sign.start as usize];
    if gap.contains('\n') && after.first().is_some_and(|it| it.span.start == sign.end) {
        let hint = "give one formula at a time; if this is one, put a space after the sign";
        lint.warn(
            sign,
            "this line goes on with the formula of the line before",
            hint,
        );
    }
}

/// A spreadsheet makes `-2^2` 4 and `2^3^2` 64.
fn sheet_power(lint: &mut Lint, span: Span, after: &[Lexeme]) {
    let mut brackets = 0;
    let next_sign = after.iter().find(|it| {
        brackets +=
            i32::from(matches!(it.kind, Kind::Open)) - i32::from(matches!(it.kind, Kind::Close));
        brackets < 0 || (brackets == 0 && matches!(it.kind, Kind::Sign(_) | Kind::Comma))
    });
    if let Some(power) = next_sign.filter(|it| matches!(it.kind, Kind::Sign("^"))) {
        let message = "this power is computed first, which a spreadsheet would not do";
        lint.warn(
            span.to(power.span),
            message,
            "brackets leave no doubt: `(-2)^2` or `-(2^2)`",
        );
    }
}
