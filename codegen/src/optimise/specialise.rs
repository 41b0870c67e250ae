//! Finds the cells that always hold one and the same array, and reaches its elements directly.
//!
//! A function that is passed such arrays gets a copy for them, while the program may still grow.

use std::collections::{HashMap, HashSet};
use std::rc::Rc;

use hamblin_asm::Type;

use super::block::DROP;
use super::propagate::meet;
use crate::fuel::Fuel;
use crate::ir::{Function, FunctionId, Instruction, Label, LocalId, Op, Place};
use crate::module::{Functions, Module, drop_unused};
use crate::table::Table;
use crate::variable::VariableId;

/// The most cells that are kept in mind.
const MOST_KNOWN: usize = 16;

/// Passes after which the search gives up, which only a very deep nest of loops needs.
const PASSES: usize = 8;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
enum Cell {
    /// So many cells below the top.
    Stack(usize),
    Local(LocalId),
}

/// Cells, each with the array that it holds.
type Known = Vec<(Cell, VariableId)>;

/// Rewrites the user's functions, callers first.
pub(super) fn for_known_arrays(module: &mut Module, functions: &mut Functions) {
    let ops = || functions.iter().flat_map(|it| &it.1.code);
    if !ops().any(|step| matches!(step.op, Op::Array(_))) {
        return;
    }
    let mut copier = Copier {
        growth: Fuel(400 + ops().count() / 2),
        next_id: module.functions.keys().max().map_or(0, |id| id.0 + 1),
        copied: HashSet::new(),
        pending: functions
            .iter()
            .map(|it| (it.0, it.0, Known::new()))
            .collect(),
        copies: HashMap::new(),
        module,
    };
    let order: HashMap<FunctionId, usize> = functions.iter().map(|it| it.0).zip(0..).collect();
    let mut done = Vec::new();
    while let Some((id, original, arguments)) = copier.pending.pop() {
        let function = copier.rewrite(&functions[order[&original]].1, arguments);
        done.push((order[&original], id, function));
    }
    done.sort_by_key(|it| (it.0, it.1));
    *functions = done.into_iter().map(|it| (it.1, it.2)).collect();
    drop_unused(functions);
}

struct Copier<'a> {
    module: &'a mut Module,
    /// Operations by which the program may still grow.
    growth: Fuel,
    next_id: u32,
    /// The functions that have a copy. The first is free, since it most often replaces its original.
    copied: HashSet<FunctionId>,
    /// Each function still to be written, the one that it is a copy of, and its known arguments.
    pending: Vec<(FunctionId, FunctionId, Known)>,
    copies: HashMap<(FunctionId, Known), FunctionId>,
}

impl Copier<'_> {
    fn rewrite(&mut self, original: &Function, arguments: Known) -> Function {
        let mut function = original.clone();
        if self.module.is_library(function.scope) {
            return function;
        }
        let mut at_labels = Table::filled(function.labels as usize, None);
        let mut pass = || self.follow(original, arguments.clone(), &mut at_labels);
        let found = (0..PASSES).find_map(|_| pass()).unwrap_or_default();
        let mut found = found.into_iter().peekable();
        function.code.clear();
        for (at, &step) in original.code.iter().enumerate() {
            let Some((_, known)) = found.next_if(|it| it.0 == at) else {
                function.code.push(step);
                continue;
            };
            let array = known[0].1;
            let ops = match step.op {
                Op::Load(_) => vec![DROP, Op::Fetch(array)],
                Op::Store(_) => vec![DROP, Op::Put(array)],
                Op::Call(callee) => vec![Op::Call(self.copy(callee, known))],
                _ => vec![Op::Array(array)],
            };
            function
                .code
                .extend(ops.into_iter().map(|op| Instruction { op, ..step }));
        }
        function
    }

    /// The function to call in place of `callee`, with these `arguments`.
    fn copy(&mut self, callee: FunctionId, arguments: Known) -> FunctionId {
        let key = (callee, arguments);
        if let Some(&copy) = self.copies.get(&key) {
            return copy;
        }
        let written: Rc<Function> = self.module.functions[&callee].clone();
        let size = written.code.len();
        if self.module.is_library(written.scope)
            || (!self.copied.insert(callee) && !self.growth.burn(size))
        {
            return callee;
        }
        let copy = FunctionId(self.next_id);
        self.next_id += 1;
        self.module.functions.insert(copy, written);
        self.pending.push((copy, callee, key.1.clone()));
        self.copies.insert(key, copy);
        copy
    }

    /// Goes through the code once. If no label learns anything too late, gives each operation that
    /// uses known arrays, with those.
    fn follow(
        &self,
        function: &Function,
        arguments: Known,
        at_labels: &mut Table<Label, Option<Known>>,
    ) -> Option<Vec<(usize, Known)>> {
        let mut passed = Table::filled(function.labels as usize, false);
        let (mut here, mut found, mut settled) = (Some(arguments), Vec::new(), true);
        for (at, step) in function.code.iter().enumerate() {
            if let Op::Label(label) = step.op {
                if let Some(known) = &here {
                    meet(&mut at_labels[label], known);
                }
                (here, passed[label]) = (at_labels[label].clone(), true);
            }
            let Some(known) = &mut here else { continue };
            let effect = self.module.effect(step.op);
            let is_used = |cell: Cell| match step.op {
                Op::Load(_) | Op::Store(_) => cell == Cell::Stack(0),
                Op::Call(_) => cell < Cell::Stack(effect.0),
                Op::Get(Place::Local(local), Type::Array) => cell == Cell::Local(local),
                _ => false,
            };
            let mut used = Known::from_iter(known.iter().copied().filter(|it| is_used(it.0)));
            used.sort();
            found.extend((!used.is_empty()).then_some((at, used)));
            *known = after(step.op, effect, known);
            if let Some(label) = step.op.target() {
                settled &= !(meet(&mut at_labels[label], known) && passed[label]);
            }
            here = here.filter(|_| step.op.goes_on());
        }
        settled.then_some(found)
    }
}

/// What is known after `op`, which takes and leaves so many cells.
fn after(op: Op, (takes, leaves): (usize, usize), before: &Known) -> Known {
    let mut known = Known::new();
    if let Op::Array(array) = op {
        known.push((Cell::Stack(0), array));
    }
    for &(cell, array) in before {
        let mut holds = |cell| known.push((cell, array));
        match (cell, op) {
            (Cell::Stack(depth), _) if depth >= takes => holds(Cell::Stack(depth - takes + leaves)),
            (Cell::Stack(depth), Op::Shuffle(shuffle)) => {
                let from_top = shuffle.pattern().1.iter().rev().enumerate();
                let copies = from_top.filter(|it| *it.1 == takes - 1 - depth);
                copies.for_each(|it| holds(Cell::Stack(it.0)));
            }
            (Cell::Stack(_), Op::Bind(local) | Op::Set(Place::Local(local))) => {
                holds(Cell::Local(local))
            }
            (Cell::Stack(_), _) => {}
            (Cell::Local(local), _) => {
                if op.reads() == Some(Place::Local(local)) {
                    holds(Cell::Stack(0));
                }
                if op.writes() != Some(Place::Local(local)) {
                    holds(cell);
                }
            }
        }
    }
    known.truncate(MOST_KNOWN);
    known
}
