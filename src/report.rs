//! Prints how a run ended, as text or as JSON.

use std::io::{self, IsTerminal};

use hamblin_asm::Image;
use hamblin_inspect::text::json_cell;
use hamblin_inspect::{Outcome, TrapReport};
use indicatif::HumanCount;

use crate::error::{Exit, Result};
use crate::json::{Object, Spool};
use crate::output;

/// Prints the final stack, or reports the trap. `output` is what the console kept for
/// `--json`; with it, the report is one object, which also has the `extra` members.
pub fn print(
    outcome: &Outcome,
    image: &Image,
    output: Option<Spool>,
    extra: Object,
) -> Result<Exit> {
    let (numbers, status) = (outcome.numbers(image), outcome.exit_status(image));
    let trap = TrapReport::new(outcome, image);
    match (output, &trap) {
        (Some(output), _) => {
            let mut object = to_json(outcome, image, &numbers, output);
            object.add("trap", trap.as_ref().map(TrapReport::to_json));
            if image.map.is_webassembly() {
                object.add("exit_status", status);
            }
            object.append(extra);
            object.print()?;
        }
        (None, Some(trap)) => output::note(trap.render(&outcome.values(image))),
        (None, None) if outcome.has_final_stack(image) => output::line(numbers.join(" "))?,
        (None, None) => {}
    }
    Ok(match (trap, status) {
        (Some(_), _) => Exit::Trapped,
        (None, None | Some(0)) => Exit::Done,
        (None, Some(status)) => {
            output::note(format_args!("the program exited with status {status}"));
            Exit::Failed
        }
    })
}

/// Notes the cycles, instructions and bytes, if standard error is a terminal.
pub fn note_counts(outcome: &Outcome, image: &Image) {
    if !io::stderr().is_terminal() {
        return;
    }
    let counts = [
        (Some(outcome.cycles), "cycle"),
        (outcome.instructions, "instruction"),
        (Some(image.bytes.len() as u64), "byte"),
    ];
    let counts = counts.into_iter().filter_map(|(count, unit)| {
        Some(format!(
            "{} {unit}{}",
            HumanCount(count?),
            if count? == 1 { "" } else { "s" }
        ))
    });
    output::aside(counts.collect::<Vec<_>>().join(", "));
}

fn to_json(outcome: &Outcome, image: &Image, numbers: &[String], output: Spool) -> Object {
    let mut object = Object::default();
    object.add("stack", numbers.iter().map(json_cell).collect::<Vec<_>>());
    object.add("cells", outcome.stack.clone());
    object.add_spool("output", output);
    object.add("cycles", outcome.cycles);
    object.add("instructions", outcome.instructions);
    object.add("code_bytes", image.bytes.len());
    object.add("max_depth", outcome.max_depth);
    object
}
