//! Text files as people save them: any common encoding, any line ends, typographic characters.

use std::borrow::Cow;

/// The most source that a program may have, in bytes of its file.
pub const MAX_BYTES: usize = 16 << 20;

/// Why some bytes are not a program's text.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum DecodeError {
    /// There are more than [`MAX_BYTES`].
    #[error("it is larger than the limit of 16 MiB of source")]
    TooLarge,
    /// They hold control codes that no text has.
    #[error("it is a binary file, not text")]
    Binary,
    /// They begin in one encoding and break its rules.
    #[error("it is {encoding} text, but damaged on line {line}")]
    Damaged {
        /// The encoding that the text began in.
        encoding: &'static str,
        /// The first line that breaks its rules.
        line: usize,
    },
}

/// Decodes a file in UTF-8, UTF-16 or UTF-32, with or without a byte-order mark, or in
/// Windows-1252. Lines end in `\n` in the result, and spans count its bytes.
pub fn decode(bytes: &[u8]) -> Result<String, DecodeError> {
    if bytes.len() > MAX_BYTES {
        return Err(DecodeError::TooLarge);
    }
    let text = match bytes {
        [0xFF, 0xFE, 0, 0, rest @ ..] => utf32(rest, u32::from_le_bytes),
        [0, 0, 0xFE, 0xFF, rest @ ..] => utf32(rest, u32::from_be_bytes),
        [0xFF, 0xFE, rest @ ..] => utf16(rest, u16::from_le_bytes),
        [0xFE, 0xFF, rest @ ..] => utf16(rest, u16::from_be_bytes),
        [0xEF, 0xBB, 0xBF, rest @ ..] => utf8(rest),
        _ if bytes.contains(&0) => unmarked_utf16(bytes),
        _ => utf8(bytes).or_else(|damage| windows_1252(bytes).ok_or(damage)),
    }?;
    // DOS editors end a file with Ctrl-Z.
    let text = text.trim_end_matches('\x1A');
    if text.chars().any(is_binary) {
        return Err(DecodeError::Binary);
    }
    Ok(unify_line_ends(text).into_owned())
}

/// Turns CRLF and CR line ends, and Unicode's own, into `\n`.
pub fn unify_line_ends(text: &str) -> Cow<'_, str> {
    const OTHER_ENDS: [char; 4] = ['\r', '\u{85}', '\u{2028}', '\u{2029}'];
    if !text.contains(OTHER_ENDS) {
        return Cow::Borrowed(text);
    }
    Cow::Owned(text.replace("\r\n", "\n").replace(OTHER_ENDS, "\n"))
}

/// Whether `c` separates words: any Unicode space, or one of the marks that have no width.
pub fn is_space(c: char) -> bool {
    c.is_whitespace() || matches!(c, '\u{200B}'..='\u{200F}' | '\u{2060}' | '\u{FEFF}')
}

/// The ASCII character for a typographic minus sign, dash or quote; any other is itself.
pub fn plain(c: char) -> char {
    match c {
        '−' | '\u{2010}'..='\u{2014}' => '-',
        '‘' | '’' | '‚' => '\'',
        '“' | '”' | '„' => '"',
        _ => c,
    }
}

/// The one of `known` that `name` may be a slip for: one slip in up to six letters, and two in more.
///
/// A name of one or two letters is like too many. One with other signs is another word, not a slip:
/// `?dup` is not `2dup`, and `.equ` is not `eq`.
pub fn nearest<'a>(name: &str, known: impl Iterator<Item = &'a str>) -> Option<&'a str> {
    /// A comparison takes time as the square of the length.
    const LONGEST: usize = 64;
    let most_edits = match name.chars().count() {
        3..=6 => 1,
        7..=LONGEST => 2,
        _ => return None,
    };
    let is_kept = |c: char| c.is_alphanumeric() || matches!(c, '_' | '-');
    let close = known
        .filter(|other| other.len().abs_diff(name.len()) <= most_edits)
        .filter(|other| {
            other
                .matches(|c| !is_kept(c))
                .eq(name.matches(|c| !is_kept(c)))
        })
        .map(|other| (strsim::osa_distance(name, other), other))
        .filter(|&(edits, _)| edits <= most_edits);
    Some(close.min()?.1)
}

/// A warning and its hint, if C would read the decimal `digits` as another number, in octal.
pub fn octal_warning(digits: &str) -> Option<(String, String)> {
    let decimal: u32 = digits.parse().ok().filter(|_| digits.starts_with('0'))?;
    let octal = u32::from_str_radix(digits, 8)
        .ok()
        .filter(|&it| it != decimal)?;
    let message = format!("this is {decimal}: a leading zero does not make a number octal");
    Some((
        message,
        format!("write `{decimal}`, or `{octal}` if it is octal"),
    ))
}

/// Whether `c` is a control code that text does not hold. Escape is let through, for colours.
fn is_binary(c: char) -> bool {
    c.is_ascii_control() && !c.is_whitespace() && c != '\x1B'
}

fn damaged(encoding: &'static str, before: &str) -> DecodeError {
    if before.chars().any(is_binary) {
        return DecodeError::Binary;
    }
    let line = 1 + unify_line_ends(before).matches('\n').count();
    DecodeError::Damaged { encoding, line }
}

fn utf8(bytes: &[u8]) -> Result<String, DecodeError> {
    match bytes.utf8_chunks().next() {
        None => Ok(String::new()),
        Some(chunk) if chunk.invalid().is_empty() => Ok(chunk.valid().to_owned()),
        Some(_) if bytes.iter().any(|&byte| is_binary(byte.into())) => Err(DecodeError::Binary),
        Some(chunk) => Err(damaged("UTF-8", chunk.valid())),
    }
}

fn utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> Result<String, DecodeError> {
    let (units, rest) = bytes.as_chunks();
    let chars = char::decode_utf16(units.iter().copied().map(unit));
    collect("UTF-16", chars.map(Result::ok), rest)
}

fn utf32(bytes: &[u8], unit: fn([u8; 4]) -> u32) -> Result<String, DecodeError> {
    let (units, rest) = bytes.as_chunks();
    collect(
        "UTF-32",
        units.iter().copied().map(unit).map(char::from_u32),
        rest,
    )
}

/// Joins `chars`, unless one is missing or `rest` holds part of another.
fn collect(
    encoding: &'static str,
    chars: impl Iterator<Item = Option<char>>,
    rest: &[u8],
) -> Result<String, DecodeError> {
    let mut text = String::new();
    for c in chars {
        text.push(c.ok_or_else(|| damaged(encoding, &text))?);
    }
    if rest.is_empty() {
        Ok(text)
    } else {
        Err(damaged(encoding, &text))
    }
}

/// UTF-16 with no mark shows in the zeros that its ASCII characters have on one side.
fn unmarked_utf16(bytes: &[u8]) -> Result<String, DecodeError> {
    let zeros = |side| {
        bytes
            .iter()
            .skip(side)
            .step_by(2)
            .filter(|&&byte| byte == 0)
            .count()
    };
    let unit = match (zeros(0), zeros(1)) {
        (_, odd) if 4 * odd >= bytes.len() => u16::from_le_bytes,
        (even, _) if 4 * even >= bytes.len() => u16::from_be_bytes,
        _ => return Err(DecodeError::Binary),
    };
    utf16(bytes, unit).map_err(|_| DecodeError::Binary)
}

/// Decodes Windows-1252, unless the bytes are mostly UTF-8 and would be misread.
fn windows_1252(bytes: &[u8]) -> Option<String> {
    /// The characters of bytes 0x80 to 0x9F, where the code page differs from Latin-1.
    const HIGH: [char; 32] = [
        '€', '\0', '‚', 'ƒ', '„', '…', '†', '‡', 'ˆ', '‰', 'Š', '‹', 'Œ', '\0', 'Ž', '\0', '\0',
        '‘', '’', '“', '”', '•', '–', '—', '˜', '™', 'š', '›', 'œ', '\0', 'ž', 'Ÿ',
    ];
    let (mut wide, mut stray) = (0, 0);
    for chunk in bytes.utf8_chunks() {
        wide += chunk.valid().chars().filter(|c| !c.is_ascii()).count();
        stray += chunk.invalid().len();
    }
    let character = |&byte: &u8| match byte {
        0x80..=0x9F => HIGH[usize::from(byte - 0x80)],
        _ => char::from(byte),
    };
    (wide <= stray).then(|| bytes.iter().map(character).collect())
}

#[cfg(test)]
mod tests {
    use super::*;

    const TEXT: &str = "3 4 × # café\n–1\n";

    #[test]
    fn every_encoding_gives_the_same_text() {
        for text in [
            TEXT.to_owned(),
            format!("\u{FEFF}{TEXT}"),
            TEXT.replace('\n', "\r\n"),
        ] {
            let little: Vec<u8> = text.encode_utf16().flat_map(u16::to_le_bytes).collect();
            let big: Vec<u8> = text.encode_utf16().flat_map(u16::to_be_bytes).collect();
            for bytes in [text.as_bytes(), &little, &big] {
                assert_eq!(decode(bytes).unwrap(), TEXT);
            }
        }
        assert_eq!(decode(b"3 4 \xD7 # caf\xE9\r\x961\r\x1A").unwrap(), TEXT);
        assert_eq!(decode(b"\xFF\xFE\0\0\xD7\0\0\0").unwrap(), "×");
        assert_eq!(decode(b"").unwrap(), "");
    }

    #[test]
    fn other_bytes_are_refused_by_name() {
        assert_eq!(
            decode(b"\x7FELF\x02\x01\x01\0\0\0"),
            Err(DecodeError::Binary)
        );
        assert_eq!(decode(&[0; 64]), Err(DecodeError::Binary));
        assert_eq!(
            decode(&vec![b' '; MAX_BYTES + 1]),
            Err(DecodeError::TooLarge)
        );
        let damaged = |encoding, line| Err(DecodeError::Damaged { encoding, line });
        assert_eq!(decode(b"\xFF\xFE1\0\n\x002"), damaged("UTF-16", 2));
        assert_eq!(decode(b"\xC3\x97 \xC3\x97\n\n\xD7"), damaged("UTF-8", 3));
    }
}
