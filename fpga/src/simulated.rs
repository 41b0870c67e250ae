//! A whole system on the `rtl` engine, with a host's UART on its pins.

use hamblin_asm::Image;
use hamblin_sim::rtl::{SerialPort, Soc};

use crate::error::Result;
use crate::system::System;

/// A board that takes bytes and gives bytes.
#[derive(Clone)]
pub struct SimulatedBoard {
    pub(crate) soc: Soc,
    port: SerialPort,
}

impl SimulatedBoard {
    /// The system at power-on, with `program` built in.
    pub fn new(system: &System, program: &Image) -> Result<Self> {
        let clocks_per_bit = system.clocks_per_bit()?;
        let soc = Soc::new(system.fpu, &system.ram(program)?, clocks_per_bit)?;
        Ok(Self {
            soc,
            port: SerialPort::new(clocks_per_bit),
        })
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
