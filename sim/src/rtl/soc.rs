//! The whole system, `hamblin_soc`, driven at its pins.

use super::circuit::soc::{self as generated, Circuit};
use super::{Signal, memory, signal};
use crate::LoadError;
use crate::settings::memory_kib;

/// The machine with its monitor and its UART, simulated cycle by cycle.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Soc {
    circuit: Circuit,
    program_cycles: u64,
}

impl Soc {
    /// How many values a probe gives.
    pub const SLOTS: usize = generated::SLOTS;

    /// A system at power-on. `ram` is all of its memory, with the monitor at the top.
    pub fn new(fpu: bool, ram: &[u8], clocks_per_bit: u32) -> Result<Self, LoadError> {
        if !(8..=1 << 16).contains(&clocks_per_bit) {
            return Err(LoadError::Settings(format!(
                "a bit must take 8 to 65536 clocks, not {clocks_per_bit}"
            )));
        }
        let mut circuit = Circuit::new();
        let settings = &mut circuit.settings;
        settings.machine__core__sequencer__has_fpu = fpu.into();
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
        })
    }

    /// Runs one cycle with this level on `uart_rx`, and gives the level that `uart_tx` has in it.
    #[inline(never)]
    pub fn tick(&mut self, uart_rx: bool) -> bool {
        self.circuit.inputs.uart_rx = uart_rx.into();
        self.program_cycles += self.circuit.counting();
        self.circuit.step().uart_tx != 0
    }

    /// As [`tick`](Self::tick), and fills in each signal's slot with its value during the cycle.
    ///
    /// # Panics
    /// If there are fewer than [`SLOTS`](Self::SLOTS) values.
    pub fn tick_probed(&mut self, uart_rx: bool, values: &mut [u64]) -> bool {
        self.circuit.inputs.uart_rx = uart_rx.into();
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

    /// Whether the machine waits for input with nothing left to send.
    pub fn waiting(&self) -> bool {
        self.circuit.waiting() != 0
    }

    /// The cycles since power-on in which a program, and not the monitor, was executing.
    pub fn program_cycles(&self) -> u64 {
        self.program_cycles
    }
}
