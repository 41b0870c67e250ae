//! The inner loop, which runs micro-operations.

use hamblin_isa::{Binary, Test, Trap, Width, divide_steps};

use super::arithmetic::{binary, flag, holds, real};
use super::cache::Flags;
use super::lower::{Trace, is_division};
use super::micro::{Kind, Micro, UNLINKED};
use super::state::{IMMEDIATE, State};

/// Why a run of traces has ended.
#[derive(Clone, Copy, Debug)]
pub enum Stop {
    /// By the exit with this index, which has no link for where it leads or is past the horizon.
    Left(usize),
    /// Before an instruction that needs a single step.
    Deferred,
    /// Before an instruction that traps.
    Trapped(Trap),
}

impl From<Trap> for Stop {
    fn from(trap: Trap) -> Self {
        Self::Trapped(trap)
    }
}

/// Runs `code` from the trace at `start`, and follows links while the cycle count is at most
/// `horizon`. A store to a `guarded` byte is deferred.
pub fn execute(
    state: &mut State,
    code: &Trace,
    start: usize,
    guarded: &Flags,
    horizon: u64,
) -> Stop {
    let micros = &code.micros[..];
    let mut index = start;
    let stop = loop {
        let micro = &micros[index];
        match perform(state, micro, guarded) {
            Ok(Flow::Next) => index += 1,
            Ok(Flow::Exit) => {
                let [cycles, instructions] = micro.counts().map(u64::from);
                if micro.link == UNLINKED || state.cycles + cycles > horizon {
                    break Stop::Left(index);
                }
                // The greatest depth on the way was noted when the exit was first taken.
                state.cycles += cycles;
                state.instructions += instructions;
                index = micro.link as usize;
            }
            Ok(Flow::Elsewhere) => break Stop::Left(index),
            Err(stop) => break stop,
        }
    };
    state.advance(code.points[index]);
    if micros[index].kind == Kind::Return {
        state.pc = state.cell(micros[index].a) as u16;
    }
    stop
}

/// What follows a micro-operation.
enum Flow {
    Next,
    Exit,
    /// A return to another address than its link is for.
    Elsewhere,
}

#[inline(always)]
fn perform(state: &mut State, micro: &Micro, guarded: &Flags) -> Result<Flow, Stop> {
    state.set_cell(IMMEDIATE, micro.imm);
    let (a, b) = (state.cell(micro.a), state.cell(micro.b));
    let exit_if = |taken| Ok(if taken { Flow::Exit } else { Flow::Next });
    let result = match micro.kind {
        Kind::Copy => a,
        Kind::Add => binary(Binary::Add, a, b)?,
        Kind::Sub => binary(Binary::Sub, a, b)?,
        Kind::AddWrap => binary(Binary::AddWrap, a, b)?,
        Kind::And => binary(Binary::And, a, b)?,
        Kind::Xor => binary(Binary::Xor, a, b)?,
        Kind::ShiftRight => binary(Binary::ShiftRight, a, b)?,
        Kind::Mul => binary(Binary::Mul, a, b)?,
        Kind::MulWrap => binary(Binary::MulWrap, a, b)?,
        Kind::Binary(op) => {
            let result = binary(op, a, b)?;
            if is_division(op) {
                state.cycles += u64::from(divide_steps(a.cast_signed(), b.cast_signed()));
            }
            result
        }
        Kind::Less => flag(holds(Test::Lt, a, b)),
        Kind::Greater => flag(holds(Test::Gt, a, b)),
        Kind::Equal => flag(holds(Test::Eq, a, b)),
        Kind::Flag(test) => flag(holds(test, a, b)),
        Kind::Real(op) => real(op, a, b)?,
        Kind::Neg => binary(Binary::Sub, 0, a)?,
        Kind::Abs => a
            .cast_signed()
            .checked_abs()
            .ok_or(Trap::Overflow)?
            .cast_unsigned(),
        Kind::Invert => !a,
        Kind::Bits => a.count_ones(),
        Kind::LoadByte => load(state, micro.imm, b, Width::Byte)?,
        Kind::LoadWord => load(state, micro.imm, b, Width::Word)?,
        Kind::StoreByte => return store(state, micro.imm, [a, b], Width::Byte, guarded),
        Kind::StoreWord => return store(state, micro.imm, [a, b], Width::Word, guarded),
        Kind::Describe => return Ok(state.describe(micro.imm, a).map(|()| Flow::Next)?),
        Kind::Swap => return set_both(state, micro, u64::from(a) << 32 | u64::from(b)),
        Kind::MulWideUnsigned => return set_both(state, micro, u64::from(a) * u64::from(b)),
        Kind::MulWide => {
            let product = i64::from(a.cast_signed()) * i64::from(b.cast_signed());
            return set_both(state, micro, product.cast_unsigned());
        }
        Kind::RequirePositive if a.cast_signed() > 0 => return Ok(Flow::Next),
        Kind::RequirePositive => return Err(Trap::Domain.into()),
        Kind::Defer => return Err(Stop::Deferred),
        Kind::Exit => return Ok(Flow::Exit),
        Kind::ExitIfEqual => return exit_if(holds(Test::Eq, a, b)),
        Kind::ExitIfUnequal => return exit_if(holds(Test::Ne, a, b)),
        Kind::ExitIfLess => return exit_if(holds(Test::Lt, a, b)),
        Kind::ExitUnlessLess => return exit_if(holds(Test::Ge, a, b)),
        Kind::ExitIfGreater => return exit_if(holds(Test::Gt, a, b)),
        Kind::ExitUnlessGreater => return exit_if(holds(Test::Le, a, b)),
        Kind::ExitIfClear => return exit_if(holds(Test::Clear, a, b)),
        Kind::ExitIf(test) => return exit_if(holds(test, a, b)),
        Kind::Loop => {
            state.set_cell(micro.a, a.wrapping_sub(b));
            state.set_cell(micro.a + 1, state.cell(micro.a + 1).wrapping_add(b));
            return exit_if(a >= b);
        }
        Kind::Return => {
            return Ok(if a == micro.imm {
                Flow::Exit
            } else {
                Flow::Elsewhere
            });
        }
    };
    state.set_cell(micro.to, result);
    Ok(Flow::Next)
}

/// Leaves the low word of `pair` in the cell `a`, and the high word in `b`.
#[inline(always)]
fn set_both(state: &mut State, micro: &Micro, pair: u64) -> Result<Flow, Stop> {
    state.set_cell(micro.a, pair as u32);
    state.set_cell(micro.b, (pair >> 32) as u32);
    Ok(Flow::Next)
}

#[inline(always)]
fn load(state: &State, array: u32, index: u32, width: Width) -> Result<u32, Trap> {
    let element = &state.memory[state.element(array, index, width)?];
    let mut bytes = [0; 4];
    bytes[..element.len()].copy_from_slice(element);
    Ok(u32::from_le_bytes(bytes))
}

#[inline(always)]
fn store(
    state: &mut State,
    array: u32,
    [value, index]: [u32; 2],
    width: Width,
    guarded: &Flags,
) -> Result<Flow, Stop> {
    let element = state.element(array, index, width)?;
    if guarded[element.clone()]
        .iter()
        .fold(false, |any, flag| any | flag)
    {
        return Err(Stop::Deferred);
    }
    state.memory[element.clone()].copy_from_slice(&value.to_le_bytes()[..element.len()]);
    state.last_stored = element;
    Ok(Flow::Next)
}
