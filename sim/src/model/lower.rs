//! From an instruction, at known depths of the stacks, to micro-operations.

use hamblin_isa::{
    Binary, Instruction, NEST_CELLS, Op, RETURN_CELLS, Row, Test, Trap, Var, divide_steps,
};

use super::handlers::{self, COPY, SWAP};
use super::micro::{Handler, Micro, UNLINKED};
use super::state::{GLOBALS, NEST, RETURNS, ZERO};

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
        (Some(var), Some(_)) => [var, ZERO],
        (Some(var), None) if matches!(instruction.row.op, Op::Update(_)) => [var, at.nest(1)],
        (Some(var), None) => [at.nest(1), var],
        (None, Some(_)) => [at.nest(1), ZERO],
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
        let imm = operands.imm.unwrap_or(0).cast_unsigned();
        let [a, b] = sources(instruction, at);
        let [n0, n1, n2, n3] = [0, 1, 2, 3].map(|position| at.nest(position));
        let result = at.nest(row.effect().takes.into());
        let mut push = |handler, to, a, b| self.push(handler, [to, a, b], imm, at);
        match row.op {
            Op::Lit | Op::Get | Op::Dup => push(COPY, n0, b, b),
            Op::Over => push(COPY, n0, n2, n2),
            Op::Third => push(COPY, n0, n3, n3),
            Op::Nip => push(COPY, n2, n1, n1),
            Op::Set | Op::Keep => push(COPY, b, n1, n1),
            Op::Save => push(COPY, next.var(Var::Local(0)), n1, n1),
            Op::Restore => push(COPY, n0, ZERO, at.var(Var::Local(0))),
            Op::Dup2 => [(n0, n2), (n0 + 1, n1)]
                .into_iter()
                .for_each(|(to, a)| push(COPY, to, a, a)),
            Op::Tuck => {
                push(COPY, n0, n1, n1);
                push(SWAP, 0, n2, n1);
            }
            Op::Swap => push(SWAP, 0, n2, n1),
            Op::Rot => [n1, n2].into_iter().for_each(|b| push(SWAP, 0, n3, b)),
            Op::Unrot => [n2, n1].into_iter().for_each(|b| push(SWAP, 0, n3, b)),
            Op::Binary(op) => push(handlers::binary(op), result, a, b),
            Op::Update(op) => push(handlers::binary(op), a, a, b),
            Op::Flag(test) => push(handlers::flag(test), result, a, b),
            Op::Real(op) => push(handlers::real(op), result, result, n1),
            Op::Neg => push(handlers::NEG, n1, n1, n1),
            Op::Abs => push(handlers::ABS, n1, n1, n1),
            Op::Invert => push(handlers::INVERT, n1, n1, n1),
            Op::Bits => push(handlers::BITS, n1, n1, n1),
            Op::MulWide => push(handlers::MUL_WIDE, 0, n2, n1),
            Op::MulWideUnsigned => push(handlers::MUL_WIDE_UNSIGNED, 0, n2, n1),
            Op::Describe => push(handlers::DESCRIBE, 0, n1, n1),
            Op::Load(width) => push(handlers::load(width), result, b, b),
            Op::Store(width) => push(handlers::store(width), 0, a, b),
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
        if let (Some(array), Some(micro)) = (operands.array, self.micros.last_mut()) {
            micro.link = array.into();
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
                self.push(COPY, [next.var(Var::Local(0)), ZERO, ZERO], link.into(), at);
            }
            Op::Branch(test) | Op::Peek(test) => {
                self.exit(handlers::exit_if(test), [a, b], imm, taken)
            }
            Op::Do => {
                self.push(handlers::binary(Binary::SubWrap), [count, a, b], 0, at);
                self.push(
                    handlers::binary(Binary::AddWrap),
                    [count, count, ZERO],
                    u32::MAX,
                    at,
                );
                self.push(COPY, [index, b, b], 0, at);
                self.exit(handlers::exit_if(Test::Le), [a, b], 0, taken);
            }
            Op::Loop => self.exit(handlers::LOOP, [count, ZERO], 1, taken),
            Op::StepLoop => {
                self.push(handlers::CHECK_STEP, [0, b, b], 0, at);
                self.exit(handlers::LOOP, [count, b], 0, taken);
            }
            _ => self.exit(handlers::RETURN, [b, b], next.pc.into(), next),
        }
    }

    /// Ends the trace by going on to `point`.
    pub fn leave(&mut self, point: Point) {
        self.exit(handlers::EXIT, [0; 2], 0, point);
    }

    /// Ends the trace before an instruction that needs a single step.
    pub fn defer(&mut self, point: Point) {
        self.push(handlers::DEFER, [0; 3], 0, point);
    }

    fn exit(&mut self, handler: Handler, [a, b]: [u16; 2], imm: u32, to: Point) {
        self.push(handler, [0, a, b], imm, to);
    }

    fn push(&mut self, handler: Handler, [to, a, b]: [u16; 3], imm: u32, point: Point) {
        let Point {
            cycles,
            instructions,
            ..
        } = point;
        self.micros.push(Micro {
            handler,
            to,
            a,
            b,
            imm,
            link: UNLINKED,
            cycles,
            instructions,
        });
        self.points.push(point);
    }
}
