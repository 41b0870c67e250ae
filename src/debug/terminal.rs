//! The debugger's hold on the terminal, which it gives back however it ends.

use std::io;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use hamblin_inspect::debug::{self, Session};
use indicatif::HumanCount;
use ratatui::buffer::Buffer;
use ratatui::crossterm::event::{self, Event, KeyEvent, KeyEventKind};
use ratatui::style::Color;
use ratatui::{DefaultTerminal, Frame};

use crate::error::Exit;

/// How often it looks for a signal, and for a key during a long move.
const PATIENCE: Duration = Duration::from_millis(200);

/// Restores the terminal when it is dropped. After a panic, ratatui's hook does.
struct Restorer;

impl Drop for Restorer {
    fn drop(&mut self) {
        // A terminal that has gone needs no restoring.
        let _ = ratatui::try_restore();
    }
}

/// Shows `session` and gives it the keys, until the user quits or a signal ends it.
pub fn run(session: &mut Session) -> io::Result<Exit> {
    let is_ended = catch_signals()?;
    let _restorer = Restorer;
    let mut terminal = ratatui::try_init()?;
    while !session.has_quit() {
        let shown = terminal.draw(|frame| draw(session, frame))?.buffer.clone();
        while !is_ended() && !event::poll(PATIENCE)? {}
        if is_ended() {
            return Ok(Exit::Interrupted);
        }
        // Any other event, such as a new size, only calls for a new drawing.
        let Some(key) = read_key()? else { continue };
        let mut last_look = Instant::now();
        session.press(key, &mut |moment| {
            if last_look.elapsed() < PATIENCE {
                return true;
            }
            last_look = Instant::now();
            !is_ended() && matches!(show_progress(&mut terminal, &shown, moment), Ok(None))
        });
    }
    Ok(Exit::Done)
}

/// Draws the screen, with no colours if `NO_COLOR` is set. crossterm would leave them out too, but
/// with a code that also ends the reverse video which marks the present word.
fn draw(session: &Session, frame: &mut Frame) {
    debug::draw(session, frame);
    if std::env::var_os("NO_COLOR").is_some_and(|it| !it.is_empty()) {
        let area = frame.area();
        frame.buffer_mut().set_style(area, Color::Reset);
    }
}

/// Gives a function that says whether the process has been told to end.
fn catch_signals() -> io::Result<impl Fn() -> bool> {
    let is_ended = Arc::new(AtomicBool::new(false));
    for &signal in signal_hook::consts::TERM_SIGNALS {
        signal_hook::flag::register(signal, Arc::clone(&is_ended))?;
    }
    Ok(move || is_ended.load(Ordering::Relaxed))
}

fn read_key() -> io::Result<Option<KeyEvent>> {
    Ok(match event::read()? {
        Event::Key(key) if key.kind != KeyEventKind::Release => Some(key),
        _ => None,
    })
}

/// Draws how far a long move has come over what was `shown`, and gives any key that was pressed.
fn show_progress(
    terminal: &mut DefaultTerminal,
    shown: &Buffer,
    moment: u64,
) -> io::Result<Option<KeyEvent>> {
    terminal.draw(|frame| {
        if frame.area() == shown.area {
            frame.buffer_mut().clone_from(shown);
        }
        debug::bottom_line(
            &format!("At cycle {}; any key breaks off", HumanCount(moment)),
            frame,
        );
    })?;
    if event::poll(Duration::ZERO)? {
        read_key()
    } else {
        Ok(None)
    }
}
