//! Cuts infix text into lexemes. Unlike RPN, infix needs no spaces between them.

use hamblin_asm::text::plain;
use hamblin_asm::{Diagnostic, Span};

use crate::lex;
use crate::number::{self, Literal};
use crate::spelling::{continues_name, starts_name};

/// One piece of infix text.
#[derive(Clone, Debug)]
pub(super) struct Lexeme {
    pub kind: Kind,
    pub span: Span,
}

/// What a lexeme is.
#[derive(Clone, Debug)]
pub(super) enum Kind {
    /// A number without its sign.
    Number(Literal),
    /// A variable, a function, `div` or `mod`.
    Name,
    /// An operator that is not made of letters, by its RPN word.
    Sign(&'static str),
    /// An exponent that is written above the line, as in `x²`.
    Superscript(i32),
    Open,
    Close,
    Comma,
}

impl Lexeme {
    /// Whether an operator is due after it.
    pub fn ends_operand(&self, source: &str) -> bool {
        match self.kind {
            Kind::Name => {
                super::operator::binary(&crate::spelling::canonical(self.span.of(source))).is_none()
            }
            Kind::Number(_) | Kind::Superscript(_) | Kind::Close => true,
            Kind::Sign(_) | Kind::Open | Kind::Comma => false,
        }
    }
}

/// The operators' spellings and their words. A spelling stands before any that it starts with.
#[rustfmt::skip]
const SIGNS: &[(&str, &str)] = &[
    ("**", "^"), ("^", "^"), ("*", "*"), ("×", "*"), ("·", "*"), ("⋅", "*"), ("∙", "*"), ("∗", "*"),
    ("/", "/"), ("÷", "/"), ("∕", "/"), ("⁄", "/"), ("%", "mod"), ("+", "+"), ("√", "sqrt"),
    ("<=", "<="), ("≤", "<="), ("⩽", "<="), (">=", ">="), ("≥", ">="), ("⩾", ">="),
    ("<>", "<>"), ("≠", "<>"), ("!=", "<>"), ("<", "<"), (">", ">"), ("==", "="), ("=", "="),
];

/// The characters of an exponent above the line, and what they are on it.
const SUPERSCRIPTS: (&str, &str) = ("⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻", "0123456789+-");

/// The functions whose names have signs in them, and are known by the bracket straight after.
const SIGNED_NAMES: [&str; 7] = ["+%", "-%", "*%", "*/", "real>bits", "bits>real", "io@"];

/// The lexemes of `source`.
pub(super) fn lexemes(source: &str) -> Result<Vec<Lexeme>, Diagnostic> {
    lexemes_from(source, 0)
}

/// The lexemes of the formula that starts at the offset `start`, but for a spreadsheet's first `=`.
pub(super) fn lexemes_from(source: &str, start: usize) -> Result<Vec<Lexeme>, Diagnostic> {
    let lexemes = one_by_one(source, start).collect::<Result<_, _>>()?;
    Ok(join_unsigned(lexemes, source))
}

/// Whether that formula has more than `most` operators between two operands. It takes no memory.
pub(crate) fn has_more_operators(source: &str, start: usize, most: usize) -> bool {
    let mut follows_operand = false;
    let is_operator = |lexeme: &Lexeme| {
        let ends_operand = lexeme.ends_operand(source);
        std::mem::replace(&mut follows_operand, ends_operand)
            && !ends_operand
            && matches!(lexeme.kind, Kind::Sign(_) | Kind::Name)
    };
    one_by_one(source, start)
        .map_while(Result::ok)
        .filter(is_operator)
        .nth(most)
        .is_some()
}

fn one_by_one(source: &str, start: usize) -> impl Iterator<Item = Result<Lexeme, Diagnostic>> {
    let mut rest = source[start..].trim_start_matches(lex::is_space);
    if let Some(formula) = rest
        .strip_prefix('=')
        .map(str::trim_start)
        .filter(|it| !it.is_empty())
    {
        rest = formula;
    }
    std::iter::from_fn(move || {
        rest = rest.trim_start_matches(lex::is_space);
        while rest.starts_with(['#', '\\']) {
            rest = rest[rest.find(['\n', '\r']).unwrap_or(rest.len())..]
                .trim_start_matches(lex::is_space);
        }
        let lexeme = (!rest.is_empty()).then(|| first(rest, source.len() - rest.len()))?;
        rest = lexeme
            .as_ref()
            .map_or("", |it| &rest[it.span.range().len()..]);
        Some(lexeme)
    })
}

/// The lexeme that `text`, which is not empty, starts with. `start` is its offset in the source.
fn first(text: &str, start: usize) -> Result<Lexeme, Diagnostic> {
    let span = |length| Span::new(start, start + length);
    let character = text.chars().next().unwrap_or_default();
    let (kind, length) = if let Some(name) = SIGNED_NAMES.iter().find(|it| is_call(text, it)) {
        (Kind::Name, name.len())
    } else if let Some(length) = number_length(text) {
        (Kind::Number(number(&text[..length], span(length))?), length)
    } else if starts_name(character) {
        let length = text.find(|it| !continues_name(it)).unwrap_or(text.len());
        match number::literal(&text[..length]) {
            Some(Ok(infinity_or_nan)) => (Kind::Number(infinity_or_nan), length),
            _ => (Kind::Name, length),
        }
    } else if let Some((exponent, length)) = superscript(text) {
        let wrong = |_| Diagnostic::new(span(length), "this exponent is not an int");
        (Kind::Superscript(exponent.parse().map_err(wrong)?), length)
    } else if text.starts_with("//") {
        return Err(Diagnostic::new(span(2), "`//` has no meaning in infix")
            .hint("`div` divides and rounds down, and `#` starts a comment"));
    } else if let Some((spelling, word)) = SIGNS.iter().find(|(it, _)| text.starts_with(it)) {
        (Kind::Sign(word), spelling.len())
    } else {
        match plain(character) {
            '-' => (Kind::Sign("-"), character.len_utf8()),
            '(' => (Kind::Open, 1),
            ')' => (Kind::Close, 1),
            ',' => (Kind::Comma, 1),
            _ => return Err(stray(character, span(character.len_utf8()))),
        }
    };
    let span = span(length);
    Ok(Lexeme { kind, span })
}

/// The exponent above the line that `text` starts with, in ASCII, and its length there.
fn superscript(text: &str) -> Option<(String, usize)> {
    let (above, on) = SUPERSCRIPTS;
    let lowered = |it| Some(above.chars().zip(on.chars()).find(|pair| pair.0 == it)?.1);
    let length = text.find(|it| !above.contains(it)).unwrap_or(text.len());
    (length > 0).then(|| (text[..length].chars().filter_map(lowered).collect(), length))
}

fn is_call(text: &str, name: &str) -> bool {
    text.split_at_checked(name.len())
        .is_some_and(|(head, rest)| head.eq_ignore_ascii_case(name) && rest.starts_with('('))
}

/// The length of the number that `text` starts with, and of any letters that stick to it.
fn number_length(text: &str) -> Option<usize> {
    let starts_with_digit = |text: &str| text.starts_with(|it: char| it.is_ascii_digit());
    if text.starts_with(|it| plain(it) == '\'') {
        return Some(text.chars().take(3).map(char::len_utf8).sum());
    }
    if !starts_with_digit(text.strip_prefix('.').unwrap_or(text)) {
        return None;
    }
    let is_hex = text.starts_with("0x") || text.starts_with("0X");
    let belongs = |&(at, character): &(usize, char)| match plain(character) {
        '+' | '-' => {
            let after = &text[at + character.len_utf8()..];
            !is_hex && text[..at].ends_with(['e', 'E']) && starts_with_digit(after)
        }
        _ => character == '.' || continues_name(character),
    };
    let end = text.char_indices().find(|it| !belongs(it));
    Some(end.map_or(text.len(), |(at, _)| at))
}

/// Reads a number. 2147483648 is an int only after a minus, so the yard has the last word on it.
fn number(text: &str, span: Span) -> Result<Literal, Diagnostic> {
    match number::literal(text) {
        Some(Ok(literal)) => Ok(literal),
        Some(Err(error)) => match number::literal(&format!("-{text}")) {
            Some(Ok(least)) => Ok(least),
            _ => Err(with_product_hint(error.at(span), text)),
        },
        None => {
            let error = Diagnostic::new(span, format!("`{text}` is not a number"));
            Err(with_product_hint(error, text))
        }
    }
}

/// Offers `2*x` for `2x`.
fn with_product_hint(error: Diagnostic, text: &str) -> Diagnostic {
    let name = text.trim_start_matches(|it: char| it.is_ascii_digit() || it == '.');
    let factor = &text[..text.len() - name.len()];
    if factor != "0" && !name.is_empty() && name.chars().all(char::is_alphabetic) {
        return error.hint(format!("a product needs its sign: `{factor}*{name}`"));
    }
    error
}

fn stray(character: char, span: Span) -> Diagnostic {
    let message = format!("`{}` has no meaning in infix", character.escape_debug());
    Diagnostic::new(span, message).hint(match character {
        '[' | ']' | '{' | '}' => "brackets are round: `(` and `)`",
        ';' => "a comma separates arguments, and nothing ends a formula",
        '$' | '€' | '£' | '°' => "a number has no unit, and angles are in radians",
        '&' | '|' | '~' => "these are functions: `and(a, b)`, `or(a, b)`, `invert(a)`, `abs(a)`",
        '!' => "there is no factorial, and \"not x\" is `x = 0`",
        _ => "the operators are `+ - * / div mod % ^` and `= <> < > <= >=`",
    })
}

/// Makes one name of `u<` or `u>` where its bracket holds a comma: `u<(a, b)` is a call, and `u<(a)` is not.
fn join_unsigned(lexemes: Vec<Lexeme>, source: &str) -> Vec<Lexeme> {
    let mut lexemes: Vec<Option<Lexeme>> = lexemes.into_iter().map(Some).collect();
    let mut brackets = Vec::new();
    for index in 0..lexemes.len() {
        match lexemes[index].as_ref().map(|lexeme| &lexeme.kind) {
            Some(Kind::Open) => brackets.push(index),
            Some(Kind::Close) => _ = brackets.pop(),
            Some(Kind::Comma) => {
                let open = brackets.last().copied().unwrap_or_default();
                if let [.., Some(name), less] = &mut lexemes[..open]
                    && let Some(span) = less.as_ref().map(|less| name.span.to(less.span))
                    && matches!(span.of(source), "u<" | "u>" | "U<" | "U>")
                {
                    (name.span, *less) = (span, None);
                }
            }
            _ => {}
        }
    }
    lexemes.into_iter().flatten().collect()
}
