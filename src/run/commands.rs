//! The prompt's own commands: `words`, `help` and `clear`.

use hamblin_inspect::text::printable;
use hamblin_rpn::{Session, help, notation};

use crate::error::{Error, Result};

const WIDTH: usize = 80;

const OVERVIEW: &str = "\
Numbers go on the stack, and a word works on the top of it: `1 2 +` leaves 3.
  words      lists every word
  help WORD  says what one does
  clear      empties the stack, and keeps the definitions
  bye        ends, as Ctrl-D does";

/// What to show for `line`, if it is a command whose name the user has not given another meaning.
pub(super) fn answer(line: &str, session: &mut Session) -> Option<Result<String>> {
    let words = Vec::from_iter(line.split_whitespace().map(notation::name));
    let (command, rest) = words.split_first()?;
    let own = session.names();
    if own.contains(command) {
        return None;
    }
    Some(match (command.as_str(), rest) {
        ("words", []) => Ok(all_words(&own)),
        ("help", []) => Ok(OVERVIEW.to_owned()),
        ("help", [name]) => describe(name, session),
        ("help", _) => Err(Error::new("`help` takes one word").hint("as in `help dup`")),
        ("clear", []) => {
            session.clear();
            Ok("stack: (empty)".to_owned())
        }
        _ => return None,
    })
}

fn all_words(own: &[String]) -> String {
    let groups = help::groups().map(|group| {
        let names = Vec::from_iter(group.iter().map(|entry| entry.names));
        (group[0].group, names.join(" "))
    });
    let own = (!own.is_empty()).then(|| ("Yours", own.join(" ")));
    let lists = groups
        .chain(own)
        .map(|(title, names)| format!("{title}:{}", indented(&names)));
    lists.collect::<Vec<_>>().join("\n")
}

fn describe(name: &str, session: &Session) -> Result<String> {
    if let Some(meaning) = session.meaning(name) {
        return Ok(format!("{} is yours: {meaning}", shown(name)));
    }
    let entry = help::find(name).map_err(|hint| {
        let hint = hint.unwrap_or_else(|| "`words` lists them all".to_owned());
        Error::new(format!("unknown word `{name}`")).hint(hint)
    })?;
    let heading = match entry.effect.strip_prefix('`') {
        Some(form) => form.trim_end_matches('`').to_owned(),
        None => format!("{}  ( {} )", entry.names, entry.effect),
    };
    let needs = Some(entry.group).filter(|it| it.contains("include"));
    let needs = needs.map_or(String::new(), |it| format!(" {it}."));
    Ok(heading + &indented(&format!("{}{needs}", entry.meaning)))
}

fn shown(text: &str) -> String {
    text.chars().map(printable).collect()
}

/// The words of `text` on new lines that are indented, and fit a terminal.
fn indented(text: &str) -> String {
    let (mut lines, mut column) = (String::new(), WIDTH);
    for word in text.split(' ') {
        let width = 1 + word.chars().count();
        if column + width >= WIDTH {
            (lines, column) = (lines + "\n ", 1);
        }
        (lines, column) = (lines + " " + &shown(word), column + width);
    }
    lines
}
