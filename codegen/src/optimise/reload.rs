//! Keeps an element on the stack where a loop compares it and, unless that ends the loop, loads it again.

use std::mem;

use super::block::{DROP, DUP, last_tree};
use super::hoist::innermost_loops;
use super::optimiser::Optimiser;
use crate::constant::Constant;
use crate::ir::VALUE_GLOBALS;
use crate::ir::{Function, Instruction, Label, Op, Place};

impl Optimiser<'_> {
    /// Tells whether it changed anything.
    pub(super) fn keep_compared_elements(&self, function: &mut Function) -> bool {
        let loops = innermost_loops(function);
        let old = mem::take(&mut function.code);
        let mut copied = 0;
        for turn in loops {
            function.code.extend(&old[copied..turn.start]);
            let (body, mut stubs, mut at) = (&old[turn.clone()], Vec::new(), 0);
            while let Some(&step) = body.get(at) {
                function.code.push(step);
                at += 1;
                let Some((length, when, exit)) = self.reloaded(body, at) else {
                    continue;
                };
                let (to, origin) = (function.new_label(), body[at + 2].origin);
                function.code.push(Instruction { op: DUP, ..step });
                function.code.extend(&body[at..at + 2]);
                function.code.push(Instruction {
                    op: Op::Branch { when, to },
                    origin,
                });
                stubs.extend(
                    [Op::Label(to), DROP, Op::Jump(exit)].map(|op| Instruction { op, origin }),
                );
                at += 3 + length;
            }
            if let Some(&stub) = stubs.first() {
                let past = function.new_label();
                stubs.insert(
                    0,
                    Instruction {
                        op: Op::Jump(past),
                        ..stub
                    },
                );
                stubs.push(Instruction {
                    op: Op::Label(past),
                    ..stub
                });
            }
            function.code.extend(stubs);
            copied = turn.end;
        }
        function.code.extend(&old[copied..]);
        function.code != old
    }

    /// If a load ends at `end` in a loop's `body`, and is followed by a branch out on a comparison
    /// and by the same load: the load's length, and the branch.
    fn reloaded(&self, body: &[Instruction], end: usize) -> Option<(usize, bool, Label)> {
        let ([load, atom, flag, branch], rest) = body[end - 1..].split_first_chunk()?;
        let (Op::Fetch(_), Op::Flag(_), Op::Branch { when, to }) = (load.op, flag.op, branch.op)
        else {
            return None;
        };
        // The copy takes the cell that the other operand would have had, so the branch must name that.
        let is_named = match atom.op {
            Op::Push(Constant::Int(number)) => i16::try_from(number).is_ok(),
            Op::Get(Place::Value(_), _) => self.module.variables.len() <= VALUE_GLOBALS,
            op => matches!(op, Op::Get(..)),
        };
        let has_branch = flag.op != Op::Flag(hamblin_isa::Test::Below);
        let tree = &body[last_tree(&body[..end])?.start..end];
        let again = rest.get(..tree.len())?;
        let is_same = tree
            .iter()
            .zip(again)
            .all(|(one, other)| one.op == other.op);
        let leaves = body.iter().all(|step| step.op != Op::Label(to));
        (is_named && has_branch && is_same && leaves).then_some((tree.len(), when, to))
    }
}
