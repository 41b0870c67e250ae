//! Where code computes a cell and a changed copy of it, and then keeps one, makes the change only if
//! it is wanted. That is how an `if` comes from a compiler that avoids branches.

use std::mem;

use super::block::{DROP, SWAP, Traps, is_atom, last_tree};
use super::optimiser::Optimiser;
use crate::ir::{Function, Instruction, Op};

impl Optimiser<'_> {
    /// Tells whether it changed anything.
    pub(super) fn change_only_if_chosen(&self, function: &mut Function) -> bool {
        let old = mem::take(&mut function.code);
        let (code, mut rest) = (&mut function.code, &old[..]);
        while let [step, later @ ..] = rest {
            rest = later;
            if let (Op::Branch { when, to }, [swap, label, drop, after @ ..]) = (step.op, later)
                && [swap.op, label.op, drop.op] == [SWAP, Op::Label(to), DROP]
                && let Some((change, is_first)) = self.take_change(code)
            {
                let when = when != is_first;
                let op = Op::Branch { when, to };
                code.push(Instruction { op, ..*step });
                code.extend(change.into_iter().chain([*label]));
                rest = after;
            } else {
                code.push(*step);
            }
        }
        code.len() != old.len()
    }

    /// If the two cells below the top are an atom and a change to the same atom, leaves only the atom.
    /// Gives the change, and whether it came first.
    fn take_change(&self, code: &mut Vec<Instruction>) -> Option<(Vec<Instruction>, bool)> {
        let (last, 0) = self.source_of(code, 1)? else {
            return None;
        };
        let second = last_tree(&code[..=last])?;
        let first = last_tree(&code[..second.start])?;
        let atom = code[first.start].op;
        let is_first = second.start == last;
        let change = match is_first {
            true => first.start + 1..second.start,
            false if first.start + 1 == second.start => second.start + 1..last + 1,
            false => return None,
        };
        let mut reads = code[change.clone()].iter().filter_map(|it| it.op.reads());
        let can_wait = first.traps.and(second.traps) == Traps::NONE
            && !reads.any(|place| code[last..].iter().any(|it| self.disturbs(it.op, place)));
        if !can_wait || !is_atom(atom) || code[second.start].op != atom {
            return None;
        }
        let change = code[change].to_vec();
        code.drain(first.start + 1..=last);
        Some((change, is_first))
    }
}
