//! Programs as text for Verilog's `$readmemh`: one 32-bit word of memory to a line.

use crate::text::is_space;
use crate::{Diagnostic, Image, Span};

impl Image {
    /// The program's bytes as `$readmemh` text. The last word is filled up with zeros.
    #[doc(hidden)]
    pub fn to_hex(&self) -> String {
        let word = |bytes: &[u8]| {
            bytes
                .iter()
                .rfold(0, |word, &byte| word << 8 | u32::from(byte))
        };
        self.bytes
            .chunks(4)
            .map(|bytes| format!("{:08x}\n", word(bytes)))
            .collect()
    }

    /// Reads words of eight hex digits, between spaces and `//` comments.
    #[doc(hidden)]
    pub fn from_hex(text: &str) -> Result<Self, Diagnostic> {
        let code = text.lines().filter_map(|line| line.split("//").next());
        let words = code
            .flat_map(|line| line.split(is_space))
            .filter(|word| !word.is_empty());
        let mut bytes = Vec::new();
        for word in words {
            let whole = word.len() == 8 && word.bytes().all(|digit| digit.is_ascii_hexdigit());
            let Some(value) = u32::from_str_radix(word, 16).ok().filter(|_| whole) else {
                let start = word.as_ptr().addr() - text.as_ptr().addr();
                let span = Span::new(start, start + word.len());
                return Err(Diagnostic::new(span, "expected a word of eight hex digits")
                    .hint("each word holds four bytes of memory, the first in its lowest bits"));
            };
            bytes.extend(value.to_le_bytes());
        }
        Ok(Self::raw(bytes))
    }
}
