//! Moves the code that a branch seldom leads to out of the way, since a branch that is not taken
//! saves a cycle.

use std::ops::Range;

use hamblin_isa::Test;

use super::flow;
use super::heat::hot_places;
use super::optimiser::Optimiser;
use crate::ir::{Function, Instruction, Label, Op};
use crate::table::Table;

/// The most operations from a branch to the end of what it leads to, so that it stays short.
const FARTHEST: usize = 100;

impl Optimiser<'_> {
    pub(super) fn place_unlikely_code(&self, function: &mut Function, hot: bool) {
        flow::label_continuations(function);
        let (places, hot) = (function.label_places(), hot_places(function, hot));
        let old = std::mem::take(&mut function.code);
        // What has been passed over waits for a gap in the code.
        let mut waiting: Vec<Range<usize>> = Vec::new();
        let mut at = 0;
        while let Some(&step) = old.get(at) {
            let moved: usize = waiting.iter().map(Range::len).sum();
            match (step.op, unlikely(&old, &places, at, moved)) {
                (Op::Branch { when, .. }, Some(passed)) if hot[at] => {
                    let (when, to) = (!when, flow::continuation(&old, at));
                    let op = Op::Branch { when, to };
                    function.code.push(Instruction { op, ..step });
                    at = passed.end;
                    waiting.push(passed);
                    continue;
                }
                _ => function.code.push(step),
            }
            if !step.op.goes_on() {
                function
                    .code
                    .extend(waiting.drain(..).flat_map(|it| &old[it]));
            }
            at += 1;
        }
        flow::tidy(function);
    }
}

/// The code that the branch at `at` jumps over, if that is the less likely way, nothing runs out of
/// it, and a gap for it is near enough even after `moved` other operations.
fn unlikely(
    code: &[Instruction],
    places: &Table<Label, usize>,
    at: usize,
    moved: usize,
) -> Option<Range<usize>> {
    let Op::Branch { when, to } = code[at].op else {
        return None;
    };
    let near = &code[at..code.len().min(at + FARTHEST.saturating_sub(moved))];
    let is_label = |step: &Instruction| matches!(step.op, Op::Label(_));
    let over = near.get(1..places[to].checked_sub(at)?)?;
    let length = over.iter().rposition(|step| !is_label(step))? + 1;
    let (over, rest) = (&over[..length], &near[1 + length..]);
    let gap = rest.iter().position(|step| !step.op.goes_on())?;
    let loops = |code: &[Instruction]| {
        let mut targets = code.iter().filter_map(|step| step.op.target());
        targets.any(|label| places[label] <= at)
    };
    // It traps, or needs two cells to be equal, or leaves a loop that the other way goes round.
    let end = over[length - 1].op;
    let tested = code[..at].last().map(|step| step.op);
    let is_unlikely = end == Op::Unreachable
        || tested == Some(Op::Flag(if when { Test::Ne } else { Test::Eq }))
        || (end == Op::Return && !loops(over) && loops(&rest[..=gap]));
    (is_unlikely && !end.goes_on()).then_some(at + 1..at + 1 + length)
}
