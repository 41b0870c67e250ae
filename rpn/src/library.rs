//! The library: RPN text that is built into the compiler, and parsed item by item as it is used.
//!
//! An item starts in the first column, and goes on over the lines that are indented, blank, a
//! comment or a lone `;`. Items may use each other in any order, but not in a circle.

use std::collections::HashMap;
use std::ops::Range;
use std::sync::LazyLock;

use hamblin_asm::{Diagnostic, Lines, Type};

use crate::compiler::Compiler;
use crate::ir::Op;
use crate::lex::Lexer;
use crate::parse::{Dialect, Parser};
use crate::program::{Item, TextId, VariableId};

/// A file of the library.
#[derive(Debug, PartialEq, Eq, Hash)]
pub(crate) struct File {
    pub name: &'static str,
    pub text: &'static str,
}

macro_rules! files {
    ($($name:literal),*) => {
        &[$(File {
            name: concat!("library/", $name),
            text: include_str!(concat!("../library/", $name)),
        }),*]
    };
}

static FILES: &[File] = files![
    "integer.rpn",
    "maths.rpn",
    "maths_circular.rpn",
    "maths_exponential.rpn",
    "maths_tables.rpn",
    "print_real.rpn"
];

/// Where each item of the library stands, by its name.
static INDEX: LazyLock<HashMap<&str, (&File, Range<usize>)>> = LazyLock::new(|| {
    let entries = |file: &'static File| {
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

impl Compiler {
    /// The library's item `name`, which is parsed now if this is its first use.
    pub fn library_item(&mut self, name: &str) -> Result<Option<Item>, Diagnostic> {
        if !self.program.library_names.contains_key(name)
            && let Some((file, range)) = INDEX.get(name)
        {
            let mut tokens = Lexer::new(file.text, range.clone());
            let parser = Parser::new(self, file.text, &mut tokens, Dialect::Library(file));
            parser.parse(0).map_err(|error| file.fault(error))?;
        }
        Ok(self.program.library_names.get(name).map(|name| name.item))
    }

    /// A call of the library's definition `name`, which must have these types.
    pub fn library_call(
        &mut self,
        name: &str,
        arguments: &[Type],
        results: &[Type],
    ) -> Result<Op, Diagnostic> {
        if let Some(Item::Definition(definition)) = self.library_item(name)? {
            let callee = self.instantiate(definition, arguments)?;
            if self.typer.signature(callee) == (arguments, results) {
                return Ok(Op::Call(callee));
            }
        }
        Err(missing(name))
    }

    /// The library's array `name`, which the compiler sizes and fills.
    pub fn library_array(&mut self, name: &str) -> Result<VariableId, Diagnostic> {
        match self.library_item(name)? {
            Some(Item::Variable(array)) => Ok(array),
            _ => Err(missing(name)),
        }
    }

    /// Where `text` starts in the array that `print-text` reads.
    pub fn place_text(&mut self, text: TextId) -> Result<usize, Diagnostic> {
        let texts = self.library_array("texts")?;
        let texts = &mut self.program.variables[texts];
        Ok(*self.text_places.entry(text).or_insert_with(|| {
            let start = texts.contents.len();
            texts.contents.extend(self.program.texts[text].bytes());
            texts.length = Some(texts.contents.len() as u32);
            start
        }))
    }
}

fn missing(name: &str) -> Diagnostic {
    Diagnostic::unplaced(format!("the library has no `{name}` of the right types"))
}

impl File {
    /// Turns an error in this file into one that does not point into the user's text.
    pub fn fault(&self, mut error: Diagnostic) -> Diagnostic {
        let Some(span) = error.span.take() else {
            return error;
        };
        let place = Lines::new(self.text).position(span);
        error.message = format!("{}:{}:{}: {error}", self.name, place.line, place.column);
        error.notes.clear();
        error
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_item_has_its_own_name_and_parses() {
        let count: usize = FILES.iter().map(|file| items(file.text).len()).sum();
        assert_eq!(INDEX.len(), count);
        let mut compiler = Compiler::default();
        for name in INDEX.keys() {
            assert!(compiler.library_item(name).unwrap().is_some(), "{name}");
        }
    }
}
