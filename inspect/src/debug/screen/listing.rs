//! The panes of code: the source and the disassembly.

use hamblin_asm::{Lines, SourceId, Span};
use ratatui::layout::Rect;
use ratatui::style::{Style, Stylize};
use ratatui::text::{Line, Span as Piece};

use super::style::{FAINT, PRESENT};
use crate::code::{Place, operation};
use crate::debug::session::Session;
use crate::text::printable;

/// The first of `count` rows to show in `height`, so that row `focus` is near the middle.
fn first_row(focus: usize, count: usize, height: u16) -> usize {
    focus
        .saturating_sub(usize::from(height.saturating_sub(1)) / 2)
        .min(count.saturating_sub(height.into()))
}

/// The columns that mark a breakpoint, and the present place or the cursor's.
fn gutter(has_breakpoint: bool, is_present: bool, has_cursor: bool) -> [Piece<'static>; 2] {
    let pointer = match (is_present, has_cursor) {
        (true, _) => "▶",
        (_, true) => "›",
        _ => " ",
    };
    [if has_breakpoint { "●" } else { " " }.red(), pointer.bold()]
}

/// The word that the source's pane shows: the cursor's, or the present one. During the compiler's
/// set-up there is no present word, so it is the first to come.
fn focus(session: &Session) -> Option<Place> {
    let code = &session.code;
    let first = || code.addresses().iter().find_map(|&pc| code.user_site(pc));
    let cursor = session.marks.cursor().and_then(|spot| spot.place);
    cursor.or_else(|| Some(code.place(session.present_word().or_else(first)?)))
}

/// The title of the source's pane, which names an included file.
pub fn source_title(session: &Session) -> String {
    match focus(session).filter(|it| it.0 != SourceId::default()) {
        Some((file, _)) => session.code.image.map[file]
            .name
            .chars()
            .map(printable)
            .collect(),
        None => "Source".to_owned(),
    }
}

/// The source around the cursor or the present word.
pub fn source(session: &Session, area: Rect) -> Vec<Line<'static>> {
    let (file, focus) = focus(session).unwrap_or_default();
    let sources = session.code.image.map.sources();
    let Some(source) = sources.get(file.0 as usize).filter(|it| !it.library) else {
        return vec![Line::styled("(this program has no source)", FAINT)];
    };
    let (text, lines) = (source.text.as_str(), Lines::new(&source.text));
    let in_file = |(source, span): Place| (source == file).then_some(span);
    let present = session
        .present_word()
        .and_then(|site| in_file(session.code.place(site)));
    let cursor = session.marks.cursor().and_then(|spot| in_file(spot.place?));
    let breakpoints: Vec<_> = session.marks.marked_words().filter_map(in_file).collect();
    let count = lines
        .number(Span::new(text.trim_end().len(), 0))
        .max(lines.number(focus));
    let digits = count.to_string().len();
    let style_at = |offset: usize| {
        let covers = |span: &Span| span.range().contains(&offset);
        let style = if present.iter().any(covers) {
            PRESENT
        } else {
            Style::new()
        };
        let style = if cursor.iter().any(covers) {
            style.underlined().bold()
        } else {
            style
        };
        if breakpoints.iter().any(covers) {
            style.red()
        } else {
            style
        }
    };
    let row = |number: usize| {
        let is_on = |span: &Span| lines.number(*span) == number;
        let marks = gutter(
            breakpoints.iter().any(is_on),
            present.iter().any(is_on),
            cursor.iter().any(is_on),
        );
        let width = usize::from(area.width) - digits - 3;
        let whole = lines.span(number)?.range();
        let start = if is_on(&focus) {
            scroll(text, whole.start, focus, width)
        } else {
            whole.start
        };
        let label = Piece::styled(
            format!(
                "{number:digits$}{}",
                if start > whole.start { '…' } else { ' ' }
            ),
            FAINT,
        );
        let letters = text.get(start..whole.end)?.char_indices().take(width);
        let letters = letters
            .map(|(at, letter)| Piece::styled(printable(letter).to_string(), style_at(start + at)));
        Some(marks.into_iter().chain([label]).chain(letters).collect())
    };
    let first = first_row(lines.number(focus) - 1, count, area.height);
    (first + 1..=count)
        .take(area.height.into())
        .filter_map(row)
        .collect()
}

/// Where to begin showing the line that starts at `start`, so that `word` is within `width`.
fn scroll(text: &str, start: usize, word: Span, width: usize) -> usize {
    let before = text.get(start..word.start as usize).unwrap_or_default();
    if before
        .chars()
        .chain(word.of(text).chars())
        .nth(width)
        .is_none()
    {
        return start;
    }
    start
        + before
            .char_indices()
            .nth_back(width / 2)
            .map_or(0, |(at, _)| at)
}

/// The instructions around the cursor or the present address.
pub fn disassembly(session: &Session, area: Rect) -> Vec<Line<'static>> {
    let (engine, addresses) = (session.engine(), session.code.addresses());
    let cursor = session.marks.cursor().map(|spot| spot.addresses[0]);
    let focus = cursor.unwrap_or(engine.pc());
    let following =
        |&address: &u32| Some(address + hamblin_isa::length(engine.byte(address)?) as u32);
    let shown: Vec<u32> = match addresses.binary_search(&focus) {
        Ok(index) => addresses[first_row(index, addresses.len(), area.height)..]
            .iter()
            .copied()
            .take(area.height.into())
            .collect(),
        Err(_) => std::iter::successors(Some(focus), following)
            .take(area.height.into())
            .collect(),
    };
    let row = |address: u32| {
        let is_present = address == engine.pc();
        let marks = gutter(
            session.marks.breakpoints.contains(&address),
            is_present,
            cursor == Some(address),
        );
        let text = Piece::styled(
            operation(engine, address),
            if is_present { PRESENT } else { Style::new() },
        );
        marks
            .into_iter()
            .chain([Piece::styled(format!("{address:04x} "), FAINT), text])
            .collect()
    };
    shown.into_iter().map(row).collect()
}
