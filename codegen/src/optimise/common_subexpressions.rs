//! Keeps a result in a temporary where the same is computed again before any label.

use std::collections::HashMap;
use std::mem;
use std::ops::Range;

use hamblin_isa::Binary;

use super::block::last_tree;
use super::optimiser::Optimiser;
use crate::ir::{Function, Instruction, Op, Place, TEMPORARIES};

/// The most results that are kept in mind.
const MOST_AVAILABLE: usize = 16;

/// The cycles that a tree must take to be worth one to keep it and one to fetch it.
const WORTH: usize = 4;

/// A tree that gives what the one that ends at `first_end` gave.
#[derive(Clone)]
struct Repeat {
    tree: Range<usize>,
    first_end: usize,
}

impl Optimiser<'_> {
    /// Tells whether it changed anything.
    pub(super) fn share_repeats(&self, function: &mut Function) -> bool {
        let free = self.temporaries_in(function)..TEMPORARIES;
        let mut repeats = self.repeats(&function.code).into_iter().peekable();
        // For each first copy, where its last repeat ends.
        let repeated: HashMap<usize, usize> = repeats
            .clone()
            .map(|repeat| (repeat.first_end, repeat.tree.end))
            .collect();
        let old = mem::take(&mut function.code);
        // The end of each first copy that is still needed, and the read of its temporary.
        let mut kept: Vec<(usize, Op)> = Vec::new();
        for (end, &step) in (1..).zip(&old) {
            function.code.push(step);
            if let Some(Repeat { tree, first_end }) =
                repeats.next_if(|repeat| repeat.tree.end == end)
            {
                if let Some(&(_, op)) = kept.iter().find(|kept| kept.0 == first_end) {
                    function.code.truncate(function.code.len() - tree.len());
                    function.code.push(Instruction { op, ..step });
                }
                kept.retain(|(first_end, _)| repeated[first_end] > end);
            } else if repeated.contains_key(&end)
                && let Some(place) = free
                    .clone()
                    .map(Place::Temporary)
                    .find(|&place| kept.iter().all(|kept| kept.1.reads() != Some(place)))
            {
                let get = Op::Get(place, self.module.result_type(step.op));
                function
                    .code
                    .extend([Op::Set(place), get].map(|op| Instruction { op, ..step }));
                kept.push((end, get));
            }
        }
        function.code != old
    }

    /// The largest repeats in `code`, in their order. None holds the first copy of another.
    fn repeats(&self, code: &[Instruction]) -> Vec<Repeat> {
        let ops = |tree: &Range<usize>| code[tree.clone()].iter().map(|step| step.op);
        let (mut repeats, mut available) = (Vec::<Repeat>::new(), Vec::<Range<usize>>::new());
        for (end, step) in (1..).zip(code) {
            if cycles(step.op) == 0 {
                available.retain(|tree| !ops(tree).any(|op| self.spoils(step.op, op)));
                continue;
            }
            let Some(tree) = last_tree(&code[..end]).map(|tree| tree.start..end) else {
                continue;
            };
            if let Some(first_end) = available
                .iter()
                .find(|first| ops(first).eq(ops(&tree)))
                .map(|first| first.end)
            {
                available.retain(|inner| inner.start < tree.start);
                let before = repeats.partition_point(|other| other.tree.start < tree.start);
                repeats.truncate(before);
                repeats.push(Repeat { tree, first_end });
            } else if available.len() < MOST_AVAILABLE
                && ops(&tree).map(cycles).sum::<usize>() >= WORTH
            {
                available.push(tree);
            }
        }
        repeats
    }

    /// Whether `op`, of an earlier tree, may give something else after `later`.
    fn spoils(&self, later: Op, op: Op) -> bool {
        match (later, op) {
            (Op::Label(_), _) | (Op::Call(_) | Op::Store(_), Op::Fetch(_)) => true,
            (Op::Put(written), Op::Fetch(read)) => self.whole(written).0 == self.whole(read).0,
            _ => op.reads().is_some_and(|place| self.disturbs(later, place)),
        }
    }
}

/// About how many cycles `op` takes if it computes one cell, with its operands fused.
fn cycles(op: Op) -> usize {
    match op {
        Op::Real(_) | Op::Binary(Binary::Div | Binary::Mod) => 4,
        Op::Binary(Binary::Mul) => 3,
        Op::Binary(Binary::MulWrap) | Op::Fetch(_) => 2,
        Op::Binary(_) | Op::Unary(_) => 1,
        _ => 0,
    }
}
