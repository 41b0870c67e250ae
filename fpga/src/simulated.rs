//! A whole system on the `rtl` engine, with a host's UART on its pins.

use hamblin_sim::Stimulus;
use hamblin_sim::rtl::{SerialPort, Soc};

use crate::error::Result;
use crate::system::{Firmware, System};

/// A board that takes bytes and gives bytes.
#[derive(Clone)]
pub struct SimulatedBoard {
    pub(crate) soc: Soc,
    port: SerialPort,
}

impl SimulatedBoard {
    /// The system at power-on, with `program` built in.
    pub fn new(system: &System, program: &Firmware) -> Result<Self> {
        let clocks_per_bit = system.clocks_per_bit()?;
        let soc = system.simulated(&system.ram(program)?)?;
        Ok(Self {
            soc,
            port: SerialPort::new(clocks_per_bit),
        })
    }

    /// Has `stimulus` drive its inputs, in the time of the program that runs.
    pub fn set_stimulus(&mut self, stimulus: Stimulus) {
        self.soc.set_stimulus(stimulus);
    }

    /// Queues bytes for its `uart_rx`.
    pub fn send(&mut self, bytes: &[u8]) {
        self.port.send(bytes);
    }

    /// Runs for some cycles, and appends what it sent to `output`.
    pub fn run(&mut self, cycles: u32, output: &mut impl Extend<u8>) {
        output.extend((0..cycles).filter_map(|_| {
            let uart_tx = self.soc.tick(self.port.drive());
            self.port.sample(uart_tx)
        }));
    }

    /// Whether the line is quiet, and the machine has halted or asks for input.
    pub fn is_resting(&self) -> bool {
        self.port.is_idle() && (self.soc.waiting() || self.soc.halted())
    }
}
