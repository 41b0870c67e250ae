//! The machine, driven at its byte-wide console port.

use hamblin_isa::device;

use super::circuit::machine::{self as generated, Circuit};
use super::retired::{self, Retired};
use super::{Signal, memory, signal};
use crate::engine::{Sealed, global_index};
use crate::settings::memory_kib;
use crate::{
    Console, Engine, Entry, LoadError, MemoryConsole, Retirement, Settings, Status, Stimulus, Trap,
};

/// An instruction changes nothing earlier than this many cycles before it retires.
const SETTLING_CYCLES: u64 = 8;
/// No instruction runs longer than this before it traps.
const LONGEST_TRAP: u64 = 64;

/// The hardware itself, simulated cycle by cycle.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Rtl {
    circuit: Circuit,
    memory_bytes: u32,
    status: Status,
    cycles: u64,
    instructions: u64,
    max_depth: u64,
    /// The cycle count after the last instruction that retired.
    retired_at: u64,
    retired: Retired,
    /// The cycles from one byte on the serial line to the next, and when it is next free.
    byte_cycles: u64,
    line_free_at: u64,
    /// The byte sent by an instruction that has yet to retire.
    sent: Option<u8>,
    /// Whether the last thing to retire was the entry to a handler.
    entered: bool,
    buttons: u8,
    stimulus: Stimulus,
    /// The cycle in which the inputs next change.
    next_input: u64,
}

impl Rtl {
    /// How many values a probe gives.
    pub(crate) const SLOTS: usize = generated::SLOTS;

    /// A machine that has been reset, and is about to run the first cycle of `program`.
    pub fn new(settings: &Settings, program: &[u8]) -> Result<Self, LoadError> {
        let bytes = settings.memory_with(program)?;
        let mut circuit = Circuit::new();
        circuit.settings.supervisor__memory_kib = memory_kib(bytes.len())?;
        circuit.settings.core__sequencer__has_fpu = settings.fpu.into();
        circuit.settings.core__sequencer__has_devices = settings.devices.into();
        circuit.settings.devices__present = device::pin_mask(settings.pins).into();
        circuit.settings.devices__hertz = settings.clock_hz.into();
        circuit.settings.devices__per_microsecond =
            device::cycles_per_microsecond(settings.clock_hz).into();
        let ram = &mut circuit.memories;
        [
            ram.memory__lanes__0,
            ram.memory__lanes__1,
            ram.memory__lanes__2,
            ram.memory__lanes__3,
        ] = memory::lanes(&bytes);
        let mut rtl = Self {
            retired: Retired::of(&circuit),
            circuit,
            memory_bytes: settings.memory_bytes,
            status: Status::Running,
            cycles: 0,
            instructions: 0,
            max_depth: 0,
            retired_at: 0,
            byte_cycles: settings.byte_cycles(),
            line_free_at: 0,
            sent: None,
            entered: false,
            buttons: 0,
            stimulus: Stimulus::default(),
            next_input: 0,
        };
        // The registers power up as a reset leaves them, so it only remains to fill the pipeline.
        while rtl.circuit.counting() == 0 {
            rtl.clock(&mut MemoryConsole::default(), 1, true);
            rtl.cycles = 0;
        }
        rtl.retired = Retired::of(&rtl.circuit);
        rtl.set_stimulus(Stimulus::default());
        Ok(rtl)
    }

    /// Every signal of the machine, in the order of its description.
    pub(crate) fn signals() -> Vec<Signal> {
        signal::signals(generated::SIGNALS)
    }

    /// Fills in each signal's slot with its present value.
    ///
    /// # Panics
    /// If there are fewer than [`SLOTS`](Self::SLOTS) values.
    pub(crate) fn probe(&self, values: &mut [u64]) {
        self.circuit
            .probe(values.first_chunk_mut().expect("a value for each slot"));
    }

    /// Runs one cycle, unless the program has stopped, and gives the instruction that ends in it.
    ///
    /// The cycles that the hardware takes to find a trap are counted as they pass, and are taken
    /// off again when it is found.
    #[doc(hidden)]
    pub fn tick(&mut self, console: &mut dyn Console) -> Option<Retirement> {
        self.retire_one(console, self.cycles + 1)
    }

    /// As [`tick`](Self::tick), and fills in the values that the signals have during that cycle.
    pub(crate) fn tick_probed(
        &mut self,
        console: &mut dyn Console,
        values: &mut [u64],
    ) -> Option<Retirement> {
        self.serve(console);
        self.probe(values);
        self.tick(console)
    }

    /// Has `stimulus` drive the inputs from this cycle on.
    #[doc(hidden)]
    pub fn change_stimulus(&mut self, stimulus: Stimulus) {
        self.stimulus = stimulus;
        self.follow_stimulus();
    }

    #[cold]
    fn follow_stimulus(&mut self) {
        let (now, inputs);
        ((now, self.next_input), inputs) =
            (self.stimulus.at(self.cycles), &mut self.circuit.inputs);
        (inputs.pins_i, inputs.irq) = (now.pins.into(), now.lines.into());
        inputs.buttons = (self.buttons | now.buttons).into();
    }

    /// Sets the inputs for this cycle.
    #[inline(always)]
    fn serve(&mut self, console: &mut dyn Console) {
        if self.cycles >= self.next_input {
            self.follow_stimulus();
        }
        if self.circuit.polling() != 0 {
            self.circuit.inputs.rx_available = console.is_ready().into();
        }
        let receiving = self.circuit.receiving() != 0;
        let inputs = &mut self.circuit.inputs;
        inputs.tx_ready = (self.cycles >= self.line_free_at).into();
        if receiving && inputs.rx_valid | inputs.rx_ended == 0 {
            match console.read() {
                Some(byte) => (inputs.rx_valid, inputs.rx_data) = (1, byte.into()),
                None => inputs.rx_ended = 1,
            }
        }
    }

    /// Clocks the circuit at least once, until it stops or the count is `until`, or with `single`
    /// until an instruction retires. All the engine's time is spent here.
    #[inline(never)]
    fn clock(&mut self, console: &mut dyn Console, until: u64, single: bool) {
        loop {
            self.serve(console);
            let outputs = self.circuit.step();
            if outputs.tx_valid & self.circuit.inputs.tx_ready != 0 {
                self.sent = Some(outputs.tx_data as u8);
                self.line_free_at = self.cycles + self.byte_cycles;
            }
            if outputs.rx_ready != 0 {
                (self.circuit.inputs.rx_valid, self.circuit.inputs.rx_ended) = (0, 0);
            }
            self.cycles += 1;
            let retires = outputs.retire | outputs.enters != 0;
            if retires {
                self.entered = outputs.enters != 0;
                self.instructions += 1;
                self.retired_at = self.cycles;
                self.max_depth = self.max_depth.max(self.circuit.depth());
                if let Some(byte) = self.sent {
                    self.sent = None;
                    console.write(byte);
                }
            }
            if self.circuit.stopped() != 0 {
                self.status = Trap::from_code(self.circuit.cause() as u8)
                    .map_or(Status::Halted, Status::Trapped);
                self.entered = false;
                self.cycles = self.retired_at;
                return;
            }
            if self.cycles >= until || (single && retires) {
                return;
            }
        }
    }

    /// Runs to the end of the instruction, unless the count reaches `until` first.
    fn retire_one(&mut self, console: &mut dyn Console, until: u64) -> Option<Retirement> {
        if self.status != Status::Running || self.cycles >= until {
            return None;
        }
        let (pc, began) = (self.pc(), self.retired_at);
        self.clock(console, until, true);
        if self.cycles != self.retired_at {
            return None;
        }
        self.retired = Retired::of(&self.circuit);
        let (depth, [n1, n2, _]) = (self.retired.depth, self.retired.top);
        Some(Retirement {
            pc,
            cycle: self.cycles,
            cycles: self.cycles - began,
            depth,
            n1: (depth > 0).then_some(n1),
            n2: (depth > 1).then_some(n2),
            status: self.status,
            entry: self.entered.then(|| match self.circuit.in_handler() {
                0 => Trap::from_code(self.circuit.last_code() as u8)
                    .map_or(Entry::Interrupt, Entry::Rescue),
                _ => Entry::Interrupt,
            }),
        })
    }

    /// An instruction that traps takes no cycles, so a run does not pause inside one.
    fn finish_trap(&mut self) -> Option<Retirement> {
        if self.cycles == self.retired_at {
            return None;
        }
        let mut ahead = self.clone();
        let last = ahead.retire_one(&mut MemoryConsole::default(), self.cycles + LONGEST_TRAP)?;
        matches!(last.status, Status::Trapped(_)).then(|| {
            *self = ahead;
            last
        })
    }
}

impl Sealed for Rtl {}

impl Engine for Rtl {
    fn run(&mut self, console: &mut dyn Console, until: u64) -> Status {
        // Only the last few cycles need the state between instructions kept up.
        let unwatched = until.saturating_sub(SETTLING_CYCLES);
        if self.status == Status::Running && self.cycles < unwatched {
            self.clock(console, unwatched, false);
            self.retired = Retired::of(&self.circuit);
        }
        while self.step(console, until).is_some() {}
        self.status
    }

    fn step(&mut self, console: &mut dyn Console, until: u64) -> Option<Retirement> {
        self.retire_one(console, until)
            .or_else(|| self.finish_trap())
    }

    fn status(&self) -> Status {
        self.status
    }

    fn cycles(&self) -> u64 {
        self.cycles
    }

    fn instructions(&self) -> u64 {
        self.instructions
    }

    fn pc(&self) -> u32 {
        self.circuit.pc() as u32
    }

    fn stack(&self) -> Vec<u32> {
        self.retired.stack(&self.circuit)
    }

    fn return_stack(&self) -> Vec<u32> {
        self.retired.return_stack(&self.circuit)
    }

    fn global(&self, number: u8) -> u32 {
        retired::global(&self.circuit, global_index(number))
    }

    fn max_depth(&self) -> usize {
        self.max_depth as usize
    }

    fn byte(&self, address: u32) -> Option<u8> {
        (address < self.memory_bytes).then(|| self.retired.byte(&self.circuit, address as usize))
    }

    fn leds(&self) -> u8 {
        self.retired.leds
    }

    fn set_buttons(&mut self, buttons: u8) {
        self.buttons = buttons;
        self.follow_stimulus();
    }

    fn pins(&self) -> (u32, u32) {
        self.retired.pins
    }

    fn set_stimulus(&mut self, stimulus: Stimulus) {
        self.change_stimulus(stimulus);
        // The pins have had these levels since before the program began.
        let (registers, levels) = (&mut self.circuit.registers, self.circuit.inputs.pins_i);
        (
            registers.devices__pins__sampled,
            registers.devices__pins__settled,
        ) = (levels, levels);
    }
}
