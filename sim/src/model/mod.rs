//! The `model` engine: the instruction set's meaning and timing, apart from the hardware.
//!
//! Once the depths of the two stacks are known, every operand of an instruction is a fixed cell,
//! and it is settled whether a stack faults. So the model translates code for each pair of depths
//! at which it is reached, into micro-operations on numbered cells. These run with no stack
//! pointer and no stack check, and the cycles of a whole trace are counted where it is left.
//!
//! A single step is a trace of one instruction, so each instruction has its meaning only once.

mod arithmetic;
mod cache;
mod devices;
mod handlers;
mod io;
mod lower;
mod micro;
mod peripherals;
mod point;
mod state;

use std::sync::Arc;

use hamblin_isa::{FETCH_MARGIN, Instruction, MAX_LENGTH, Op, Trap};

use crate::engine::{Sealed, global_index, is_at_stop};
use crate::{Console, Engine, Entry, LoadError, Retirement, Settings, Status, Stimulus};
use cache::{Cache, MAX_TRACE_CYCLES};
use devices::Devices;
use micro::{Burst, Flags, Trace};
use peripherals::{Outside, Peripherals};
use point::{GLOBALS, NEST, RETURNS};
use state::{State, Stop};

/// The length of a burst, which bounds the host's stack in a build that is not optimised.
const BURST_CYCLES: u64 = 512;

/// The fast engine: an instruction-level simulator with exact timing.
#[derive(Clone)]
pub struct Model {
    state: State,
    peripherals: Peripherals,
    devices: Devices,
    status: Status,
    /// The cycle that a run was stopped at, which may lie within the next instruction.
    reached: u64,
    /// After a store, the next instruction's bytes as they were before it.
    prefetched: Option<[u8; MAX_LENGTH]>,
    cache: Cache,
    /// The buffer of a single step's micro-operations.
    single: Trace,
}

/// How far a single step came.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Step {
    Done,
    Entered(Entry),
    /// It would have ended too late, and nothing that a program can see has changed.
    Unfinished,
}

/// A trap, and the cycle in which the hardware finds it.
#[derive(Clone, Copy)]
struct Fault {
    trap: Trap,
    cycle: u64,
}

impl Model {
    /// A machine that is about to run `program`.
    pub fn new(settings: &Settings, program: &[u8]) -> Result<Self, LoadError> {
        Ok(Self {
            state: State::new(settings, program)?,
            peripherals: Peripherals::new(settings),
            devices: Devices::new(settings),
            status: Status::Running,
            reached: 0,
            prefetched: None,
            cache: Cache::default(),
            single: Trace::default(),
        })
    }

    /// Runs whole traces while one is sure to end by cycle `until`, and none needs a single step.
    fn run_traces(&mut self, until: u64) {
        self.devices.advance(self.state.cycles, |_| false);
        let until = until.min(self.devices.calm_until());
        let (Some(horizon), None) = (until.checked_sub(MAX_TRACE_CYCLES), self.prefetched) else {
            return;
        };
        let (still_until, mut exit) = (self.devices.next_event(), None);
        while self.state.cycles <= horizon {
            let start = self.cache.enter(&self.state, exit);
            let burst = Burst {
                traces: self.cache.traces(),
                guarded: self.cache.translated(),
                outside: Outside {
                    peripherals: &self.peripherals,
                    devices: &self.devices,
                    still_until,
                },
                horizon: horizon.min(self.state.cycles + BURST_CYCLES),
            };
            match burst.run(&mut self.state, start) {
                (Stop::Deferred | Stop::Trapped(_), _) => return,
                taken => exit = Some(taken),
            }
        }
    }

    /// Carries out the next instruction, unless it would end after cycle `until`.
    fn attempt(&mut self, console: &mut dyn Console, until: u64) -> Result<Step, Fault> {
        let start = self.state.cycles;
        self.devices.advance(start, |_| false);
        // The devices are further on if a run was stopped while the instruction waited.
        if self.devices.cycle == start && self.devices.wants_core() {
            return self.interrupt(until);
        }
        let refused = |trap| Fault { trap, cycle: start };
        let instruction = self.fetch().map_err(refused)?;
        let next = self
            .state
            .check(&instruction, self.state.point())
            .map_err(refused)?;
        let op = instruction.row.op;
        let step = match op {
            Op::In | Op::Out | Op::InDevice | Op::OutDevice => {
                self.transfer(&instruction, next, console, until)?
            }
            _ => match self.compute(&instruction, next, until) {
                Ok(fits) => {
                    if fits {
                        Step::Done
                    } else {
                        Step::Unfinished
                    }
                }
                Err(trap) => {
                    return Err(Fault {
                        trap,
                        cycle: start + self.cycles_before_fault(&instruction),
                    });
                }
            },
        };
        if step == Step::Done {
            self.prefetched = self.prefetched.filter(|_| matches!(op, Op::Store(_)));
            self.devices.in_handler &= op != Op::Resume;
            if op == Op::Halt {
                self.status = Status::Halted;
            }
        }
        Ok(step)
    }

    fn fetch(&self) -> Result<Instruction, Trap> {
        let mut bytes = self.state.fetch(self.state.pc)?;
        match self.prefetched {
            // The number of the longest instruction is read as data, after the store.
            Some(old) if hamblin_isa::length(old[0]) > FETCH_MARGIN => bytes[0] = old[0],
            Some(old) => bytes = old,
            None => {}
        }
        Instruction::decode(&bytes).ok_or(Trap::IllegalInstruction)
    }

    /// Runs the micro-operations of `instruction`, unless it would end after cycle `until`.
    fn compute(
        &mut self,
        instruction: &Instruction,
        next: point::Point,
        until: u64,
    ) -> Result<bool, Trap> {
        self.single.clear();
        self.single.append(instruction, self.state.point(), next);
        self.single.leave(next);
        let burst = Burst {
            traces: &self.single,
            guarded: &NOTHING_GUARDED,
            outside: Outside {
                peripherals: &self.peripherals,
                devices: &self.devices,
                still_until: 0,
            },
            horizon: 0,
        };
        let run = |state: &mut State| match burst.run(state, 0) {
            (Stop::Trapped(trap), _) => Err(trap),
            _ => Ok(state.cycles),
        };
        // Near the limit, a copy of the machine shows whether the instruction traps or fits.
        let may_not_fit = self.state.cycles + point::most_cycles(instruction.row) > until;
        if may_not_fit && run(&mut self.state.clone())? > until {
            return Ok(false);
        }
        if !matches!(instruction.row.op, Op::Store(_)) {
            return run(&mut self.state).map(|_| true);
        }
        let prefetched = self.state.fetch(next.pc).ok();
        run(&mut self.state)?;
        self.prefetched = prefetched;
        self.cache.forget(self.state.last_stored.clone());
        Ok(true)
    }

    fn cells(&self, first: u16, count: u16) -> &[u32] {
        &self.state.cells[first.into()..][..count.into()]
    }
}

/// A single step may store anywhere, since it sees to the cache itself.
static NOTHING_GUARDED: Flags = [false; _];

impl Sealed for Model {}

impl Engine for Model {
    fn run(&mut self, console: &mut dyn Console, until: u64) -> Status {
        while self.status == Status::Running && self.cycles() < until {
            self.run_traces(until);
            self.step(console, until);
        }
        self.status
    }

    fn run_to(&mut self, console: &mut dyn Console, until: u64, stops: &Arc<[bool]>) -> bool {
        self.cache.stop_at(stops);
        while self.status == Status::Running && self.cycles() < until {
            let before = self.state.instructions;
            self.run_traces(until);
            if self.state.instructions == before || !is_at_stop(self, stops) {
                self.step(console, until);
            }
            if self.state.instructions > before && is_at_stop(self, stops) {
                return true;
            }
        }
        false
    }

    fn step(&mut self, console: &mut dyn Console, until: u64) -> Option<Retirement> {
        if self.status != Status::Running || self.cycles() >= until {
            return None;
        }
        let (pc, start) = (self.pc(), self.state.cycles);
        let step = match self.attempt(console, until) {
            Ok(step) => step,
            Err(fault) if self.devices.catches_traps() => self.rescue(fault, until),
            Err(fault) => {
                (self.status, self.reached) = (Status::Trapped(fault.trap), 0);
                Step::Done
            }
        };
        let entry = match step {
            Step::Done => None,
            Step::Entered(entry) => Some(entry),
            Step::Unfinished => {
                self.reached = until;
                return None;
            }
        };
        let stack = self.cells(NEST, self.state.depth);
        Some(Retirement {
            pc,
            cycle: self.state.cycles,
            cycles: self.state.cycles - start,
            depth: stack.len(),
            n1: stack.last().copied(),
            n2: stack.iter().nth_back(1).copied(),
            status: self.status,
            entry,
        })
    }

    fn status(&self) -> Status {
        self.status
    }

    fn cycles(&self) -> u64 {
        self.state.cycles.max(self.reached)
    }

    fn instructions(&self) -> u64 {
        self.state.instructions
    }

    fn pc(&self) -> u32 {
        self.state.pc.into()
    }

    fn stack(&self) -> Vec<u32> {
        self.cells(NEST, self.state.depth).to_vec()
    }

    fn return_stack(&self) -> Vec<u32> {
        self.cells(RETURNS, self.state.return_depth).to_vec()
    }

    fn max_depth(&self) -> usize {
        self.state.max_depth.into()
    }

    fn byte(&self, address: u32) -> Option<u8> {
        (address < self.state.memory_bytes).then(|| self.state.memory[address as usize])
    }

    fn global(&self, number: u8) -> u32 {
        self.state.cell(GLOBALS + u16::from(global_index(number)))
    }

    fn leds(&self) -> u8 {
        self.peripherals.leds
    }

    fn set_buttons(&mut self, buttons: u8) {
        self.peripherals.buttons = buttons;
    }

    fn pins(&self) -> (u32, u32) {
        self.devices.pins()
    }

    fn set_stimulus(&mut self, stimulus: Stimulus) {
        self.devices.set_stimulus(stimulus);
    }
}
