//! What is known of an instruction before it runs, from the depths of the stacks alone: which cells
//! it uses, and whether a stack faults.

use hamblin_isa::{
    Instruction, NEST_CELLS, Op, RETURN_CELLS, Row, Trap, VARIABLES, Var, divide_steps,
};

use super::arithmetic::is_division;

/// The cell at the bottom of the nest.
pub const NEST: u16 = 0;
/// The cell at the bottom of the return stack.
pub const RETURNS: u16 = NEST + NEST_CELLS as u16;
/// The cell of `g0`.
pub const GLOBALS: u16 = RETURNS + RETURN_CELLS as u16;
/// A cell that is always zero, for an operand that is just a number.
pub const ZERO: u16 = GLOBALS + VARIABLES as u16;
/// A power of two, so that a mask does for a bounds check.
pub const CELLS: usize = (ZERO as usize + 1).next_power_of_two();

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
    pub fn nest(self, position: u16) -> u16 {
        (NEST + self.depth).wrapping_sub(position)
    }

    pub fn var(self, var: Var) -> u16 {
        match var {
            Var::Local(number) => RETURNS + self.return_depth - 1 - u16::from(number),
            Var::Global(number) => GLOBALS + u16::from(number),
        }
    }
}

/// The most cycles that `row` can take, if it does not wait for the console.
pub fn most_cycles(row: &Row) -> u64 {
    let divides = matches!(row.op, Op::Binary(op) | Op::Update(op) if is_division(op));
    u64::from(row.cycles_if_taken())
        + if divides {
            divide_steps(i32::MIN, -1).into()
        } else {
            0
        }
}

/// The point after `instruction`, unless it traps at `at` whatever its operands are.
/// A jump and a call lead to their target, and a conditional branch to the next instruction.
pub fn check(instruction: &Instruction, at: Point) -> Result<Point, Trap> {
    let row = instruction.row;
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
    let releases = matches!(op, Op::Release | Op::Return | Op::Resume | Op::Restore);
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
