//! Errors that guess what was meant.

use hamblin_asm::{Diagnostic, Span};

use super::parser::{Dialect, Parser};
use crate::signature::{Seen, Signature};
use crate::spelling::starts_name;
use crate::wording::{LONGEST, cells, nearest, shortened};
use crate::{builtin, foreign, help, number};

/// The error for a comment in brackets outside a definition.
pub(super) fn brackets(span: Span) -> Diagnostic {
    Diagnostic::new(span, "brackets are a comment, and only inside a definition")
        .hint("RPN needs no brackets; for a formula with them, use `--infix`")
}

/// The error for `{:` or `:}` anywhere else.
pub(super) fn stray(word: &str, span: Span) -> Diagnostic {
    Diagnostic::new(
        span,
        format!("`{word}` can only stand at the start of a definition"),
    )
    .hint("as in `: f {: a b :} a b - ;`")
}

impl Parser<'_> {
    /// The error for the word at `span`, which takes `takes` cells and finds `depth`.
    pub(super) fn too_few_operands(&self, takes: usize, depth: usize, span: Span) -> Diagnostic {
        let (word, needs) = (self.spelling(span), cells(takes));
        let message = match depth {
            0 => format!("`{word}` needs {needs}, but the stack is empty"),
            _ => format!("`{word}` needs {needs}, but the stack has only {depth}"),
        };
        let error = Diagnostic::new(span, message);
        match self.body.comment {
            Some(comment) => error
                .note(comment.span, format!("it takes {}", cells(comment.takes)))
                .hint("a definition may use only the cells that its comment names before `--`"),
            None if word == "@" || word == "!" => {
                error.hint("an array comes last: `3 a @` fetches, and `x 3 a !` stores")
            }
            None => error.hint("operands come first: `3 4 +`; for `3 + 4`, use `--infix`"),
        }
    }

    /// The error for `i`, or for `j` if `outwards` is 1, with too few loops around it.
    pub(super) fn no_loop(&self, outwards: usize, span: Span) -> Diagnostic {
        let (name, loops) = [("i", "a `do` loop"), ("j", "two `do` loops")][outwards];
        if self.dialect == Dialect::Infix {
            return self.unknown(name, span);
        }
        Diagnostic::new(span, format!("`{name}` is not inside {loops}"))
            .hint("an index is seen only within its own definition; pass it as an argument")
    }

    /// The error for `name`, at `span`, which has no meaning.
    pub(super) fn unknown(&self, name: &str, span: Span) -> Diagnostic {
        let word = self.spelling(span);
        if self.dialect == Dialect::Infix {
            let hint = self.guess(name, &word);
            return Diagnostic::new(span, format!("`{word}` has no value")).hint(hint);
        }
        if let Some(hint) = comma(name) {
            let message = format!("`{word}` is not a number, because of its comma");
            return Diagnostic::new(span, message).hint(hint);
        }
        let library = Signature::named(name).and_then(|word| match word.seen {
            Seen::After(library) => Some(format!("`include {library}` brings it in")),
            _ => None,
        });
        let hint = library
            .or_else(|| foreign::in_programs(name))
            .or_else(|| self.run_together(name))
            .or_else(|| malformed(name));
        Diagnostic::new(span, format!("unknown word `{word}`"))
            .hint(hint.unwrap_or_else(|| self.guess(name, &word)))
    }

    /// A hint for `name`, spelt `word`: it is mistyped, or it is still to be given a meaning.
    fn guess(&self, name: &str, word: &str) -> String {
        let set = format!("give it a value with `--set {word}=NUMBER`");
        if let Some(ours) = foreign::in_dc(name).filter(|_| self.dialect != Dialect::Infix) {
            return format!(
                "define it before its first use, or {set}; if it is dc's `{name}`, {ours}"
            );
        }
        match (
            nearest(name, self.known_names()),
            name.starts_with(starts_name),
        ) {
            (Some(near), true) => format!("did you mean `{near}`? If not, {set}"),
            (Some(near), false) => format!("did you mean `{near}`?"),
            (None, true) if self.dialect == Dialect::Infix => set,
            (None, true) => format!("define it before its first use, or {set}"),
            (None, false) if name.contains(char::is_numeric) => number::FORMS.to_owned(),
            (None, false) => "define it before its first use".to_owned(),
        }
    }

    /// Every name that has a meaning here.
    fn known_names(&self) -> impl Iterator<Item = &str> {
        let (locals, globals) = (self.body.locals.keys(), self.compiler.program.names.keys());
        let is_rpn = self.dialect != Dialect::Infix;
        let built_in = help::names().filter(move |name| is_rpn || builtin::is_operand(name));
        locals.chain(globals).map(String::as_str).chain(built_in)
    }

    /// A hint for two words with no space between them, such as `4+`.
    fn run_together(&self, name: &str) -> Option<String> {
        let is_number = |part: &str| matches!(number::literal(part), Some(Ok(_)));
        let is_word = |part: &str| self.known_names().any(|known| known == part);
        let is_sign = |part: &str| !part.contains(char::is_alphanumeric);
        let splits = name.char_indices().skip(1).map(|(at, _)| name.split_at(at));
        let (first, second) = splits
            .take(LONGEST)
            .filter(|_| name.len() <= LONGEST)
            .find(|&(a, b)| {
                (is_number(a) && is_word(b) && b != "e")
                    || (is_word(a) && is_word(b) && is_sign(a) != is_sign(b))
            })?;
        Some(match first {
            "-" => format!("minus `{second}` is `{second} neg`, and `-` needs a space after it"),
            _ => format!("words need a space between them: `{first} {second}`"),
        })
    }
}

/// A hint for digits with commas among them.
fn comma(name: &str) -> Option<String> {
    let bare = name.replace(',', "");
    if bare == name || number::literal(&bare).is_none() {
        return None;
    }
    let with = |sign| shortened(&name.replace(',', sign));
    let whole = name.split('.').next().unwrap_or(name);
    let (mut real, mut grouped) = ("3.5".to_owned(), "1_000".to_owned());
    if whole.split(',').skip(1).all(|group| group.len() == 3) {
        grouped = with("_");
    } else if number::literal(&with(".")).is_some() {
        real = with(".");
    }
    Some(format!(
        "a real has a point, as in `{real}`; `_` groups digits, as in `{grouped}`; \
         and a space separates numbers"
    ))
}

/// A hint for what looks like a formula, a comment, text or a character.
fn malformed(name: &str) -> Option<String> {
    let has_operator = name.chars().skip(1).any(|c| "+*/^×÷".contains(c));
    let hint = if name.starts_with(['\'', '‘', '’']) {
        "a character is written between single quotes, as in `'A'`"
    } else if name.starts_with(['"', '“']) {
        "text is printed by `.\" text\"`"
    } else if name.starts_with("s\"") {
        "`s\"` needs a space after it, which is not part of the text"
    } else if name.contains(['(', ')']) {
        "for a formula, use `--infix`; a comment in a definition needs a space after its `(`"
    } else if name.starts_with(|c: char| c.is_ascii_digit()) && (has_operator || name.contains('-'))
    {
        "words need spaces between them; for a formula such as `3+4`, use `--infix`"
    } else {
        return None;
    };
    Some(hint.to_owned())
}
