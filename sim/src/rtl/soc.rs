//! The whole system, driven at its pins.

use hamblin_isa::device;

use super::circuit::soc::{self as generated, Circuit};
use super::{Signal, memory, signal};
use crate::settings::memory_kib;
use crate::{LoadError, Settings, Stimulus};

/// The machine with its monitor and its UART, simulated cycle by cycle.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Soc {
    circuit: Circuit,
    program_cycles: u64,
    /// It keeps the program's time, and next changes in that cycle of it.
    stimulus: Stimulus,
    next_input: u64,
}

impl Soc {
    /// How many values a probe gives.
    pub const SLOTS: usize = generated::SLOTS;

    /// A system at power-on, which is `machine` to a program. `ram` is all of its memory, with the
    /// monitor at the top, and `queue_bytes` is a power of two.
    pub fn new(machine: &Settings, ram: &[u8], queue_bytes: u32) -> Result<Self, LoadError> {
        let clocks_per_bit = machine.clocks_per_bit.unwrap_or(0);
        if !(8..=1 << 16).contains(&clocks_per_bit) {
            return Err(LoadError::Settings(format!(
                "a bit must take 8 to 65536 clocks, not {clocks_per_bit}"
            )));
        }
        let mut circuit = Circuit::new();
        let settings = &mut circuit.settings;
        settings.machine__core__sequencer__has_fpu = machine.fpu.into();
        settings.machine__devices__present = device::pin_mask(machine.pins).into();
        settings.machine__devices__hertz = machine.clock_hz.into();
        settings.machine__devices__per_microsecond =
            device::cycles_per_microsecond(machine.clock_hz).into();
        settings.link__queue__last_place = u64::from(queue_bytes) - 1;
        settings.machine__supervisor__memory_kib = memory_kib(ram.len())?;
        settings.last_tick = u64::from(clocks_per_bit) - 1;
        settings.tick_mask = u64::MAX >> settings.last_tick.leading_zeros();
        let memories = &mut circuit.memories;
        [
            memories.machine__memory__lanes__0,
            memories.machine__memory__lanes__1,
            memories.machine__memory__lanes__2,
            memories.machine__memory__lanes__3,
        ] = memory::lanes(ram);
        circuit.inputs.uart_rx = 1;
        Ok(Self {
            circuit,
            program_cycles: 0,
            stimulus: Stimulus::default(),
            next_input: 0,
        })
    }

    /// Has `stimulus` drive the inputs. Its time passes only while a program runs.
    pub fn set_stimulus(&mut self, stimulus: Stimulus) {
        (self.stimulus, self.next_input) = (stimulus, 0);
    }

    fn drive(&mut self, uart_rx: bool) {
        let inputs = &mut self.circuit.inputs;
        inputs.uart_rx = uart_rx.into();
        if self.program_cycles >= self.next_input {
            let now;
            (now, self.next_input) = self.stimulus.at(self.program_cycles);
            (inputs.pins_i, inputs.irq, inputs.buttons) =
                (now.pins.into(), now.lines.into(), now.buttons.into());
        }
    }

    /// Runs one cycle with this level on `uart_rx`, and gives the level that `uart_tx` has in it.
    #[inline(never)]
    pub fn tick(&mut self, uart_rx: bool) -> bool {
        self.drive(uart_rx);
        self.program_cycles += self.circuit.counting();
        self.circuit.step().uart_tx != 0
    }

    /// As [`tick`](Self::tick), and fills in each signal's slot with its value during the cycle.
    ///
    /// # Panics
    /// If there are fewer than [`SLOTS`](Self::SLOTS) values.
    pub fn tick_probed(&mut self, uart_rx: bool, values: &mut [u64]) -> bool {
        self.drive(uart_rx);
        self.circuit
            .probe(values.first_chunk_mut().expect("a value for each slot"));
        self.tick(uart_rx)
    }

    /// Every signal of the system, in the order of its description.
    pub fn signals() -> Vec<Signal> {
        signal::signals(generated::SIGNALS)
    }

    /// Sets the pin `rst`.
    pub fn set_reset(&mut self, reset: bool) {
        self.circuit.inputs.rst = reset.into();
    }

    /// Whether the program has ended, and the last bit of its report is out.
    pub fn halted(&self) -> bool {
        self.circuit.halted() != 0
    }

    /// Whether the machine waits for input, with nothing left to send and no handler to run.
    pub fn waiting(&self) -> bool {
        self.circuit.waiting() != 0
    }

    /// The cycles since power-on in which a program, and not the monitor, was executing.
    pub fn program_cycles(&self) -> u64 {
        self.program_cycles
    }
}
