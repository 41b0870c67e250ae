//! The table of all words, `words.txt`. The prompt's help, the manual's table and the editors'
//! grammar are made from it.
//!
//! A line that has no tab is a group's title. Any other holds a word's spellings, its effect and
//! its meaning. An effect in backquotes is a form, in which the word stands among others.

use std::sync::LazyLock;

use crate::spelling::canonical;
use crate::wording::nearest;

/// One word.
#[derive(Clone, Copy, Debug)]
pub struct Entry {
    pub group: &'static str,
    /// Its spellings, with spaces between them.
    pub names: &'static str,
    pub effect: &'static str,
    pub meaning: &'static str,
}

static ENTRIES: LazyLock<Vec<Entry>> = LazyLock::new(|| {
    let (mut group, mut entries) = ("", Vec::new());
    for line in include_str!("words.txt")
        .lines()
        .filter(|line| !line.is_empty())
    {
        match line.split('\t').collect::<Vec<_>>()[..] {
            [names, effect, meaning] => entries.push(Entry {
                group,
                names,
                effect,
                meaning,
            }),
            _ => group = line,
        }
    }
    entries
});

/// The words, a group at a time.
pub fn groups() -> impl Iterator<Item = &'static [Entry]> {
    ENTRIES.chunk_by(|one, other| one.group == other.group)
}

/// The word that is spelt `name`, or else a hint at what was meant.
pub fn find(name: &str) -> Result<Entry, Option<String>> {
    let name = canonical(name);
    let found = ENTRIES
        .iter()
        .find(|entry| entry.names.split(' ').any(|it| it == name));
    found.copied().ok_or_else(|| {
        let near = || nearest(&name, names()).map(|near| format!("did you mean `{near}`?"));
        crate::foreign::in_programs(&name).or_else(near)
    })
}

/// Every spelling of every word.
pub(crate) fn names<'a>() -> impl Iterator<Item = &'a str> {
    ENTRIES
        .iter()
        .flat_map(|entry| entry.names.split(' '))
        .map(|name| -> &'a str { name })
}

/// The effect of the word `name`, as a stack comment.
pub(crate) fn effect(name: &str) -> String {
    format!("( {} )", find(name).map_or("", |entry| entry.effect))
}
