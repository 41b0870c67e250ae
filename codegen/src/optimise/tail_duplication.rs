//! Replaces a jump by a copy of the short code that it leads to.
//!
//! For the jump that closes a loop, the copy is the loop's test, which then stands at its bottom.
//! For the jump over an `else`, it is the end of a turn or of the definition.

use std::mem;

use super::flow;
use super::heat::hot_places;
use super::optimiser::Optimiser;
use crate::ir::{Function, Instruction, Label, Op};
use crate::table::Table;

/// The most operations in a copy.
const LONGEST: usize = 16;

impl Optimiser<'_> {
    /// Tells whether it changed anything.
    pub(super) fn duplicate_tails(&mut self, function: &mut Function, hot: bool) -> bool {
        // The second round copies the tests that the first has moved to the bottoms of loops.
        let mut changed = false;
        for _ in 0..2 {
            flow::label_continuations(function);
            changed |= self.duplicate_once(function, hot);
            flow::tidy(function);
        }
        changed
    }

    fn duplicate_once(&mut self, function: &mut Function, hot: bool) -> bool {
        let (places, hot) = (function.label_places(), hot_places(function, hot));
        let old = mem::take(&mut function.code);
        let mut changed = false;
        for (at, &step) in old.iter().enumerate() {
            let copy =
                tail(&old, &places, at).filter(|copy| hot[at] && self.growth.burn(copy.len()));
            changed |= copy.is_some();
            function.code.extend(copy.unwrap_or(vec![step]));
        }
        changed
    }
}

/// What can stand for the jump at `at`, if that is one and the copy saves it on the usual path.
fn tail(code: &[Instruction], places: &Table<Label, usize>, at: usize) -> Option<Vec<Instruction>> {
    let Op::Jump(label) = code[at].op else {
        return None;
    };
    let start = places[label];
    let ends = |step: &Instruction| step.op.target().is_some() || !step.op.goes_on();
    let end = start + code[start..].iter().take(LONGEST).position(ends)?;
    let is_label = |step: &&Instruction| matches!(step.op, Op::Label(_));
    let mut copy: Vec<Instruction> = code[start..end]
        .iter()
        .filter(|s| !is_label(s))
        .copied()
        .collect();
    let next = || flow::continuation(code, end);
    let ending = match code[end].op {
        Op::Branch { when, to } => {
            let closes_loop = start < at;
            let stays = |label| (start..at).contains(&places[label]);
            let before = code[..at].last().map(|step| step.op);
            let after_flag = copy.is_empty() && matches!(before, Some(Op::Flag(_)));
            if closes_loop && !stays(to) {
                vec![
                    Op::Branch {
                        when: !when,
                        to: next(),
                    },
                    Op::Jump(to),
                ]
            } else if closes_loop || places[to] < end || after_flag {
                vec![Op::Branch { when, to }, Op::Jump(next())]
            } else {
                return None;
            }
        }
        op @ Op::Loop { .. } => vec![op, Op::Jump(next())],
        op @ (Op::Return | Op::Jump(_)) if end != at => vec![op],
        _ => return None,
    };
    copy.extend(ending.into_iter().map(|op| Instruction { op, ..code[end] }));
    Some(copy)
}
