//! Finds the line of a piece of syntax by its text.
//!
//! Spans would need a feature of `proc-macro2` that slows every macro in the user's build.

use quote::ToTokens;

/// A file without its white space and comments.
pub struct Lines {
    text: String,
    /// Where each line starts in `text`.
    starts: Vec<usize>,
}

/// Syntax as text without white space.
pub fn squeeze(syntax: &impl ToTokens) -> String {
    syntax
        .to_token_stream()
        .to_string()
        .split_whitespace()
        .collect()
}

impl Lines {
    pub fn new(source: &str) -> Self {
        let (mut text, mut starts) = (String::new(), Vec::new());
        for line in source.lines() {
            starts.push(text.len());
            text.extend(
                line.split_once("//")
                    .map_or(line, |(code, _)| code)
                    .split_whitespace(),
            );
        }
        Self { text, starts }
    }

    /// Where `squeezed` next stands at or after `from`. If it is not found, `from` will have to do.
    pub fn find(&self, squeezed: &str, from: usize) -> usize {
        from + self
            .text
            .get(from..)
            .and_then(|rest| rest.find(squeezed))
            .unwrap_or(0)
    }

    /// The line, from 1, of a position that [`find`](Self::find) gave.
    pub fn line(&self, position: usize) -> usize {
        self.starts.partition_point(|&start| start <= position)
    }
}
