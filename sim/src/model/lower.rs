//! From an instruction, at known depths of the stacks, to micro-operations.

use hamblin_isa::{
    Binary, Instruction, NEST_CELLS, Op, RETURN_CELLS, Row, Test, Trap, Var, Width, divide_steps,
};

use super::micro::{Kind, Micro, UNLINKED};
use super::state::{GLOBALS, IMMEDIATE, NEST, RETURNS};

/// A place between two instructions of a trace, with all that is known there in advance.
#[derive(Clone, Copy, Debug)]
pub struct Point {
    pub pc: u16,
    pub depth: u16,
    pub return_depth: u16,
    /// The greatest depth since the start of the trace.
    pub max_depth: u16,
    /// The cycles since the start of the trace, but for the steps of its divisions.
    pub cycles: u8,
    pub instructions: u8,
}

impl Point {
    /// The cell `n{position}` of the nest. `n0` is the free one above the top.
    fn nest(self, position: u16) -> u16 {
        (NEST + self.depth).wrapping_sub(position)
    }

    fn var(self, var: Var) -> u16 {
        match var {
            Var::Local(number) => RETURNS + self.return_depth - 1 - u16::from(number),
            Var::Global(number) => GLOBALS + u16::from(number),
        }
    }
}

/// The most cycles that `row` can take, if it does not wait for the console.
pub fn most_cycles(row: &Row) -> u64 {
    let divides = matches!(row.op, Op::Binary(op) | Op::Update(op) if is_division(op));
    u64::from(row.cycles)
        + if divides {
            divide_steps(i32::MIN, -1).into()
        } else {
            0
        }
}

#[inline(always)]
pub fn is_division(op: Binary) -> bool {
    matches!(op, Binary::Div | Binary::Mod)
}

/// The point after `instruction`, unless it traps at `at` whatever its operands are.
/// A jump and a call lead to their target, and a conditional branch to the next instruction.
pub fn check(instruction: &Instruction, at: Point, has_fpu: bool) -> Result<Point, Trap> {
    let row = instruction.row;
    if matches!(row.op, Op::Real(_)) && !has_fpu {
        return Err(Trap::IllegalInstruction);
    }
    let effect = row.effect();
    let below = at
        .depth
        .checked_sub(effect.takes.into())
        .ok_or(Trap::StackUnderflow)?;
    let depth = below + u16::from(effect.leaves);
    if usize::from(depth) > NEST_CELLS {
        return Err(Trap::StackOverflow);
    }
    let return_depth = return_depth_after(instruction, at.return_depth)?;
    let pc = match (row.op, instruction.target(at.pc)) {
        (Op::Fail, _) => return Err(Trap::Domain),
        (Op::Halt, _) => at.pc,
        (Op::Jump | Op::Call, Some(target)) => target,
        _ => at.pc.wrapping_add(row.length() as u16),
    };
    let (cycles, instructions) = (at.cycles + row.cycles, at.instructions + 1);
    Ok(Point {
        pc,
        depth,
        return_depth,
        max_depth: at.max_depth.max(depth),
        cycles,
        instructions,
    })
}

fn return_depth_after(instruction: &Instruction, depth: u16) -> Result<u16, Trap> {
    let op = instruction.row.op;
    let releases = matches!(op, Op::Release | Op::Return | Op::Restore);
    let needed = match (op, instruction.operands.var) {
        (_, Some(Var::Local(number))) => u16::from(number) + 1,
        (_, Some(Var::Global(_))) if releases => return Err(Trap::IllegalInstruction),
        (Op::Restore, _) => 1,
        (Op::Loop | Op::StepLoop, _) => 2,
        _ => 0,
    };
    let left = depth.checked_sub(needed).ok_or(Trap::ReturnUnderflow)?;
    let after = if releases {
        left
    } else {
        depth + u16::from(op.return_growth())
    };
    if usize::from(after) > RETURN_CELLS {
        Err(Trap::ReturnOverflow)
    } else {
        Ok(after)
    }
}

/// The cells of an instruction's operands `a` and `b`. One that has a single operand uses `b`.
pub fn sources(instruction: &Instruction, at: Point) -> [u16; 2] {
    let operands = instruction.operands;
    match (operands.var.map(|var| at.var(var)), operands.imm) {
        (Some(var), Some(_)) => [var, IMMEDIATE],
        (Some(var), None) if matches!(instruction.row.op, Op::Update(_)) => [var, at.nest(1)],
        (Some(var), None) => [at.nest(1), var],
        (None, Some(_)) => [at.nest(1), IMMEDIATE],
        (None, None) => [at.nest(2), at.nest(1)],
    }
}

/// Micro-operations, and where the machine stands if a run stops at each.
#[derive(Clone, Default)]
pub struct Trace {
    pub micros: Vec<Micro>,
    /// For an exit, the point that it leads to; for any other, the point before its instruction.
    pub points: Vec<Point>,
}

impl Trace {
    pub fn clear(&mut self) {
        self.micros.clear();
        self.points.clear();
    }

    /// Appends an instruction that [`check`] has passed. Only its first micro-operation can trap.
    pub fn append(&mut self, instruction: &Instruction, at: Point, next: Point) {
        let Instruction { row, operands } = *instruction;
        let imm = operands
            .array
            .map_or(operands.imm.unwrap_or(0).cast_unsigned(), u32::from);
        let [a, b] = sources(instruction, at);
        let [n0, n1, n2, n3] = [0, 1, 2, 3].map(|position| at.nest(position));
        let result = at.nest(row.effect().takes.into());
        let mut push = |kind, to, a, b| self.push(kind, [to, a, b], imm, at);
        match row.op {
            Op::Lit | Op::Get | Op::Dup => push(Kind::Copy, n0, b, b),
            Op::Over => push(Kind::Copy, n0, n2, n2),
            Op::Third => push(Kind::Copy, n0, n3, n3),
            Op::Nip => push(Kind::Copy, n2, n1, n1),
            Op::Set | Op::Keep => push(Kind::Copy, b, n1, n1),
            Op::Save => push(Kind::Copy, next.var(Var::Local(0)), n1, n1),
            Op::Restore => push(Kind::Copy, n0, at.var(Var::Local(0)), n0),
            Op::Dup2 => [(n0, n2), (n0 + 1, n1)]
                .into_iter()
                .for_each(|(to, a)| push(Kind::Copy, to, a, a)),
            Op::Tuck => {
                push(Kind::Copy, n0, n1, n1);
                push(Kind::Swap, 0, n2, n1);
            }
            Op::Swap => push(Kind::Swap, 0, n2, n1),
            Op::Rot => [n1, n2]
                .into_iter()
                .for_each(|b| push(Kind::Swap, 0, n3, b)),
            Op::Unrot => [n2, n1]
                .into_iter()
                .for_each(|b| push(Kind::Swap, 0, n3, b)),
            Op::Binary(op) => push(Kind::Binary(op), result, a, b),
            Op::Update(op) => push(Kind::Binary(op), a, a, b),
            Op::Flag(test) => push(Kind::Flag(test), result, a, b),
            Op::Real(op) => push(Kind::Real(op), result, result, n1),
            Op::Neg => push(Kind::Neg, n1, n1, n1),
            Op::Abs => push(Kind::Abs, n1, n1, n1),
            Op::Invert => push(Kind::Invert, n1, n1, n1),
            Op::Bits => push(Kind::Bits, n1, n1, n1),
            Op::MulWide => push(Kind::MulWide, 0, n2, n1),
            Op::MulWideUnsigned => push(Kind::MulWideUnsigned, 0, n2, n1),
            Op::Describe => push(Kind::Describe, 0, n1, n1),
            Op::Load(Width::Byte) => push(Kind::LoadByte, result, b, b),
            Op::Load(Width::Word) => push(Kind::LoadWord, result, b, b),
            Op::Store(Width::Byte) => push(Kind::StoreByte, 0, a, b),
            Op::Store(Width::Word) => push(Kind::StoreWord, 0, a, b),
            Op::Call
            | Op::Return
            | Op::Branch(_)
            | Op::Peek(_)
            | Op::Do
            | Op::Loop
            | Op::StepLoop => {
                self.append_control(instruction, at, next);
            }
            // These change only the point, or are the business of a single step.
            Op::Nop | Op::Drop | Op::Drop2 | Op::Release | Op::Jump => {}
            Op::Halt | Op::Fail | Op::In | Op::Out => {}
        }
    }

    fn append_control(&mut self, instruction: &Instruction, at: Point, next: Point) {
        let [a, b] = sources(instruction, at);
        let taken = Point {
            pc: instruction.target(at.pc).unwrap_or(0),
            ..next
        };
        let [index, count] = [1, 2].map(|position| RETURNS + next.return_depth - position);
        let imm = instruction.operands.imm.unwrap_or(0).cast_unsigned();
        match instruction.row.op {
            Op::Call => {
                let link = at.pc.wrapping_add(instruction.row.length() as u16);
                self.push(
                    Kind::Copy,
                    [next.var(Var::Local(0)), IMMEDIATE, IMMEDIATE],
                    link.into(),
                    at,
                );
            }
            Op::Branch(test) | Op::Peek(test) => self.exit(Kind::ExitIf(test), [a, b], imm, taken),
            Op::Do => {
                self.push(Kind::Binary(Binary::SubWrap), [count, a, b], 0, at);
                self.push(
                    Kind::Binary(Binary::AddWrap),
                    [count, count, IMMEDIATE],
                    u32::MAX,
                    at,
                );
                self.push(Kind::Copy, [index, b, b], 0, at);
                self.exit(Kind::ExitIf(Test::Le), [a, b], 0, taken);
            }
            Op::Loop => self.exit(Kind::Loop, [count, IMMEDIATE], 1, taken),
            Op::StepLoop => {
                self.push(Kind::RequirePositive, [0, b, b], 0, at);
                self.exit(Kind::Loop, [count, b], 0, taken);
            }
            _ => self.exit(Kind::Return, [b, b], 0, next),
        }
    }

    /// Ends the trace by going on to `point`.
    pub fn leave(&mut self, point: Point) {
        self.exit(Kind::Exit, [IMMEDIATE; 2], 0, point);
    }

    /// Ends the trace before an instruction that needs a single step.
    pub fn defer(&mut self, point: Point) {
        self.push(Kind::Defer, [IMMEDIATE; 3], 0, point);
    }

    fn exit(&mut self, kind: Kind, [a, b]: [u16; 2], imm: u32, point: Point) {
        self.push(
            kind,
            [Micro::pack_counts(point.cycles, point.instructions), a, b],
            imm,
            point,
        );
    }

    fn push(&mut self, kind: Kind, [to, a, b]: [u16; 3], imm: u32, point: Point) {
        self.micros.push(Micro {
            kind: kind.quickest(),
            to,
            a,
            b,
            imm,
            link: UNLINKED,
        });
        self.points.push(point);
    }
}
