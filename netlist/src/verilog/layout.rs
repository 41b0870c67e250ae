//! Lines of Verilog: their indentation, and where a long one is broken.

use super::nets::Net;
use super::statement::Statement;

const COLUMNS: usize = 120;
const INDENT: usize = 4;

/// Where a line may be broken, from the best place to the worst.
const BREAKS: [&str; 14] = [
    " : ", " ? ", " || ", " && ", " | ", " ^ ", " & ", " + ", " - ", " == ", " * ", " << ", " >> ",
    ", ",
];

/// `text` at this `level` of indentation, on as many lines as it needs.
pub fn line(text: &str, level: usize) -> String {
    let pieces = if INDENT * level + text.len() > COLUMNS {
        pieces(text)
    } else {
        Vec::new()
    };
    let [first, rest @ ..] = &pieces[..] else {
        return format!("{:1$}{text}\n", "", INDENT * level);
    };
    let mut lines = vec![first.to_string()];
    for piece in rest {
        match lines.last_mut() {
            Some(list)
                if list.ends_with(',')
                    && INDENT * (level + 1) + list.len() + piece.len() < COLUMNS =>
            {
                *list += &format!(" {piece}")
            }
            _ => lines.push(piece.to_string()),
        }
    }
    let level_of = |number: usize| level + number.min(1);
    lines
        .iter()
        .enumerate()
        .map(|(number, it)| line(it, level_of(number)))
        .collect()
}

/// `text`, cut at each of its best places among those that are in the fewest brackets.
fn pieces(text: &str) -> Vec<&str> {
    let (mut depth, mut places) = (0_i32, Vec::new());
    for (at, byte) in text.bytes().enumerate() {
        depth += i32::from(b"([{".contains(&byte)) - i32::from(b")]}".contains(&byte));
        if let Some(rank) = BREAKS
            .iter()
            .position(|it| text.as_bytes()[at..].starts_with(it.as_bytes()))
        {
            places.push(((depth, rank), at + usize::from(byte == b',')));
        }
    }
    let Some(best) = places.iter().map(|place| place.0).min() else {
        // An assignment of plain names has only this place.
        return text
            .rfind(" <= ")
            .map_or(Vec::new(), |at| vec![&text[..at], &text[at + 1..]]);
    };
    let cuts = places
        .iter()
        .filter(|place| place.0 == best)
        .map(|place| place.1);
    let bounds = Vec::from_iter([0].into_iter().chain(cuts).chain([text.len()]));
    bounds
        .windows(2)
        .map(|pair| text[pair[0]..pair[1]].trim())
        .collect()
}

/// `text` as a comment, with its own line ends.
pub fn comment(text: &str, level: usize) -> String {
    let one = |it: &str| {
        format!(
            "{:1$}{2}\n",
            "",
            INDENT * level,
            format!("// {it}").trim_end()
        )
    };
    text.lines().map(one).collect()
}

/// The range in the declaration of something `width` bits wide.
pub fn range(width: u32) -> String {
    if width == 1 {
        String::new()
    } else {
        format!("[{}:0] ", width - 1)
    }
}

/// The runs of bits of the net `name` that are not among those `read`.
pub fn unread(name: &str, width: u32, read: u64) -> Vec<String> {
    let bits = Vec::from_iter((0..width).rev().filter(|bit| read >> bit & 1 == 0));
    let run = |run: &[u32]| match run {
        _ if run.len() == width as usize => name.to_owned(),
        [high, .., low] => format!("{name}[{high}:{low}]"),
        _ => format!("{name}{run:?}"),
    };
    bits.chunk_by(|high, low| *high == low + 1)
        .map(run)
        .collect()
}

/// Writes the statements of an `always` block.
pub struct Procedure<'a> {
    /// `=` or `<=`.
    pub assigns: &'a str,
    pub name: &'a dyn Fn(Net) -> String,
}

impl Procedure<'_> {
    pub fn statements(&self, code: &[Statement], level: usize) -> String {
        code.iter()
            .map(|it| self.statement(it, "", level))
            .collect()
    }

    /// `statement`, with `head` before it on its first line.
    fn statement(&self, statement: &Statement, head: &str, level: usize) -> String {
        match statement {
            Statement::Assign(net, value) => line(
                &format!(
                    "{head}{} {} {};",
                    (self.name)(*net),
                    self.assigns,
                    value.text
                ),
                level,
            ),
            Statement::If(test, then, otherwise) => {
                let test = format!("{head}if ({}) ", test.text);
                let first = self.body(then, &test, level);
                let (first, other) = match first.strip_suffix(&line("end", level)) {
                    Some(open) if !otherwise.is_empty() => (open.to_owned(), "end else "),
                    _ => (first, "else "),
                };
                first
                    + &match &otherwise[..] {
                        [] => String::new(),
                        [chained @ Statement::If(..)] => self.statement(chained, other, level),
                        _ => self.body(otherwise, other, level),
                    }
            }
            Statement::Case(subject, arms, default) => {
                let arm = |(label, code): &(super::expression::Expression, Vec<Statement>)| {
                    self.body(code, &format!("{}: ", label.text), level + 1)
                };
                line(&format!("{head}case ({})", subject.text), level)
                    + &arms.iter().map(arm).collect::<String>()
                    + &self.body(default, "default: ", level + 1)
                    + &line("endcase", level)
            }
        }
    }

    /// `head`, and then `code` as one statement.
    fn body(&self, code: &[Statement], head: &str, level: usize) -> String {
        let short = match code {
            [] => line(&format!("{head};"), level),
            [only @ Statement::Assign(..)] if !head.starts_with("end") => {
                self.statement(only, head, level)
            }
            _ => String::new(),
        };
        if short.lines().count() == 1 {
            return short;
        }
        line(&format!("{head}begin"), level)
            + &self.statements(code, level + 1)
            + &line("end", level)
    }
}
