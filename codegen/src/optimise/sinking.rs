//! Moves a store to a variable, with the code that gives its cell, past a branch, if only one of the two ways reads it.

use std::mem;
use std::ops::Range;

use super::block::{Traps, last_tree};
use super::flow;
use super::heat::hot_places;
use super::liveness::Liveness;
use super::optimiser::Optimiser;
use crate::ir::{Function, Instruction, Label, Op, Place};

/// How many operations before a branch are looked at.
const WINDOW: usize = 24;

/// On the way that jumps, stores need a jump of their own. So many operations repay it.
const WORTH_A_JUMP: usize = 4;

impl Optimiser<'_> {
    pub(super) fn sink_stores(&self, function: &mut Function, hot: bool) {
        flow::label_continuations(function);
        let (places, hot) = (function.label_places(), hot_places(function, hot));
        if let Some(liveness) = &Liveness::of(function) {
            let old = mem::take(&mut function.code);
            let code = &mut function.code;
            let mut steps = old.iter().enumerate();
            while let Some((at, &step)) = steps.next() {
                let (Op::Branch { when, to }, true) = (step.op, hot[at]) else {
                    code.push(step);
                    continue;
                };
                let unread_after = |start| move |place| liveness.is_dead_after(start, place);
                let stores = self.take_stores(code, unread_after(places[to]), 0);
                // Those stores now lie on the way that goes on, so what they read is needed there.
                let is_unread = |place| {
                    unread_after(at + 1)(place)
                        && stores.iter().all(|it| it.op.reads() != Some(place))
                };
                // The way back round a loop is the likely one.
                let jumping = match self.module.keep_smallest || places[to] < at {
                    true => Vec::new(),
                    false => self.take_stores(code, is_unread, WORTH_A_JUMP),
                };
                let like = |op| Instruction { op, ..step };
                if jumping.is_empty() {
                    code.push(step);
                } else {
                    let (when, past) = (!when, Label(function.labels));
                    function.labels += 1;
                    code.push(like(Op::Branch { when, to: past }));
                    code.extend(jumping);
                    code.extend([Op::Jump(to), Op::Label(past)].map(like));
                }
                code.extend(stores);
                code.extend(steps.next().map(|label| *label.1));
            }
        }
        flow::tidy(function);
    }

    /// Takes the stores to `wanted` places from the straight code at the end of `code`, if they can
    /// wait until after it and are at `least` so many operations.
    fn take_stores(
        &self,
        code: &mut Vec<Instruction>,
        wanted: impl Fn(Place) -> bool,
        least: usize,
    ) -> Vec<Instruction> {
        let is_straight = |step: &&Instruction| {
            step.op.target().is_none() && !matches!(step.op, Op::Label(_) | Op::Call(_))
        };
        let length = code
            .iter()
            .rev()
            .take(WINDOW)
            .take_while(is_straight)
            .count();
        // The branch's flag has just been on the stack, or both operands of its comparison. Code whose
        // calls can spill is given whatever room it needs.
        let room = 1 + usize::from(
            self.module.spill.is_some()
                || code.last().is_some_and(|it| matches!(it.op, Op::Flag(_))),
        );
        let waiting = |at: usize| {
            let Op::Set(place) = code[at].op else {
                return None;
            };
            let tree = last_tree(&code[..at])
                .filter(|tree| tree.traps == Traps::NONE && tree.cells <= room)?;
            let uses = |later: &Instruction| {
                let reads = code[tree.start..at].iter().filter_map(|it| it.op.reads());
                let mut touched = reads.chain([place]);
                later.op.reads() == Some(place) || touched.any(|it| self.disturbs(later.op, it))
            };
            (wanted(place) && !code[at + 1..].iter().any(uses)).then_some(tree.start..at + 1)
        };
        let stores = Vec::from_iter((code.len() - length..code.len()).filter_map(waiting));
        if stores.iter().map(Range::len).sum::<usize>() < least {
            return Vec::new();
        }
        let taken = stores.into_iter().rev();
        taken
            .flat_map(|it| Vec::from_iter(code.drain(it)))
            .collect()
    }
}
