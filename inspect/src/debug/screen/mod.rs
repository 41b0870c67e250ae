//! Draws the debugger.

mod listing;
mod state;
mod strip;
mod style;

use hamblin_sim::Status;
use ratatui::Frame;
use ratatui::layout::Constraint::{Fill, Length};
use ratatui::layout::{Layout, Rect};
use ratatui::style::Stylize;
use ratatui::text::Line;
use ratatui::widgets::{Block, Borders, Clear, Paragraph, Wrap};

use super::keys::{HELP, REMINDER};
use super::motion::Direction;
use super::session::{Mode, Question, Session};
use crate::text::{clip, grouped};
use style::{FAINT, PRESENT};

/// The least columns and rows that the panes fit in.
const SMALLEST: (u16, u16) = (60, 18);

/// With fewer rows than this, the strip of waveform starts short.
const ROOMY_ROWS: u16 = 32;

/// Gives the lines of a pane that has this size.
type Pane = fn(&Session, Rect) -> Vec<Line<'static>>;

/// Draws the whole screen.
pub fn draw(session: &Session, frame: &mut Frame) {
    let area = frame.area();
    if area.width < SMALLEST.0 || area.height < SMALLEST.1 {
        let text = format!(
            "The debugger needs {} columns and {} rows. q quits.",
            SMALLEST.0, SMALLEST.1
        );
        return frame.render_widget(Paragraph::new(text).wrap(Wrap { trim: true }), area);
    }
    let is_tall = (area.height >= ROOMY_ROWS) != session.strip_is_toggled;
    let rows = [
        Length(1),
        Fill(3),
        Fill(2),
        Length(
            1 + if is_tall {
                strip::ROWS
            } else {
                strip::FEWEST_ROWS
            },
        ),
        Length(1),
    ];
    let [status, code, state, waves, _] = Layout::vertical(rows).areas(area);
    let [source, disassembly] = Layout::horizontal([Fill(1), Length(29)])
        .spacing(1)
        .areas(code);
    // A pane for which this program has no use leaves its room to the others.
    let (has_variables, prints) = state::panes_needed(session);
    let columns = [
        Length(17),
        Fill(2),
        Fill(3 * u16::from(has_variables)),
        Fill(3 * u16::from(prints)),
    ];
    let [nest, returns, variables, console] = Layout::horizontal(columns).spacing(1).areas(state);
    let engine = session.engine();
    let panes: [(String, Pane, Rect); 7] = [
        (listing::source_title(session), listing::source, source),
        ("Disassembly".into(), listing::disassembly, disassembly),
        (format!("Nest: {}", engine.stack().len()), state::nest, nest),
        (
            format!("Return stack: {}", engine.return_stack().len()),
            state::return_stack,
            returns,
        ),
        ("Variables".into(), state::variables, variables),
        ("Console".into(), state::console, console),
        ("Waveform".into(), strip::lines, waves),
    ];
    for (title, lines, area) in panes.into_iter().filter(|pane| pane.2.width > 0) {
        let block = Block::new()
            .borders(Borders::TOP)
            .border_style(FAINT)
            .title(format!("{title} ").bold().not_dim());
        frame.render_widget(
            Paragraph::new(lines(session, block.inner(area))).block(block),
            area,
        );
    }
    frame.render_widget(status_line(session), status);
    match &session.mode {
        Mode::Asking { question, answer } => ask(&question_text(session, question), answer, frame),
        Mode::Help => help(frame),
        _ if session.message.is_empty() => bottom_line(REMINDER, frame),
        _ => bottom_line(&session.message, frame),
    }
}

/// Puts `text` on the last row.
pub fn bottom_line(text: &str, frame: &mut Frame) {
    if let Some(row) = frame.area().rows().next_back() {
        frame.render_widget(Clear, row);
        frame.render_widget(clip(text, row.width.into()), row);
    }
}

fn status_line(session: &Session) -> Line<'static> {
    let (engine, map) = (session.engine(), &session.code.image.map);
    let place = match map.site_at(engine.pc()) {
        Some(site) if map.source_of(site).library => {
            format!("in the library's {}", session.code.definition(site))
        }
        Some(site) if !map[site.scope].name.is_empty() => format!("in {}", map[site.scope].name),
        _ => String::new(),
    };
    let (state, style) = match engine.status() {
        Status::Trapped(trap) => (format!("TRAP: {}", trap.name()), PRESENT.red()),
        Status::Halted => ("halted".into(), PRESENT),
        Status::Running => ("paused".into(), PRESENT),
    };
    let (cycle, leds) = (grouped(engine.cycles()), engine.leds());
    let leds = if leds == 0 {
        String::new()
    } else {
        format!("LEDs {leds:08b}")
    };
    let (driven, high) = engine.pins();
    let level = |pin: usize| format!("{pin}={}", high >> pin & 1);
    let outputs = Vec::from_iter((0..32).filter(|pin| driven >> pin & 1 == 1).map(level));
    let pins = if driven == 0 {
        String::new()
    } else {
        clip(&format!("pins {}", outputs.join(" ")), 32)
    };
    let frames = session
        .code
        .image
        .frames(engine.pc(), &engine.return_stack());
    let parts = [
        state,
        if frames.iter().any(|it| it.is_interrupted) {
            "in a handler"
        } else {
            ""
        }
        .to_owned(),
        format!("cycle {cycle}"),
        clip(&place, 32),
        leds,
        pins,
        clip(session.name, 200),
    ];
    let parts: Vec<_> = parts.into_iter().filter(|part| !part.is_empty()).collect();
    Line::styled(format!(" {}", parts.join(" │ ")), style)
}

fn question_text(session: &Session, question: &Question) -> String {
    match question {
        Question::Cycle => "Go to cycle".into(),
        Question::Input(_) => "Input (Enter sends a line, Ctrl-D ends it)".into(),
        Question::Variable(direction) => {
            let verb = if *direction == Direction::Forwards {
                "Run"
            } else {
                "Run back"
            };
            let offer = if session.watched.is_empty() {
                String::new()
            } else {
                format!(" [{}]", session.watched)
            };
            format!("{verb} until a change of{offer}")
        }
    }
}

fn ask(question: &str, answer: &str, frame: &mut Frame) {
    let area = frame.area();
    let line: Vec<char> = format!("{question}: {answer}").chars().collect();
    let end = String::from_iter(&line[line.len().saturating_sub(usize::from(area.width) - 1)..]);
    bottom_line(&end, frame);
    frame.set_cursor_position((Line::raw(end).width() as u16, area.bottom() - 1));
}

fn help(frame: &mut Frame) {
    let row = |(forwards, backwards, what): (&str, &str, &str)| {
        Line::raw(format!(" {forwards:10} {backwards:10} {what}"))
    };
    let lines: Vec<_> = [row(("Forwards", "Backwards", "")).bold()]
        .into_iter()
        .chain(HELP.map(row))
        .collect();
    let (area, height) = (frame.area(), lines.len() as u16 + 2);
    let width = area.width.min(66);
    let area = Rect::new(
        (area.width - width) / 2,
        area.height.saturating_sub(height) / 2,
        width,
        height,
    )
    .intersection(area);
    bottom_line("Any key closes the list", frame);
    frame.render_widget(Clear, area);
    frame.render_widget(
        Paragraph::new(lines).block(Block::bordered().title(" Keys ")),
        area,
    );
}
