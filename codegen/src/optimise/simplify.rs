//! Rewrites straight-line code as it is copied: folds constants, removes shuffles, and moves
//! each number and variable down to the operation that takes it, with which it can then be fused.

use std::mem;

use hamblin_asm::Type;
use hamblin_isa::{Binary, Test};

use super::algebra;
use super::block::{DROP, DUP, OVER, SWAP, Traps, is_atom, last_tree, mirrored};
use super::optimiser::Optimiser;
use crate::constant::Constant;
use crate::evaluate::evaluate;
use crate::fuel::Fuel;
use crate::ir::{Function, FunctionId, Instruction, Label, Op, Origin, Place, Shuffle};

/// Operations that one call may take to be folded.
const STEPS_PER_CALL: usize = 20_000;

impl Optimiser<'_> {
    /// Tells whether it changed anything.
    pub(super) fn simplify(&mut self, function: &mut Function) -> bool {
        let mut pending = mem::take(&mut function.code);
        pending.reverse();
        let mut rewriter = Rewriter {
            done: Vec::with_capacity(pending.len()),
            origin: pending[0].origin,
            pending,
            optimiser: self,
            function,
        };
        let mut changed = false;
        while let Some(next) = rewriter.pending.pop() {
            rewriter.origin = next.origin;
            match rewriter.rewrite(next.op) {
                Some(()) => changed = true,
                None => rewriter.done.push(next),
            }
        }
        function.code = rewriter.done;
        changed
    }
}

/// Each rule looks at one operation and the end of `done`. If it applies, it takes that
/// operation's place, and what it puts on `pending` is looked at again.
struct Rewriter<'a, 'b> {
    optimiser: &'a mut Optimiser<'b>,
    function: &'a mut Function,
    done: Vec<Instruction>,
    /// The rest of the code, last first.
    pending: Vec<Instruction>,
    /// That of the operation that is being looked at.
    origin: Origin,
}

impl Rewriter<'_, '_> {
    fn rewrite(&mut self, op: Op) -> Option<()> {
        (self.gather(op))
            .or_else(|| self.fold(op))
            .or_else(|| self.order_operands(op))
            .or_else(|| match op {
                Op::Shuffle(shuffle) => self.shuffle(shuffle),
                Op::Branch { when, to } => self.short_circuit(when, to),
                Op::Binary(Binary::ShiftRight) => self.length(),
                Op::Set(place @ (Place::Local(_) | Place::Temporary(_))) => {
                    self.store_at_once(place)
                }
                _ => None,
            })
            .or_else(|| {
                let (count, ops) = algebra::rewrite(|back| self.last(back), op)?;
                self.replace(count, ops)
            })
    }

    /// The operation that is `back` before the last one.
    fn last(&self, back: usize) -> Option<Op> {
        self.done.iter().nth_back(back).map(|step| step.op)
    }

    /// Puts `ops` in the place of the last `count` operations and the present one.
    fn replace(
        &mut self,
        count: usize,
        ops: impl IntoIterator<Item = Op, IntoIter: DoubleEndedIterator>,
    ) -> Option<()> {
        self.done.truncate(self.done.len() - count);
        let origin = self.origin;
        self.pending
            .extend(ops.into_iter().rev().map(|op| Instruction { op, origin }));
        Some(())
    }

    fn atom_at(&self, depth: usize) -> Option<usize> {
        self.optimiser.atom_at(&self.done, depth)
    }

    /// Pushes the cell at `depth` last instead, if an atom gives it, and then does `then`.
    fn sink(&mut self, depth: usize, then: Option<Op>) -> Option<()> {
        let at = self.atom_at(depth)?;
        self.done[at..].rotate_left(1);
        self.replace(0, then)
    }

    /// Moves the atoms that give the top operands of `op` down to it.
    fn gather(&mut self, op: Op) -> Option<()> {
        for depth in 0..self.optimiser.module.effect(op).0.min(4) {
            let (at, end) = (self.atom_at(depth)?, self.done.len() - depth);
            if at + 1 < end {
                self.done[at..end].rotate_left(1);
                return self.replace(0, [op]);
            }
        }
        None
    }

    /// Does `op` now if its operands are numbers, unless it traps.
    fn fold(&mut self, op: Op) -> Option<()> {
        let takes = self.optimiser.module.effect(op).0;
        if takes == 0 && !matches!(op, Op::Call(_)) {
            return None;
        }
        let operands = &self.done[self.done.len().checked_sub(takes)?..];
        let number = |step: &Instruction| match step.op {
            Op::Push(value) => Some(value),
            _ => None,
        };
        let mut stack = operands.iter().map(number).collect::<Option<Vec<_>>>()?;
        match op {
            Op::Call(callee) => stack = self.call(callee, stack)?,
            _ => op.compute(&mut stack)?.ok()?,
        }
        self.replace(takes, stack.into_iter().map(Op::Push))
    }

    /// Folds a shift that leaves only the length of a descriptor.
    fn length(&mut self) -> Option<()> {
        let (Op::Array(array), Op::Push(Constant::Int(places @ 16..32))) =
            (self.last(1)?, self.last(0)?)
        else {
            return None;
        };
        let bytes = u16::try_from(self.optimiser.module.variables[array].bytes()).ok()?;
        self.replace(
            2,
            [Op::Push(Constant::Int((bytes >> (places - 16)).into()))],
        )
    }

    fn call(&mut self, callee: FunctionId, arguments: Vec<Constant>) -> Option<Vec<Constant>> {
        let Optimiser {
            module, folding, ..
        } = self.optimiser;
        let scope = module.functions[&callee].scope;
        // The library's variables are only scratch space between its own words.
        let is_built_in = module.is_library(scope) && !module.is_library(self.origin.scope);
        let is_built_in = is_built_in && !module.library_has_effects;
        if folding.0 == 0 || !(is_built_in || module.routine_of(scope).pure) {
            return None;
        }
        // Only the assembler knows where an array is.
        if module.functions[&callee].results.contains(&Type::Array) {
            return None;
        }
        let allowed = STEPS_PER_CALL.min(folding.0);
        let mut fuel = Fuel(allowed);
        let results = evaluate(module, callee, arguments, &mut fuel);
        folding.burn(allowed - fuel.0);
        results.ok()
    }

    fn shuffle(&mut self, shuffle: Shuffle) -> Option<()> {
        let is_atom = |depth| self.atom_at(depth).is_some();
        match shuffle {
            Shuffle::Dup => self.copy(0),
            Shuffle::Over => self.copy(1),
            Shuffle::Third => self.copy(2),
            Shuffle::Drop => self.drop(),
            Shuffle::Swap => self.sink(1, None).or_else(|| self.exchange_trees(None)),
            Shuffle::Rot => self.sink(2, None),
            Shuffle::Nip => self.sink(1, Some(DROP)),
            Shuffle::RotBack if is_atom(1) && is_atom(2) => {
                self.replace(0, [Op::Shuffle(Shuffle::Rot); 2])
            }
            Shuffle::Tuck if is_atom(1) => self.replace(0, [SWAP, OVER]),
            Shuffle::TwoDup if is_atom(0) || is_atom(1) => self.replace(0, [OVER, OVER]),
            Shuffle::TwoDrop if self.dropped_operands().is_some() => self.replace(0, [DROP, DROP]),
            _ => None,
        }
    }

    /// Stores a cell as soon as it is duplicated, which is one instruction, and not when its turn comes.
    fn store_at_once(&mut self, place: Place) -> Option<()> {
        let (at, above) = self.optimiser.source_of(&self.done, 0)?;
        let uses = |step: &Instruction| {
            step.op.reads() == Some(place) || self.optimiser.disturbs(step.op, place)
        };
        // The other copy may have been stored at once itself.
        let is_stored = matches!(self.done.get(at + 1)?.op, Op::Set(_));
        if (self.done[at].op, above) != (DUP, 1) || is_stored || self.done[at..].iter().any(uses) {
            return None;
        }
        let (op, origin) = (Op::Set(place), self.origin);
        self.done.insert(at + 1, Instruction { op, origin });
        Some(())
    }

    /// Repeats the atom that gave the cell at `depth`.
    fn copy(&mut self, depth: usize) -> Option<()> {
        self.replace(0, [self.done[self.atom_at(depth)?].op])
    }

    /// Drops the last operation's operands instead of its result.
    fn drop(&mut self) -> Option<()> {
        self.replace(1, vec![DROP; self.dropped_operands()?])
    }

    /// How many operands the last operation has, if nothing but its one result would be missed.
    fn dropped_operands(&self) -> Option<usize> {
        let last = self
            .last(0)
            .filter(|&op| Traps::of(op) == Some(Traps::NONE))?;
        let (takes, leaves) = last.effect()?;
        (leaves == 1 && !matches!(last, Op::Shuffle(_))).then_some(takes)
    }

    /// For an operation whose operands can change places, puts the simpler one second.
    fn order_operands(&mut self, op: Op) -> Option<()> {
        let mirrored = Some(mirrored(op)?);
        match (self.last(1), self.last(0)?) {
            (_, SWAP) => self.replace(1, mirrored),
            (Some(Op::Push(_)), Op::Get(..)) => self.sink(1, mirrored),
            (_, right) if is_atom(right) => None,
            _ => self
                .sink(1, mirrored)
                .or_else(|| self.exchange_trees(mirrored)),
        }
    }

    /// Computes the top two cells in the other order, and then does `then`. It must save a cell,
    /// or need no more if it saves a `swap` instead.
    fn exchange_trees(&mut self, then: Option<Op>) -> Option<()> {
        let right = last_tree(&self.done)?;
        let left = last_tree(&self.done[..right.start])?;
        let pays = right.cells >= left.cells + usize::from(then.is_some());
        if !pays || !left.traps.commute(right.traps) {
            return None;
        }
        self.done[left.start..].rotate_left(right.start - left.start);
        self.replace(0, then)
    }

    /// Turns a branch on `x and flag` or `x or flag` into a branch on each.
    fn short_circuit(&mut self, when: bool, to: Label) -> Option<()> {
        let decisive = match (self.last(1)?, self.last(0)?) {
            (Op::Flag(test), Op::Binary(Binary::And)) if test != Test::Below => false,
            (Op::Flag(test), Op::Binary(Binary::Or)) if test != Test::Below => true,
            _ => return None,
        };
        let end = self.done.len() - 1;
        let second = last_tree(&self.done[..end]).filter(|tree| tree.traps == Traps::NONE)?;
        let past = self.function.new_label();
        self.replace(1, [Op::Branch { when, to }, Op::Label(past)]);
        self.pending.extend(self.done.drain(second.start..).rev());
        let to = if decisive == when { to } else { past };
        self.replace(0, [Op::Branch { when: decisive, to }])
    }
}
