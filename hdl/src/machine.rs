//! The machine: the core with its memory, its I/O registers and its supervisor.

use crate::core::Core;
use crate::io_registers::IoRegisters;
use crate::main_memory::MainMemory;
use crate::sequencer::Cause;
use crate::supervisor::Supervisor;
use rust_hdl::prelude::*;

/// The bytes at the end of memory that a supervised machine keeps for its monitor.
pub const MONITOR_BYTES: usize = 1024;

/// What a machine is built with.
#[derive(Clone, Debug)]
pub struct Config {
    pub has_fpu: bool,
    /// A power of two, from 2 KiB to 64 KiB.
    pub memory_bytes: usize,
    /// The first bytes of memory; the rest is zero.
    pub image: Vec<u8>,
}

/// Everything but the UART.
#[derive(LogicBlock, Default)]
pub struct Machine {
    pub clock: Signal<In, Clock>,
    pub reset: Signal<In, Bit>,
    /// Memory ends with a monitor.
    pub supervised: Signal<In, Bit>,
    /// The console. A byte moves in a cycle in which it is both valid and ready.
    pub tx_data: Signal<Out, Bits<8>>,
    pub tx_valid: Signal<Out, Bit>,
    pub tx_ready: Signal<In, Bit>,
    pub rx_data: Signal<In, Bits<8>>,
    pub rx_valid: Signal<In, Bit>,
    /// No more bytes will come.
    pub rx_ended: Signal<In, Bit>,
    pub rx_ready: Signal<Out, Bit>,
    pub leds: Signal<Out, Bits<8>>,
    pub buttons: Signal<In, Bits<8>>,
    /// Lines that the monitor reads and writes.
    pub system_in: Signal<In, Bits<8>>,
    pub system_out: Signal<Out, Bits<4>>,

    pub in_monitor: Signal<Out, Bit>,
    /// One of the program's instructions is executing.
    pub counting: Signal<Out, Bit>,
    /// The instruction at `pc` completes in this cycle.
    pub retire: Signal<Out, Bit>,
    pub pc: Signal<Out, Bits<16>>,
    /// The core has halted or trapped, and `cause` has the code. A monitor takes over a cycle later.
    pub stopped: Signal<Out, Bit>,
    pub cause: Signal<Out, Bits<4>>,

    core: Core,
    memory: MainMemory,
    io: IoRegisters,
    supervisor: Supervisor,
}

impl Machine {
    /// A machine with this configuration.
    pub fn new(config: &Config) -> Self {
        Machine {
            core: Core::new(config.has_fpu),
            memory: MainMemory::new(config.memory_bytes, &config.image),
            supervisor: Supervisor::new(config.memory_bytes),
            ..Self::default()
        }
    }
}

impl Logic for Machine {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, core, memory, io, supervisor);
        self.counting.next = self.core.executing.val() & !self.supervisor.in_monitor.val();
        self.stopped.next = self.core.stopped.val() & (self.core.cause.val() != Cause::Reset);
        self.tx_data.next = self.io.tx_data.val();
        self.retire.next = self.core.retire.val();
        self.pc.next = self.core.pc.val();
        self.cause.next = self.supervisor.code.val();
        self.in_monitor.next = self.supervisor.in_monitor.val();
        self.tx_valid.next = self.io.tx_valid.val();
        self.rx_ready.next = self.io.rx_ready.val();
        self.leds.next = self.io.leds.val();
        self.system_out.next = self.io.system_out.val();

        self.core.hold.next = false;
        self.core.write_ready.next = true;
        self.core.reset.next = self.reset.val();
        self.core.start.next = self.supervisor.start.val();
        self.core.start_address.next = self.supervisor.start_address.val();
        self.core.limit_kib.next = self.supervisor.limit_kib.val();
        self.core.clear.next = self.supervisor.program_starts.val();
        self.core.read_data.next = self.memory.read_data.val();
        self.core.io_read_data.next = self.io.read_data.val();
        self.core.io_ready.next = self.io.ready.val();
        self.core.bus_error.next = self.io.error.val();

        self.memory.read_word.next = self.core.read_word.val();
        self.memory.read_next_word.next = self.core.read_next_word.val();
        self.memory.read_ahead.next = self.core.read_ahead.val();
        self.memory.read_lanes.next = self.core.read_lanes.val();
        self.memory.write_word.next = self.core.write_word.val();
        self.memory.write_lanes.next = self.core.write_lanes.val();
        self.memory.write_data.next = self.core.write_data.val();

        self.io.reset.next = self.reset.val();
        self.io.valid.next = self.core.io_valid.val();
        self.io.write.next = self.core.io_write.val();
        self.io.address.next = self.core.io_address.val();
        self.io.write_data.next = self.core.io_write_data.val().get_bits::<8>(0);
        self.io.tx_ready.next = self.tx_ready.val();
        self.io.rx_data.next = self.rx_data.val();
        self.io.rx_valid.next = self.rx_valid.val();
        self.io.rx_ended.next = self.rx_ended.val();
        self.io.buttons.next = self.buttons.val();
        self.io.system_in.next = self.system_in.val();
        self.io.counting.next = self.counting.val();
        self.io.in_monitor.next = self.supervisor.in_monitor.val();
        self.io.program_starts.next = self.supervisor.program_starts.val();
        self.io.last_stop.next = self.supervisor.last_stop.val();
        self.io.nest_depth.next = self.core.nest_depth.val();
        self.io.return_depth.next = self.core.return_depth.val();

        self.supervisor.reset.next = self.reset.val();
        self.supervisor.supervised.next = self.supervised.val();
        self.supervisor.stopped.next = self.core.stopped.val();
        self.supervisor.cause.next = self.core.cause.val();
        self.supervisor.pc.next = self.core.pc.val();
        self.supervisor.nest_full.next = self.core.nest_depth.val().get_bit(8);
    }
}
