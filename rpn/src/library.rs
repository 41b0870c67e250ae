//! The library: RPN text that is built into the compiler, and parsed item by item as it is used.
//!
//! An item starts in the first column, and goes on over the lines that are indented, blank, a
//! comment or a lone `;`. Items may use each other in any order, but not in a circle.

use std::collections::HashMap;
use std::ops::{Range, RangeInclusive};
use std::sync::LazyLock;

use hamblin_asm::{Diagnostic, Lines};
use hamblin_codegen::LibraryFile;

macro_rules! files {
    ($($name:literal),*) => {
        &[$(LibraryFile {
            name: concat!("library/", $name),
            text: include_str!(concat!("../library/", $name)),
        }),*]
    };
}

static FILES: &[LibraryFile] = files![
    "arrays.rpn",
    "devices.rpn",
    "i2c.rpn",
    "integer.rpn",
    "maths.rpn",
    "maths_circular.rpn",
    "maths_exponential.rpn",
    "maths_tables.rpn",
    "maths_plane.rpn",
    "print_real.rpn",
    "spi.rpn",
    "ws2812.rpn"
];

/// The library's definitions that keep their timing only on some clocks: each one's name, those
/// clocks in hertz, and the same in words.
pub const CLOCKS: [(&str, &[RangeInclusive<u32>], &str); 1] = [(
    "ws2812-show",
    &[12_000_000..=14_000_000, 18_000_000..=u32::MAX],
    "12 to 14 MHz, or at least 18 MHz",
)];

/// Where each item of the library stands, by its name.
pub(crate) static INDEX: LazyLock<HashMap<&str, (&LibraryFile, Range<usize>)>> =
    LazyLock::new(|| {
        let entries = |file: &'static LibraryFile| {
            let entry = move |item: Range<usize>| (name_of(&file.text[item.clone()]), (file, item));
            items(file.text).into_iter().map(entry)
        };
        FILES.iter().flat_map(entries).collect()
    });

fn items(text: &str) -> Vec<Range<usize>> {
    let mut items: Vec<Range<usize>> = Vec::new();
    let mut offset = 0;
    for line in text.split_inclusive('\n') {
        if !line.starts_with([' ', '\r', '\n', '#', ';']) {
            items.push(offset..offset);
        }
        offset += line.len();
        if let Some(item) = items.last_mut() {
            item.end = offset;
        }
    }
    items
}

/// The name that `item` defines: the word after the first defining word.
fn name_of(item: &str) -> &str {
    let defines = |word| {
        matches!(
            word,
            ":" | "table" | "constant" | "value" | "ints" | "bytes"
        )
    };
    let mut words = item.split_whitespace().skip_while(|word| !defines(*word));
    words.nth(1).unwrap_or_default()
}

/// Turns an error in `file` into one that does not point into the user's text.
pub(crate) fn fault(file: &LibraryFile, mut error: Diagnostic) -> Diagnostic {
    let Some(span) = error.span.take() else {
        return error;
    };
    let place = Lines::new(file.text).position(span);
    error.message = format!("{}:{}:{}: {error}", file.name, place.line, place.column);
    error.notes.clear();
    error
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_item_has_its_own_name_and_parses() {
        let count: usize = FILES.iter().map(|file| items(file.text).len()).sum();
        assert_eq!(INDEX.len(), count);
        let mut compiler = crate::parse::compiler(Default::default());
        for name in INDEX.keys() {
            assert!(compiler.library_item(name).unwrap().is_some(), "{name}");
        }
    }
}
