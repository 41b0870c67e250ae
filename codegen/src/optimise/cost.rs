//! Guesses the cycles of some code, from the instruction table and the usual fusions.

use hamblin_isa::{self as isa, Width};

use crate::ir::{self, Instruction, Op, Step};

/// The cycles of `code`, if it runs once, and what it may jump over half as often.
pub(super) fn cycles(code: &[Instruction]) -> usize {
    let ops = Vec::from_iter(code.iter().map(|step| step.op));
    let (mut halves, mut skipped) = (0, 0);
    for (at, &op) in ops.iter().enumerate() {
        if !is_fused(&ops[..at], &ops[at..]) {
            halves += alone(op) * if at < skipped { 1 } else { 2 };
        }
        let landing = |label| ops[at..].iter().position(|&it| it == Op::Label(label));
        if let Op::Branch { to, .. } | Op::Jump(to) = op {
            skipped = skipped.max(at + landing(to).unwrap_or(0));
        }
    }
    halves / 2
}

/// Whether the first of `rest` is a part of another operation's instruction.
fn is_fused(before: &[Op], rest: &[Op]) -> bool {
    use Op::*;
    match (before, rest) {
        (_, [Get(..) | Push(_), Binary(_) | Flag(_), ..]) => true,
        (
            _,
            [
                Get(..),
                Fetch(_) | Put(_) | Load(_) | Store(_) | Read(..) | Write(..),
                ..,
            ],
        ) => true,
        (_, [Get(..), Push(_), Binary(_) | Flag(_), ..]) => true,
        (_, [Flag(_), Branch { .. }, ..]) => true,
        (_, [Shuffle(ir::Shuffle::Dup), Set(_), ..]) => true,
        (_, [Set(written), Get(read, _), ..]) if read == written => true,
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
        Op::Fetch(_) | Op::PollElement(_) | Op::Load(_) | Op::Read(..) => {
            of(isa::Op::Load(Width::Word))
        }
        Op::Put(_) | Op::Store(_) | Op::Write(..) => of(isa::Op::Store(Width::Word)),
        Op::In | Op::InDevice => of(isa::Op::In),
        Op::Out | Op::OutDevice => of(isa::Op::Out),
        Op::Call(_) => of(isa::Op::Call) + of(isa::Op::Return),
        Op::Jump(_) => of(isa::Op::Jump),
        // That of a branch that is taken.
        Op::Branch { .. } => of(isa::Op::Jump),
        Op::Do { .. } => of(isa::Op::Do),
        Op::Loop { step, .. } => of(isa::Op::Loop) + usize::from(matches!(step, Step::Down(_))),
        _ => 1,
    }
}
