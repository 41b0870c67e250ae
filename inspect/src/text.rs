//! Numbers, stacks and users' texts as they are shown and typed.

use hamblin_rpn::Value;

/// A stack from bottom to top, with single spaces.
pub fn stack_text(values: &[Value]) -> String {
    values
        .iter()
        .map(Value::to_string)
        .collect::<Vec<_>>()
        .join(" ")
}

/// The same for a message, in which an empty stack must show.
pub fn stack_or_empty(values: &[Value]) -> String {
    match values {
        [] => "(empty)".to_owned(),
        _ => stack_text(values),
    }
}

/// A cell as a number, or as a string if it is infinite, a NaN or an array.
pub fn json_cell(value: impl ToString) -> serde_json::Value {
    let text = value.to_string();
    serde_json::from_str(&text).unwrap_or(serde_json::Value::String(text))
}

/// `object`, which has a line, with the name of the included file that the line is in, if any.
pub fn with_file(mut object: serde_json::Value, file: Option<&str>) -> serde_json::Value {
    if let Some(file) = file {
        object["file"] = file.into();
    }
    object
}

/// At most `width` characters of a user's `text`, with nothing that would move a terminal's
/// cursor or that XML forbids.
pub fn clip(text: &str, width: usize) -> String {
    let mut clipped: Vec<char> = text.chars().take(width + 1).map(printable).collect();
    if clipped.len() > width {
        clipped.truncate(width.saturating_sub(1));
        clipped.extend((width > 0).then_some('…'));
    }
    clipped.into_iter().collect()
}

/// `c`, or a space if it is not one that shows.
pub fn printable(c: char) -> char {
    let is_hidden = c.is_control() || c.is_whitespace() || matches!(c, '\u{fffe}' | '\u{ffff}');
    if is_hidden { ' ' } else { c }
}

/// A whole number, with or without `_` or `,` between its thousands.
pub fn count<T: TryFrom<u64>>(text: &str) -> Result<T, &'static str> {
    let is_grouped = text.split(',').skip(1).all(|group| group.len() == 3);
    match text.replace(['_', ','], "").parse::<u64>() {
        Ok(count) if is_grouped => count.try_into().map_err(|_| "the number is too large"),
        _ => Err("expected a whole number, such as 5000 or 1_000_000"),
    }
}

/// `count` with `,` between its thousands.
pub fn grouped(count: u64) -> String {
    match count {
        ..1000 => count.to_string(),
        _ => format!("{},{:03}", grouped(count / 1000), count % 1000),
    }
}
