//! The waveform: a window of it for the page to draw, or a VCD.

use std::io::{self, Cursor};

use hamblin_inspect::waveform::show;
use hamblin_sim::Settings;
use hamblin_sim::wave::{Format, Shape, Variable, Writer};
use serde_json::{Value as Json, json};

use crate::session::Session;

const MOST_CYCLES: u64 = 8192;
const MOST_LANES: usize = 32;
/// A VCD takes about a kilobyte for each cycle.
const MOST_VCD_CYCLES: u64 = 20_000;

/// The path of every signal.
pub fn signals(session: &Session) -> Json {
    let probe = session.probe.borrow();
    probe
        .layout()
        .variables()
        .iter()
        .map(|it| it.path.as_str())
        .collect()
}

/// One cycle of the chosen signals.
struct Sample {
    values: Vec<u64>,
    depth: usize,
    /// Counts the instructions from the window's first.
    instruction: usize,
}

/// The `signals` in `count` cycles from `first`, or as many of them as the run has. A lane has a
/// cycle and a text for each change.
pub fn window(session: &Session, first: u64, count: u64, signals: &[String]) -> Json {
    // Only a move goes far into the unknown, since that can be stopped.
    let first = first.min(session.furthest + MOST_CYCLES);
    let (code, mut probe) = (session.code(), session.probe.borrow_mut());
    let find = |path: &str| probe.layout().find(path).cloned();
    let lanes = Vec::from_iter(signals.iter().filter_map(|it| find(it)).take(MOST_LANES));
    let depth = find("depth").expect("the machine has a depth");
    let mut replay = session.timeline.replay(first);
    let (mut samples, mut stacks) = (Vec::new(), vec![code.stack(replay.engine())]);
    let mut retired = replay.engine().instructions();
    while (samples.len() as u64) < count.min(MOST_CYCLES) && replay.tick(&mut probe) {
        samples.push(Sample {
            values: lanes.iter().map(|lane| probe.value(lane)).collect(),
            depth: probe.value(&depth) as usize,
            instruction: stacks.len() - 1,
        });
        if replay.engine().instructions() > retired {
            retired = replay.engine().instructions();
            stacks.push(code.stack(replay.engine()));
        }
    }
    let lane = |(index, variable): (usize, &Variable)| {
        let mut changes: Vec<(u64, String, usize)> = Vec::new();
        for (cycle, sample) in (first..).zip(&samples) {
            let stack = |at: usize| stacks.get(at).map_or(&[][..], Vec::as_slice);
            let stacks = [sample.instruction, sample.instruction + 1].map(stack);
            let text = show(variable, sample.values[index], sample.depth, stacks);
            // Two instructions that are alike are still two.
            let instruction = if variable.path == "mnemonic" {
                sample.instruction
            } else {
                0
            };
            if changes
                .last()
                .is_none_or(|it| it.1 != text || it.2 != instruction)
            {
                changes.push((cycle, text, instruction));
            }
        }
        let kind = match variable.shape {
            _ if variable.path == "clk" || variable.path.ends_with("clock") => "clock",
            Shape::Bits(1) => "bit",
            Shape::Bits(_) => "number",
            Shape::Text(_) => "text",
        };
        let changes = Vec::from_iter(changes.into_iter().map(|it| (it.0, it.1)));
        json!({ "path": variable.path, "kind": kind, "changes": changes })
    };
    json!({
        "first": first,
        "end": first + samples.len() as u64,
        "lanes": Vec::from_iter(lanes.iter().enumerate().map(lane)),
    })
}

/// A VCD of every signal: of the whole run, or of a long one's cycles around the present.
pub fn vcd(session: &Session) -> io::Result<(Json, Vec<u8>)> {
    let mut probe = session.probe.borrow_mut();
    let now = session.timeline.engine().cycles();
    let first = now.saturating_sub(MOST_VCD_CYCLES / 2);
    let first = first.min(session.furthest.saturating_sub(MOST_VCD_CYCLES));
    let (variables, hz) = (probe.layout().variables(), Settings::default().clock_hz);
    let mut writer = Writer::new(Format::Vcd, Cursor::new(Vec::new()), variables, hz)?;
    let (mut replay, mut end) = (session.timeline.replay(first), first);
    while end < first + MOST_VCD_CYCLES && replay.tick(&mut probe) {
        writer.write(&probe)?;
        end += 1;
    }
    Ok((
        json!({ "first": first, "end": end }),
        writer.finish()?.into_inner(),
    ))
}
