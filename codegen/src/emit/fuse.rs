//! Finds one instruction that does several operations, if the instruction set has it.

use hamblin_asm::Statement;
use hamblin_isa::{self as isa, Binary, Operands, Test, Var};

use crate::constant::Constant;
use crate::ir::{Instruction, Label, Op, Shuffle};

/// The most operations in one instruction.
pub(super) const LONGEST: usize = 4;

/// An operation, as far as it can be a part of an instruction.
#[derive(Clone, Copy, Debug)]
pub(super) enum Part {
    Number(i32),
    Get(Var),
    Set(Var),
    Update(Binary, Var),
    /// A load or a store, with its descriptor.
    Access(isa::Op, u8),
    Other(Op),
}

/// An instruction for the first few of some parts.
#[derive(Clone, Copy, Debug)]
pub(super) struct Fused {
    op: isa::Op,
    operands: Operands,
    pub target: Option<Label>,
    /// How many parts it does.
    pub length: usize,
    /// The part that does the work, and so may trap.
    pub main: usize,
}

impl Fused {
    /// The statement, but for its target.
    pub fn statement(&self) -> Statement {
        Statement {
            var: self.operands.var,
            imm: self.operands.imm.map(Into::into),
            array: self.operands.array,
            ..Statement::new(self.op)
        }
    }

    fn exists(&self) -> bool {
        let offset = self.target.map(|_| 0);
        let operands = Operands {
            offset,
            ..self.operands
        };
        isa::Instruction::shortest(self.op, operands).is_some()
    }

    /// The same work in other terms: `x - 1` as `x + -1`, `x <= 1` as `x < 2`, and so on.
    fn restated(self) -> Option<Self> {
        let number = self.operands.imm?;
        let (op, number) = match self.op {
            isa::Op::Binary(Binary::Sub) => (isa::Op::Binary(Binary::Add), number.checked_neg()?),
            isa::Op::Flag(Test::Le) => (isa::Op::Flag(Test::Lt), number.checked_add(1)?),
            isa::Op::Flag(Test::Ge) => (isa::Op::Flag(Test::Gt), number.checked_sub(1)?),
            _ => return None,
        };
        let operands = Operands {
            imm: Some(number),
            ..self.operands
        };
        Some(Self {
            op,
            operands,
            ..self
        })
    }
}

/// The instruction that does the most of `parts`, from their start.
pub(super) fn longest(parts: &[Part], may_branch_unsigned: bool) -> Option<Fused> {
    let is_unsigned = |part: &Part| matches!(part, Part::Other(Op::Flag(Test::Below)));
    let end = parts
        .iter()
        .position(is_unsigned)
        .filter(|_| !may_branch_unsigned);
    let parts = end.map_or(parts, |last| &parts[..=last]);
    const DUP: Op = Op::Shuffle(Shuffle::Dup);
    let attempts = match *parts {
        [Part::Get(var), Part::Number(number), ..] => [
            with_operands(parts, Some(var), Some(number)),
            with_operands(parts, Some(var), None),
        ],
        [Part::Get(var), ..] => [with_operands(parts, Some(var), None), None],
        [Part::Number(number), ..] => [with_operands(parts, None, Some(number)), None],
        [Part::Set(var), Part::Get(again), ..] if var == again => [Some(keep(var, 0)), None],
        [Part::Other(DUP), Part::Set(var), ..] => [Some(keep(var, 1)), None],
        [Part::Other(DUP), ref rest @ ..] => [peek(rest), None],
        _ => [with_operands(parts, None, None), None],
    };
    let spellings = attempts
        .into_iter()
        .flatten()
        .flat_map(|fused| [Some(fused), fused.restated()]);
    spellings.flatten().find(Fused::exists)
}

/// Whether the last of two or more steps always traps, with a number that an earlier word gave it.
///
/// Fusing it would save nothing, and would take its operands off the stack that the trap shows.
pub(super) fn must_trap(code: &[Instruction]) -> bool {
    let (earlier, [operand, last]) = code.split_last_chunk().expect("it has two steps");
    let (Op::Push(right), Op::Binary(op)) = (operand.op, last.op) else {
        return false;
    };
    let traps = match earlier.last().map(|step| step.op) {
        Some(Op::Push(left)) => matches!(last.op.compute(&mut vec![left, right]), Some(Err(_))),
        _ => matches!(op, Binary::Div | Binary::Mod) && right == Constant::Int(0),
    };
    traps && operand.origin != last.origin
}

fn keep(var: Var, main: usize) -> Fused {
    let operands = Operands {
        var: Some(var),
        ..Operands::default()
    };
    Fused {
        op: isa::Op::Keep,
        operands,
        target: None,
        length: 2,
        main,
    }
}

/// A branch on `parts` that leaves the cell that was duplicated before them.
fn peek(parts: &[Part]) -> Option<Fused> {
    let number = match parts.first()? {
        Part::Number(number) => Some(*number),
        _ => None,
    };
    let branch = with_operands(parts, None, number)?;
    let isa::Op::Branch(test) = branch.op else {
        return None;
    };
    Some(Fused {
        op: isa::Op::Peek(test),
        length: branch.length + 1,
        main: branch.main + 1,
        ..branch
    })
}

/// The test that a branch on the result of `op` makes of its operands.
fn test_of(op: Op) -> Option<Test> {
    match op {
        Op::Flag(test) => Some(test),
        Op::Binary(Binary::And) => Some(Test::Any),
        _ => None,
    }
}

/// The operation that follows the first of `parts`, which give `var` and `imm`.
fn with_operands(parts: &[Part], var: Option<Var>, imm: Option<i32>) -> Option<Fused> {
    let main = usize::from(var.is_some()) + usize::from(imm.is_some());
    let operands = Operands {
        var,
        imm,
        ..Operands::default()
    };
    let one = |op, operands| Fused {
        op,
        operands,
        target: None,
        length: main + 1,
        main,
    };
    let branch = |test: Test, when, to, operands, length| Fused {
        target: Some(to),
        length: main + length,
        ..one(
            isa::Op::Branch(if when { test } else { test.opposite() }),
            operands,
        )
    };
    if let [Part::Other(first), Part::Other(Op::Branch { when, to }), ..] = parts[main..]
        && let Some(test) = test_of(first)
        && let fused = branch(test, when, to, operands, 2)
        && fused.exists()
    {
        return Some(fused);
    }
    Some(match *parts.get(main)? {
        Part::Other(Op::Branch { when, to }) if imm.is_none() => branch(
            Test::Ne,
            when,
            to,
            Operands {
                imm: Some(0),
                ..operands
            },
            1,
        ),
        Part::Other(Op::Binary(op)) => one(isa::Op::Binary(op), operands),
        Part::Other(Op::Flag(test)) => one(isa::Op::Flag(test), operands),
        Part::Other(Op::In) => one(isa::Op::In, operands),
        Part::Other(Op::Out) => one(isa::Op::Out, operands),
        Part::Other(Op::InDevice) => one(isa::Op::InDevice, operands),
        Part::Other(Op::OutDevice) => one(isa::Op::OutDevice, operands),
        Part::Access(op, array) => one(
            op,
            Operands {
                array: Some(array),
                ..operands
            },
        ),
        Part::Update(op, place) if var.is_none() => one(
            isa::Op::Update(op),
            Operands {
                var: Some(place),
                ..operands
            },
        ),
        _ => return None,
    })
}
