//! Removes the jump over an `else` where another branch follows the `then`.
//!
//! The jump becomes a copy of that branch, turned round, and the branch's own `else` moves to just
//! after the copy. A row of choices so becomes two chains, and no path through it has a jump.

use std::ops::Range;

use super::flow;
use super::heat::hot_places;
use super::optimiser::Optimiser;
use crate::ir::{Function, Instruction, Op};

/// The most operations in a copy.
const LONGEST: usize = 12;

/// The most operations that code is moved over, so that its branches stay short.
const FARTHEST: usize = 96;

impl Optimiser<'_> {
    pub(super) fn chain_branches(&mut self, function: &mut Function, hot: bool) {
        if self.unrolling.0 == 0 {
            return;
        }
        flow::label_continuations(function);
        // Each round takes time in proportion to the code, so the budget bounds their number.
        while let Some((at, copy, moved)) = first_chain(function, hot)
            && self.unrolling.burn(copy.len().max(LONGEST))
        {
            let code = &mut function.code;
            let at = at - if moved.start < at { moved.len() } else { 0 };
            let moved = Vec::from_iter(code.drain(moved));
            code.splice(at..=at, copy.into_iter().chain(moved));
        }
        flow::remove_unused_labels(function);
    }
}

/// The first such jump that runs often, the copy that replaces it, and the code that is to follow that.
fn first_chain(function: &Function, hot: bool) -> Option<(usize, Vec<Instruction>, Range<usize>)> {
    let (code, places, hot) = (
        &function.code,
        function.label_places(),
        hot_places(function, hot),
    );
    let is_label = |step: &Instruction| matches!(step.op, Op::Label(_));
    (0..code.len()).filter(|&at| hot[at]).find_map(|at| {
        let Op::Jump(label) = code[at].op else {
            return None;
        };
        let ends = |step: &Instruction| step.op.target().is_some() || !step.op.goes_on();
        let start = places[label];
        let end = start + code[start..].iter().take(LONGEST).position(ends)?;
        let Op::Branch { when, to } = code[end].op else {
            return None;
        };
        // Nothing may run into the code that moves, nor out of it.
        let before = code[..places[to]]
            .iter()
            .rposition(|step| !is_label(step))?;
        let mut onward = code[before + 1..].iter().take(FARTHEST);
        let moved = before + 1..before + 2 + onward.position(|step| !step.op.goes_on())?;
        if code[before].op.goes_on() || moved.contains(&at) || at.abs_diff(before) > FARTHEST {
            return None;
        }
        let mut copy = Vec::from_iter(code[start..end].iter().filter(|it| !is_label(it)).copied());
        let op = Op::Branch {
            when: !when,
            to: flow::continuation(code, end),
        };
        copy.push(Instruction { op, ..code[end] });
        Some((at, copy, moved))
    })
}
