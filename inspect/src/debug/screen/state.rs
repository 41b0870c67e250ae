//! The panes of data: the two stacks, the variables and the console.

use hamblin_isa::Op;
use ratatui::layout::Rect;
use ratatui::text::{Line, Span};

use super::style::FAINT;
use crate::debug::session::Session;
use crate::debug::variables::{in_sight, return_cells};
use crate::text::stack_text;
use crate::text::{clip, printable};

/// Named rows, cut to fit `area`. The last row counts those that do not.
fn table(rows: impl ExactSizeIterator<Item = (String, String)>, area: Rect) -> Vec<Line<'static>> {
    let (count, height, width) = (
        rows.len(),
        usize::from(area.height),
        usize::from(area.width),
    );
    let shown = if count > height {
        height.saturating_sub(1)
    } else {
        count
    };
    let row = |(name, value): (String, String)| {
        let name = Span::styled(clip(&name, width / 2) + " ", FAINT);
        let value = Span::raw(clip(&value, width.saturating_sub(name.width())));
        name + value
    };
    let more = (shown < count).then(|| Line::styled(format!("and {} more", count - shown), FAINT));
    rows.take(shown).map(row).chain(more).collect()
}

/// Whether the program has anything to show among the variables, and on the console.
pub fn panes_needed(session: &Session) -> (bool, bool) {
    let (code, map) = (&session.code, &session.code.image.map);
    let has_locals = map
        .instructions()
        .any(|(_, site)| !map[site.scope].locals.is_empty() && !map.source_of(site).library);
    let prints = code
        .addresses()
        .iter()
        .any(|&pc| code.instruction(pc).is_some_and(|it| it.row.op == Op::Out));
    (
        has_locals || !in_sight(code, session.engine()).is_empty(),
        prints,
    )
}

/// The stack, from its top.
pub fn nest(session: &Session, area: Rect) -> Vec<Line<'static>> {
    let stack = session.code.stack(session.engine());
    let cells = stack.iter().rev().enumerate();
    table(
        cells.map(|(down, cell)| (format!("n{}", down + 1), cell.to_string())),
        area,
    )
}

/// The return stack, from its top.
pub fn return_stack(session: &Session, area: Rect) -> Vec<Line<'static>> {
    let texts = return_cells(&session.code, session.engine());
    table(
        texts
            .into_iter()
            .rev()
            .enumerate()
            .map(|(down, text)| (format!("r{down}"), text)),
        area,
    )
}

/// The variables that are in sight.
pub fn variables(session: &Session, area: Rect) -> Vec<Line<'static>> {
    let engine = session.engine();
    let mut named = in_sight(&session.code, engine);
    // The one that is watched must not be among those that do not fit.
    if named.len() > area.height.into() {
        named.sort_by_key(|it| !it.name.eq_ignore_ascii_case(&session.watched));
    }
    table(
        named.iter().map(|it| {
            (
                it.name.clone(),
                stack_text(&it.values(engine, area.width.into())),
            )
        }),
        area,
    )
}

/// The last lines of the output, folded to the pane's width.
pub fn console(session: &Session, area: Rect) -> Vec<Line<'static>> {
    let fold = |line: &str| {
        let letters: Vec<_> = line.chars().map(printable).collect();
        let rows = letters
            .chunks(area.width.max(1).into())
            .map(String::from_iter);
        rows.chain(letters.is_empty().then(String::new))
            .map(Line::raw)
            .collect::<Vec<_>>()
    };
    let mut rows: Vec<_> = session.timeline.output().lines().flat_map(fold).collect();
    rows.split_off(rows.len().saturating_sub(area.height.into()))
}
