//! Tidies the jumps: threads them, turns branches round, and removes what no path reaches.

use std::mem;

use crate::ir::{Function, Instruction, Label, Op};
use crate::table::Table;

/// How many jumps in a row are followed. It also ends the search in an endless loop of them.
const HOPS: usize = 8;

/// Tells whether it changed anything.
pub(super) fn tidy(function: &mut Function) -> bool {
    let before = function.code.clone();
    label_continuations(function);
    thread(function);
    remove_unreachable(function);
    remove_unused_labels(function);
    remove_short_jumps(function);
    remove_unused_labels(function);
    function.code != before
}

/// Puts a label after each operation that may either jump or go on.
pub(super) fn label_continuations(function: &mut Function) {
    let mut code = mem::take(&mut function.code).into_iter().peekable();
    while let Some(step) = code.next() {
        function.code.push(step);
        let has_label = matches!(code.peek().map(|next| next.op), Some(Op::Label(_)));
        if step.op.target().is_some() && step.op.goes_on() && !has_label {
            let op = Op::Label(function.new_label());
            function.code.push(Instruction { op, ..step });
        }
    }
}

/// The label after the operation at `at`, which [`label_continuations`] has put there.
pub(super) fn continuation(code: &[Instruction], at: usize) -> Label {
    match code[at + 1].op {
        Op::Label(label) => label,
        _ => unreachable!("every branch has a label after it"),
    }
}

/// For each label, where the first operation after it stands that is not a label.
fn landings(function: &Function) -> Table<Label, usize> {
    let mut landings = Table::filled(function.labels as usize, 0);
    let mut landing = function.code.len();
    for (at, step) in function.code.iter().enumerate().rev() {
        match step.op {
            Op::Label(label) => landings[label] = landing,
            _ => landing = at,
        }
    }
    landings
}

/// Sends each jump to where it ends up, also through a branch on a number that was just pushed.
fn thread(function: &mut Function) {
    let landings = landings(function);
    let old = function.code.clone();
    let last_of = |first: Label| {
        let next = |label: &Label| match old[landings[*label]].op {
            Op::Jump(next) => Some(next),
            _ => None,
        };
        std::iter::successors(Some(first), next)
            .take(HOPS)
            .last()
            .unwrap_or(first)
    };
    for (at, step) in function.code.iter_mut().enumerate() {
        if let Some(target) = step.op.target_mut() {
            *target = last_of(*target);
        }
        match (step.op, old.get(at + 1).map(|next| next.op)) {
            (Op::Jump(label), _) if old[landings[label]].op == Op::Return => step.op = Op::Return,
            (Op::Push(flag), Some(Op::Jump(label) | Op::Label(label))) => {
                let landing = landings[last_of(label)];
                if let Op::Branch { when, to } = old[landing].op {
                    let taken = (flag.bits() != 0) == when;
                    step.op = Op::Jump(if taken {
                        to
                    } else {
                        continuation(&old, landing)
                    });
                }
            }
            _ => {}
        }
    }
}

fn remove_unreachable(function: &mut Function) {
    let places = function.label_places();
    let mut reached = vec![false; function.code.len()];
    let mut pending = vec![0];
    while let Some(at) = pending.pop() {
        if !mem::replace(&mut reached[at], true) {
            let op = function.code[at].op;
            pending.extend(op.target().map(|label| places[label]));
            pending.extend(op.goes_on().then_some(at + 1));
        }
    }
    let mut reached = reached.into_iter();
    function.code.retain(|_| reached.next() == Some(true));
}

/// Removes the labels that nothing jumps to.
pub(super) fn remove_unused_labels(function: &mut Function) {
    let mut used = Table::filled(function.labels as usize, false);
    for label in function.code.iter().filter_map(|step| step.op.target()) {
        used[label] = true;
    }
    function
        .code
        .retain(|step| !matches!(step.op, Op::Label(label) if !used[label]));
}

/// Removes jumps to the next operation, and turns a branch over a jump into one branch.
fn remove_short_jumps(function: &mut Function) {
    let landings = landings(function);
    let old = mem::take(&mut function.code);
    let follows = |at: usize, label: Label| match old.get(at + 1).map(|next| next.op) {
        Some(Op::Label(next)) => landings[next] == landings[label],
        _ => false,
    };
    let mut steps = old.iter().enumerate();
    while let Some((at, &step)) = steps.next() {
        let op = match (step.op, old.get(at + 1).map(|next| next.op)) {
            (Op::Jump(to), _) if follows(at, to) => continue,
            (Op::Branch { to, .. }, _) if follows(at, to) => super::block::DROP,
            (Op::Branch { when, to: over }, Some(Op::Jump(to))) if follows(at + 1, over) => {
                steps.next();
                Op::Branch { when: !when, to }
            }
            (op, _) => op,
        };
        function.code.push(Instruction { op, ..step });
    }
}
