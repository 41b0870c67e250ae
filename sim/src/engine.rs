//! What both engines can do, and what they report.

use std::sync::Arc;

use hamblin_isa::{Trap, VARIABLES};

use crate::{Console, Stimulus};

/// Whether the processor still runs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Status {
    /// It has more to do.
    Running,
    /// The program has ended.
    Halted,
    /// The instruction at [`Engine::pc`] faulted, and changed nothing.
    Trapped(Trap),
}

/// Why the processor went to a handler.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Entry {
    /// The timer, an edge or a line asked for it.
    Interrupt,
    /// An instruction trapped, and the program had asked to go on.
    Rescue(Trap),
}

/// One instruction that completed or trapped. Both engines give equal records.
///
/// The entry to a handler counts as an instruction, in place of the one at its `pc`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Retirement {
    /// Its address.
    pub pc: u32,
    /// The cycle count after it.
    pub cycle: u64,
    /// The cycles since the instruction before it retired, stalls included.
    pub cycles: u64,
    /// The number of cells on the stack after it.
    pub depth: usize,
    /// The top cell after it, if there is one.
    pub n1: Option<u32>,
    /// The cell below the top, if there is one.
    pub n2: Option<u32>,
    /// The status after it.
    pub status: Status,
    /// Whether it was the entry to a handler.
    pub entry: Option<Entry>,
}

/// A simulated machine with a program in its memory.
///
/// The state that it shows is always that left by the instructions retired so far. The console
/// is passed to each call, so an engine is a plain value that can be cloned and replayed.
///
/// Only this crate can implement it, so that it can gain methods.
pub trait Engine: Sealed {
    /// Runs until the program stops or [`cycles`](Self::cycles) is exactly `until`, which may be
    /// in the middle of an instruction. A run in slices equals the same run in one piece.
    ///
    /// An instruction that traps takes no cycle, so it traps if it begins before `until`.
    fn run(&mut self, console: &mut dyn Console, until: u64) -> Status;

    /// As [`run`](Self::run), but also stops, and gives true, once an instruction has retired and
    /// the next one's address is flagged in `stops`, which has a flag for each address from 0.
    /// It is quickest with the same `stops` each time.
    fn run_to(&mut self, console: &mut dyn Console, until: u64, stops: &Arc<[bool]>) -> bool {
        while self.step(console, until).is_some() {
            if is_at_stop(self, stops) {
                return true;
            }
        }
        false
    }

    /// Runs until the next instruction retires. Gives `None` if the program had stopped, or if
    /// the cycle count reaches `until` first.
    fn step(&mut self, console: &mut dyn Console, until: u64) -> Option<Retirement>;

    /// Whether the processor still runs.
    fn status(&self) -> Status;

    /// The cycles since the program's first instruction began.
    fn cycles(&self) -> u64;

    /// The instructions completed; one that trapped is not among them.
    fn instructions(&self) -> u64;

    /// The address of the next instruction to retire, or of the one that halted or trapped.
    fn pc(&self) -> u32;

    /// The stack, from bottom to top.
    fn stack(&self) -> Vec<u32>;

    /// The return stack, from bottom to top.
    fn return_stack(&self) -> Vec<u32>;

    /// The greatest depth that the stack has had.
    fn max_depth(&self) -> usize;

    /// The byte of RAM at `address`, if there is one.
    fn byte(&self, address: u32) -> Option<u8>;

    /// The global variable `g{number}`.
    ///
    /// # Panics
    /// If `number` is above 127, as an index past the end of an array does.
    fn global(&self, number: u8) -> u32;

    /// The LEDs, 1 for lit.
    fn leds(&self) -> u8;

    /// Sets the buttons, 1 for pressed.
    fn set_buttons(&mut self, buttons: u8);

    /// The pins that are outputs, and those of them that are high.
    #[doc(hidden)]
    fn pins(&self) -> (u32, u32);

    /// Has `stimulus` drive the pins, the buttons and the lines. It is set before the first cycle.
    #[doc(hidden)]
    fn set_stimulus(&mut self, stimulus: Stimulus);
}

/// What no other crate can name, and so none can implement [`Engine`].
pub trait Sealed {}

/// The place of `g{number}` among the globals.
pub(crate) fn global_index(number: u8) -> u8 {
    assert!(usize::from(number) < VARIABLES, "there is no g{number}");
    number
}

/// Whether `engine` is about to run an instruction that is flagged in `stops`.
pub(crate) fn is_at_stop(engine: &(impl Engine + ?Sized), stops: &[bool]) -> bool {
    engine.status() == Status::Running && stops.get(engine.pc() as usize) == Some(&true)
}
