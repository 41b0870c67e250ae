//! The strip of waveform: the latest cycles, up to the one that is about to run.

use hamblin_sim::{Engine, Status};
use ratatui::layout::Rect;
use ratatui::text::{Line, Span};

use super::style::{FAINT, PRESENT};
use crate::code::{Code, fetch};
use crate::debug::session::Session;
use crate::text::clip;

/// The height of the strip.
pub const ROWS: u16 = 5;
pub const FEWEST_ROWS: u16 = 2;
const NAME_WIDTH: usize = 9;
const CYCLE_WIDTH: usize = 8;
const CLOCK: &str = "/‾‾‾\\___";

/// The machine at the start of one cycle.
struct Sample {
    cycle: u64,
    /// Tells one instruction from the next, even if they are alike.
    retired: u64,
    mnemonic: &'static str,
    top: [String; 2],
}

impl Sample {
    fn of(engine: &dyn Engine, code: &Code) -> Self {
        let stack = code.stack(engine);
        let mnemonic = fetch(engine, engine.pc()).map_or("illegal", |it| it.row.op.mnemonic());
        Self {
            cycle: engine.cycles(),
            retired: engine.instructions(),
            mnemonic: if engine.status() == Status::Halted {
                ""
            } else {
                mnemonic
            },
            top: [0, 1].map(|down| {
                stack
                    .iter()
                    .nth_back(down)
                    .map_or(String::new(), ToString::to_string)
            }),
        }
    }
}

/// A row for each signal, with as many cycles as fit.
pub fn lines(session: &Session, area: Rect) -> Vec<Line<'static>> {
    let count = (usize::from(area.width) - NAME_WIDTH) / CYCLE_WIDTH;
    let samples = session
        .timeline
        .recent(count as u64, |engine| Sample::of(engine, &session.code));
    let now = session.engine().cycles();
    let cycles = samples.iter().map(|sample| {
        let text = format!("{:CYCLE_WIDTH$}", last_digits(sample.cycle));
        if sample.cycle == now {
            Span::styled(text, PRESENT)
        } else {
            Span::styled(text, FAINT)
        }
    });
    let instructions = samples.chunk_by(|a, b| a.retired == b.retired);
    let cell = |down: usize| {
        let runs = samples.chunk_by(move |a, b| a.top[down] == b.top[down]);
        runs.map(|run| stretch(&run[0].top[down], run.len()))
            .collect()
    };
    let rows: [(&str, Vec<Span>); ROWS as usize] = [
        ("cycle", cycles.collect()),
        ("clk", vec![Span::raw(CLOCK.repeat(samples.len()))]),
        (
            "mnemonic",
            instructions
                .map(|run| stretch(run[0].mnemonic, run.len()))
                .collect(),
        ),
        ("n1", cell(0)),
        ("n2", cell(1)),
    ];
    let line = |(name, spans)| {
        [Span::styled(format!("{name:NAME_WIDTH$}"), FAINT)]
            .into_iter()
            .chain(spans)
            .collect()
    };
    let is_kept = |row: &(&str, _)| area.height >= ROWS || ["mnemonic", "n1"].contains(&row.0);
    rows.into_iter().filter(is_kept).map(line).collect()
}

/// A value that lasts for some `cycles`; if it is empty, there is none.
fn stretch(text: &str, cycles: usize) -> Span<'static> {
    let width = cycles * CYCLE_WIDTH;
    match text {
        "" => Span::styled("─".repeat(width), FAINT),
        _ => Span::raw(format!("╳{:1$}", clip(text, width - 1), width - 1)),
    }
}

/// As much of the end of `cycle` as its column has room for.
fn last_digits(cycle: u64) -> String {
    let digits = cycle.to_string();
    match digits.len() {
        ..CYCLE_WIDTH => digits,
        length => format!("…{}", &digits[length + 2 - CYCLE_WIDTH..]),
    }
}
