//! Computes once, before an innermost loop, what would be the same in each of its turns.

use std::collections::HashSet;
use std::mem;
use std::ops::Range;

use super::block::{Traps, Tree, last_tree};
use super::optimiser::Optimiser;
use crate::ir::{Function, Instruction, Op, Place, TEMPORARIES};
use crate::table::Table;
use crate::variable::VariableId;

/// The most operations in a loop that is looked at.
const LONGEST: usize = 256;

impl Optimiser<'_> {
    /// Tells whether it changed anything.
    pub(super) fn hoist_invariants(&self, function: &mut Function) -> bool {
        let loops = innermost_loops(function);
        let (own, all) = (
            Self::own_temporaries(function),
            self.temporaries_in(function),
        );
        let old = mem::take(&mut function.code);
        let mut copied = 0;
        for turn in loops {
            function.code.extend(&old[copied..turn.start]);
            let before = function.code.last().map(|step| step.op);
            let is_counted = matches!(before, Some(Op::Do { .. }));
            let mut body = old[turn.clone()].to_vec();
            let invariants = self.invariants(&body, is_counted);
            let has_call = body.iter().any(|step| matches!(step.op, Op::Call(_)));
            let first_free = if has_call { all } else { own };
            for (tree, temporary) in invariants.into_iter().zip(first_free..TEMPORARIES) {
                let (last, place) = (body[tree.end - 1], Place::Temporary(temporary));
                let op = Op::Get(place, self.module.result_type(last.op));
                function
                    .code
                    .extend(body.splice(tree, [Instruction { op, ..last }]));
                function.code.push(Instruction {
                    op: Op::Set(place),
                    ..last
                });
            }
            function.code.extend(body);
            copied = turn.end;
        }
        function.code.extend(&old[copied..]);
        function.code.len() != old.len()
    }

    /// The trees of a loop's `body` that can be computed before it, the last first.
    fn invariants(&self, body: &[Instruction], is_counted: bool) -> Vec<Range<usize>> {
        let written = written_arrays(body);
        let is_invariant = |step: &Instruction| match step.op {
            Op::Get(place, _) => !body.iter().any(|other| self.disturbs(other.op, place)),
            Op::Fetch(array) => written
                .as_ref()
                .is_some_and(|written| !written.contains(&array)),
            _ => true,
        };
        let invariant: Vec<bool> = body.iter().map(is_invariant).collect();
        let (mut found, mut end) = (Vec::new(), body.len());
        while end > 0 {
            // A comparison costs nothing: it is part of its branch.
            let saves = matches!(
                body[end - 1].op,
                Op::Binary(_) | Op::Unary(_) | Op::Real(_) | Op::Fetch(_)
            );
            let tree = last_tree(&body[..end]).filter(|tree| {
                saves
                    && !invariant[tree.start..end].contains(&false)
                    && may_go_first(tree, body, is_counted)
            });
            found.extend(tree.map(|tree| tree.start..end));
            end = tree.map_or(end - 1, |tree| tree.start);
        }
        found
    }
}

/// Whether `tree` traps and overflows the stack before the loop just as it would inside.
fn may_go_first(tree: &Tree, body: &[Instruction], is_counted: bool) -> bool {
    // The two bounds of a counted loop have just been on the stack, so there is room for two.
    if is_counted && tree.cells <= 2 && tree.traps == Traps::NONE {
        return true;
    }
    // Otherwise the first turn must be sure to reach it, with no less on the stack.
    let before = body[1..tree.start]
        .iter()
        .try_fold((Traps::NONE, 0), |(traps, depth), step| {
            let (takes, leaves) = step.op.effect()?;
            let own = match step.op {
                Op::Read(array, _) => Traps::of(Op::Fetch(array)),
                op => Traps::of(op),
            };
            Some((traps.and(own?), depth + leaves as isize - takes as isize))
        });
    before.is_some_and(|(traps, depth)| depth >= 0 && traps.commute(tree.traps))
}

/// The arrays that `body` writes, unless it has a call or a store that may write any.
fn written_arrays(body: &[Instruction]) -> Option<HashSet<VariableId>> {
    let written = body.iter().filter_map(|step| match step.op {
        Op::Put(array) => Some(Some(array)),
        Op::Call(_) | Op::Store(_) => Some(None),
        _ => None,
    });
    written.collect()
}

/// Each short loop that has no other inside it, and is entered only by running into its label.
pub(super) fn innermost_loops(function: &Function) -> Vec<Range<usize>> {
    // The first and the last operation that jumps to each label.
    let mut sources = Table::filled(function.labels as usize, None);
    for (at, step) in function.code.iter().enumerate() {
        if let Some(label) = step.op.target() {
            sources[label].get_or_insert((at, at)).1 = at;
        }
    }
    let sources_of = |at: usize| match function.code[at].op {
        Op::Label(label) => sources[label],
        _ => None,
    };
    let as_loop = |start: usize| {
        let turn = start..sources_of(start)?.1 + 1;
        let is_inner = |at| {
            sources_of(at).is_none_or(|(first, last)| first > start && (at == start || last < at))
        };
        (!turn.is_empty() && turn.len() <= LONGEST && turn.clone().all(is_inner)).then_some(turn)
    };
    (0..function.code.len()).filter_map(as_loop).collect()
}
