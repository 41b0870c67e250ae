//! Guesses the cycles of some code, from the instruction table and the usual fusions.

use hamblin_isa::{self as isa, Test, Width};

use crate::ir::{Instruction, Op, Step};

/// The cycles of `code`, if each operation runs once.
pub(super) fn cycles(code: &[Instruction]) -> usize {
    let ops = Vec::from_iter(code.iter().map(|step| step.op));
    let paid = (0..ops.len()).filter(|&at| !is_fused(&ops[..at], &ops[at..]));
    paid.map(|at| alone(ops[at])).sum()
}

/// Whether the first of `rest` is a part of another operation's instruction.
fn is_fused(before: &[Op], rest: &[Op]) -> bool {
    use Op::*;
    match (before, rest) {
        (_, [Get(..) | Push(_), Binary(_) | Flag(_), ..]) => true,
        (_, [Get(..), Fetch(_) | Put(_) | Load(_) | Store(_), ..]) => true,
        (_, [Get(..), Push(_), Binary(_) | Flag(_), ..]) => true,
        (_, [Flag(_), Branch { .. }, ..]) => true,
        ([.., Get(read, _), Get(..) | Push(_), Binary(_)], [Set(written), ..]) => read == written,
        _ => false,
    }
}

fn alone(op: Op) -> usize {
    let of = |op: isa::Op| op.rows().first().map_or(1, |row| row.cycles.into());
    match op {
        Op::Label(_) => 0,
        Op::Shuffle(shuffle) => of(shuffle.instruction()),
        Op::Binary(op) => of(isa::Op::Binary(op)),
        Op::Real(op) => of(isa::Op::Real(op)),
        Op::WideMultiply { .. } => of(isa::Op::MulWide),
        Op::Fetch(_) | Op::PollElement(_) | Op::Load(_) => of(isa::Op::Load(Width::Word)),
        Op::Put(_) | Op::Store(_) => of(isa::Op::Store(Width::Word)),
        Op::In | Op::InDevice => of(isa::Op::In),
        Op::Out | Op::OutDevice => of(isa::Op::Out),
        Op::Call(_) => of(isa::Op::Call) + of(isa::Op::Return),
        Op::Jump(_) => of(isa::Op::Jump),
        Op::Branch { .. } => of(isa::Op::Branch(Test::Eq)),
        Op::Do { .. } => of(isa::Op::Do),
        Op::Loop { step, .. } => of(isa::Op::Loop) + usize::from(matches!(step, Step::Down(_))),
        _ => 1,
    }
}
