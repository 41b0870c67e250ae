//! Cuts one line of assembly into tokens.

use crate::text::{is_space, octal_warning, plain};
use crate::{Diagnostic, Span};

/// The hint for `#5`.
pub(super) const NO_HASH: &str =
    "an operand has no `#`: write `add 5`; if it is a comment, put a space after the `#`";

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Kind {
    /// A mnemonic, directive, register, label or constant, in lower case.
    Name(String),
    /// A number, or a character in single quotes.
    Int(i64),
    Real(f32),
    Text(Vec<u8>),
    /// Punctuation or an operator; `<` and `>` stand for the shifts.
    Sign(char),
    /// The end of the line, or the start of its comment.
    End,
}

#[derive(Clone, Debug)]
pub(super) struct Token {
    pub kind: Kind,
    pub span: Span,
}

/// The tokens of a line, read one ahead.
pub(super) struct Tokens<'a> {
    /// The text up to the end of the line.
    text: &'a str,
    at: usize,
    /// The token that [`take`](Self::take) gives next.
    pub next: Token,
    /// The place of the token before it.
    pub last: Span,
    pub warnings: Vec<Diagnostic>,
}

impl<'a> Tokens<'a> {
    /// The tokens of `line` in `text`.
    pub fn new(text: &'a str, line: Span) -> Result<Self, Diagnostic> {
        let (text, at) = (&text[..line.end as usize], line.start as usize);
        let mut tokens = Self {
            text,
            at,
            next: Token {
                kind: Kind::End,
                span: line,
            },
            last: line,
            warnings: Vec::new(),
        };
        tokens.take()?;
        Ok(tokens)
    }

    pub fn take(&mut self) -> Result<Token, Diagnostic> {
        self.take_while(is_space);
        let start = self.at;
        let kind = self.kind()?;
        self.last = self.next.span;
        Ok(std::mem::replace(
            &mut self.next,
            Token {
                kind,
                span: Span::new(start, self.at),
            },
        ))
    }

    /// Takes `sign` if it is next.
    pub fn accept(&mut self, sign: char) -> Result<bool, Diagnostic> {
        if self.next.kind == Kind::Sign(sign) {
            self.take().map(|_| true)
        } else {
            Ok(false)
        }
    }

    /// The error that the next token is not `wanted`.
    pub fn expected(&self, wanted: &str) -> Diagnostic {
        let error = Diagnostic::new(self.next.span, format!("expected {wanted}"));
        match self.hash_operand() {
            Some(_) => error.hint(NO_HASH),
            None => error,
        }
    }

    /// If the comment that is next looks like another assembler's `#5` or `#SIZE + 1`: its place,
    /// and its first name or number.
    pub fn hash_operand(&self) -> Option<(Span, &'a str)> {
        let comment = self.text[self.at..]
            .strip_prefix('#')
            .filter(|_| self.next.kind == Kind::End)?;
        let operand = comment.trim_start_matches(['-', '+', '$', '%', '(', '\'']);
        let (first, rest) =
            operand.split_at(operand.find(|c| !is_in_name(c)).unwrap_or(operand.len()));
        let is_prose =
            rest.starts_with(is_space) && rest.trim_start().starts_with(char::is_alphabetic);
        let span = Span::new(self.at, self.text.len() - rest.len());
        (!first.is_empty() && !is_prose).then_some((span, first))
    }

    fn kind(&mut self) -> Result<Kind, Diagnostic> {
        let (start, rest) = (self.at, &self.text[self.at..]);
        let Some(first) = rest.chars().next().filter(|c| !matches!(c, ';' | '#')) else {
            return Ok(Kind::End);
        };
        if rest
            .strip_prefix('.')
            .unwrap_or(rest)
            .starts_with(|c: char| c.is_ascii_digit())
        {
            return self.number();
        }
        if is_in_name(first) {
            let name = self.take_while(is_in_name).to_lowercase();
            return Ok(match name.as_str() {
                "inf" => Kind::Real(f32::INFINITY),
                "nan" => Kind::Real(f32::from_bits(0x7FC0_0000)),
                _ => Kind::Name(name),
            });
        }
        self.at += first.len_utf8();
        match plain(first) {
            '"' => self.quoted(first).map(Kind::Text),
            '\'' => self.character(first),
            shift @ ('<' | '>') if self.text[self.at..].starts_with(shift) => {
                self.at += 1;
                Ok(Kind::Sign(shift))
            }
            sign if ",:=()+-*/&|".contains(sign) => Ok(Kind::Sign(sign)),
            _ => Err(self.error(start, format!("unexpected character {first:?}"))),
        }
    }

    fn number(&mut self) -> Result<Kind, Diagnostic> {
        let start = self.at;
        let mut digits = self
            .take_while(is_in_name)
            .to_ascii_lowercase()
            .replace('_', "");
        let radix = [("0x", 16), ("0b", 2)]
            .into_iter()
            .find(|(it, _)| digits.starts_with(it));
        let sign = self.text[self.at..]
            .chars()
            .next()
            .filter(|&c| matches!(plain(c), '+' | '-'));
        if let Some(sign) = sign.filter(|_| radix.is_none() && digits.ends_with('e')) {
            self.at += sign.len_utf8();
            digits.push(plain(sign));
            digits += self.take_while(is_in_name);
        }
        let (digits, radix) = radix.map_or((&digits[..], 10), |(_, radix)| (&digits[2..], radix));
        if !digits.is_empty() && digits.chars().all(|c| c.is_digit(radix)) {
            if let Some((message, hint)) = octal_warning(digits).filter(|_| radix == 10) {
                self.warnings.push(self.error(start, message).hint(hint));
            }
            let value = u32::from_str_radix(digits, radix).map(|value| Kind::Int(value.into()));
            return value.map_err(|_| self.error(start, "this number does not fit in 32 bits"));
        }
        match digits.parse::<f32>() {
            Ok(real) if radix == 10 && real.is_finite() => Ok(Kind::Real(real)),
            Ok(_) if radix == 10 => Err(self.error(start, "this number is too large for a real")),
            _ => Err(self.error(start, "this is not a number")),
        }
    }

    fn character(&mut self, quote: char) -> Result<Kind, Diagnostic> {
        let start = self.at - quote.len_utf8();
        let bytes = self.quoted(quote)?;
        let mut chars = str::from_utf8(&bytes).unwrap_or_default().chars();
        match (&bytes[..], chars.next(), chars.next()) {
            (&[byte], ..) => Ok(Kind::Int(byte.into())),
            (_, Some(c), None) => Ok(Kind::Int(u32::from(c).into())),
            _ => Err(self
                .error(start, "single quotes hold one character")
                .hint("text has double quotes")),
        }
    }

    /// The bytes up to the match of the opening `quote`.
    fn quoted(&mut self, quote: char) -> Result<Vec<u8>, Diagnostic> {
        let start = self.at - quote.len_utf8();
        // Typographic quotes are text between plain ones.
        let closes = |c| c == quote || (!quote.is_ascii() && plain(c) == plain(quote));
        let mut bytes = Vec::new();
        loop {
            bytes.extend(self.take_while(|c| c != '\\' && !closes(c)).bytes());
            match self.take_char() {
                Some('\\') => bytes.push(self.escape()?),
                Some(_) => return Ok(bytes),
                None => return Err(self.error(start, "this quote is not closed on its line")),
            }
        }
    }

    /// The byte that an escape stands for, after its backslash.
    fn escape(&mut self) -> Result<u8, Diagnostic> {
        let start = self.at - 1;
        let byte = match self.take_char().map(|c| plain(c).to_ascii_lowercase()) {
            Some('n') => Some(b'\n'),
            Some('r') => Some(b'\r'),
            Some('t') => Some(b'\t'),
            Some('0') => Some(0),
            Some(c @ ('\\' | '"' | '\'')) => Some(c as u8),
            Some('x') => {
                let mut digit = || self.take_char()?.to_digit(16);
                digit()
                    .zip(digit())
                    .map(|(high, low)| (16 * high + low) as u8)
            }
            _ => None,
        };
        let known = r#"the escapes are \n \r \t \0 \\ \" \' and \x with two hex digits"#;
        byte.ok_or_else(|| self.error(start, "unknown escape").hint(known))
    }

    fn take_char(&mut self) -> Option<char> {
        self.text[self.at..]
            .chars()
            .next()
            .inspect(|c| self.at += c.len_utf8())
    }

    fn take_while(&mut self, test: impl Fn(char) -> bool) -> &'a str {
        let rest = &self.text[self.at..];
        let taken = &rest[..rest.find(|c| !test(c)).unwrap_or(rest.len())];
        self.at += taken.len();
        taken
    }

    fn error(&self, start: usize, message: impl Into<String>) -> Diagnostic {
        Diagnostic::new(Span::new(start, self.at), message)
    }
}

fn is_in_name(c: char) -> bool {
    c.is_alphanumeric() || matches!(c, '_' | '.')
}
