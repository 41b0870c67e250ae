//! Micro-operations: what is left of an instruction once its operands are numbered cells.

use hamblin_isa::MAX_MEMORY;

use super::peripherals::Outside;
use super::point::Point;
use super::state::{State, Stop};

/// One flag for each byte of memory.
pub type Flags = [bool; MAX_MEMORY];

/// The link of an exit that has not been taken yet.
pub const UNLINKED: u32 = u32::MAX;

/// One operation on the cells `a` and `b`.
#[derive(Clone, Copy, Debug)]
pub struct Micro {
    pub handler: Handler,
    /// The cell for the result.
    pub to: u16,
    pub a: u16,
    pub b: u16,
    /// What is added to the cell `b`, so that a number is the cell `ZERO` and this.
    pub imm: u32,
    /// For an exit, the first micro-operation of the trace that it leads to. For an access to an
    /// array, the array's number.
    pub link: u32,
    /// The cycles from the start of its trace to its point.
    pub cycles: u8,
    /// For an exit, the instructions from the start of its trace.
    pub instructions: u8,
}

/// Runs a micro-operation and those that follow, until one stops. It leaves the reason in the
/// state, and gives how many micro-operations lie beyond that one.
///
/// Each handler ends by calling the next. An optimised build turns that into a jump, as long as the
/// result is one word. In any other the host's stack grows, but only up to the horizon.
pub type Handler = fn(&mut State, &Micro, &[Micro], &Burst) -> usize;

/// Micro-operations, and where the machine stands if a run stops at each.
#[derive(Clone, Default)]
pub struct Trace {
    pub micros: Vec<Micro>,
    /// For an exit, the point that it leads to; for any other, the point before its instruction.
    pub points: Vec<Point>,
}

/// A run through linked traces.
pub struct Burst<'a> {
    pub traces: &'a Trace,
    /// A store to any of these bytes is deferred.
    pub guarded: &'a Flags,
    pub outside: Outside<'a>,
    /// No link is followed after this cycle.
    pub horizon: u64,
}

impl Burst<'_> {
    /// Runs from the trace at `start`. Gives why it stopped, and at which micro-operation.
    pub fn run(&self, state: &mut State, start: usize) -> (Stop, usize) {
        let Trace { micros, points } = self.traces;
        let beyond = (micros[start].handler)(state, &micros[start], &micros[start + 1..], self);
        let index = micros.len() - 1 - beyond;
        state.advance(points[index]);
        if state.last_stop == Stop::Return {
            state.pc = state.cell(micros[index].a) as u16;
        }
        (state.last_stop, index)
    }

    /// What the `exit` just taken leads to: nothing if it has no link or is past the horizon.
    #[inline(always)]
    pub fn follow(&self, state: &mut State, exit: &Micro) -> Option<(&Micro, &[Micro])> {
        let cycles = state.cycles + u64::from(exit.cycles);
        let next = self
            .traces
            .micros
            .get(exit.link as usize..)?
            .split_first()?;
        // The greatest depth on the way was noted when the exit was first taken.
        (cycles <= self.horizon).then(|| {
            state.cycles = cycles;
            state.instructions += u64::from(exit.instructions);
            next
        })
    }
}
