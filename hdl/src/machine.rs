//! The machine: the core with its memory, its I/O registers, its devices and its supervisor.

use crate::core::Core;
use crate::devices::Devices;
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
    /// Memory is single-port RAM, which starts empty and is filled from a flash memory.
    pub boots: bool,
    pub pins: u8,
    pub clock_hz: u32,
    /// The user's peripherals answer in the I/O region.
    pub has_bus: bool,
}

/// The machine of a plain run, with nothing in its memory.
impl Default for Config {
    fn default() -> Self {
        Self {
            has_fpu: true,
            memory_bytes: hamblin_isa::MAX_MEMORY,
            image: Vec::new(),
            boots: false,
            pins: hamblin_isa::device::PINS_AT_MOST,
            clock_hz: hamblin_isa::device::USUAL_CLOCK_HZ,
            has_bus: false,
        }
    }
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
    /// A part of the byte has been sent, so the rest must follow.
    pub tx_begun: Signal<In, Bit>,
    pub rx_data: Signal<In, Bits<8>>,
    pub rx_valid: Signal<In, Bit>,
    /// No more bytes will come.
    pub rx_ended: Signal<In, Bit>,
    pub rx_ready: Signal<Out, Bit>,
    /// Bytes were lost before this one.
    pub rx_lost: Signal<In, Bit>,
    /// The program asks whether a read would not wait, and the answer.
    pub rx_polled: Signal<Out, Bit>,
    pub rx_available: Signal<In, Bit>,
    pub leds: Signal<Out, Bits<8>>,
    pub buttons: Signal<In, Bits<8>>,
    pub pins_i: Signal<In, Bits<32>>,
    pub pins_o: Signal<Out, Bits<32>>,
    pub pins_oe: Signal<Out, Bits<32>>,
    pub irq: Signal<In, Bits<4>>,
    /// An access to the user's peripherals stays on these until `bus_ack` or `bus_error`.
    pub bus_valid: Signal<Out, Bit>,
    pub bus_write: Signal<Out, Bit>,
    pub bus_address: Signal<Out, Bits<32>>,
    pub bus_write_data: Signal<Out, Bits<32>>,
    pub bus_read_data: Signal<In, Bits<32>>,
    pub bus_ack: Signal<In, Bit>,
    pub bus_error: Signal<In, Bit>,
    /// While `reset` and `filling` are high, `fills` stores `fill_byte` where `fill_address`
    /// was a cycle before.
    pub filling: Signal<In, Bit>,
    pub fill_address: Signal<In, Bits<16>>,
    pub fills: Signal<In, Bit>,
    pub fill_byte: Signal<In, Bits<8>>,
    /// Lines that the monitor reads and writes.
    pub system_in: Signal<In, Bits<8>>,
    pub system_out: Signal<Out, Bits<4>>,

    pub in_monitor: Signal<Out, Bit>,
    /// The program is running: one of its instructions, or the entry to a handler.
    pub counting: Signal<Out, Bit>,
    /// The instruction at `pc` completes in this cycle.
    pub retire: Signal<Out, Bit>,
    pub pc: Signal<Out, Bits<16>>,
    /// The entry to a handler completes in this cycle.
    pub enters: Signal<Out, Bit>,
    /// A handler may yet run.
    pub armed: Signal<Out, Bit>,
    /// The core has halted or trapped, and `cause` has the code. A monitor takes over a cycle later.
    pub stopped: Signal<Out, Bit>,
    pub cause: Signal<Out, Bits<4>>,

    core: Core,
    memory: MainMemory,
    io: IoRegisters,
    devices: Devices,
    supervisor: Supervisor,
    entering: DFF<Bit>,
    /// The machine is being reset, or a program is about to start.
    between: Signal<Local, Bit>,
}

impl Machine {
    /// A machine with this configuration.
    pub fn new(config: &Config) -> Self {
        Machine {
            core: Core::new(config.has_fpu, true),
            memory: match config.boots {
                true => MainMemory::single_port(config.memory_bytes),
                false => MainMemory::new(config.memory_bytes, &config.image),
            },
            io: IoRegisters::new(config.has_bus),
            devices: Devices::new(config.pins, config.clock_hz),
            supervisor: Supervisor::new(config.memory_bytes),
            ..Self::default()
        }
    }
}

impl Logic for Machine {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, core, memory, io, devices, supervisor);
        dff_setup!(self, clock, entering);
        if self.core.stopped.val() | self.core.started.val() {
            self.entering.d.next = self.devices.diverts.val();
        }
        self.enters.next = self.entering.q.val() & self.core.started.val();
        self.armed.next = self.devices.armed.val();
        self.rx_polled.next = self.devices.polls.val();
        self.pins_o.next = self.devices.outputs.val();
        self.pins_oe.next = self.devices.driven.val();
        self.bus_valid.next = self.io.bus_valid.val();
        self.bus_write.next = self.io.held_write.val();
        self.bus_address.next = self.io.held_address.val();
        self.bus_write_data.next = self.io.held_data.val();
        self.counting.next = (self.core.executing.val() & !self.supervisor.in_monitor.val())
            | self.devices.diverts.val()
            | self.entering.q.val();
        self.stopped.next = self.core.stopped.val()
            & (self.core.cause.val() != Cause::Reset)
            & !self.devices.diverts.val();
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
        self.core.interrupt.next = self.devices.interrupt.val();
        // A core that is stopped addresses memory at the place where it is to start.
        if self.filling.val() {
            self.core.start_address.next = self.fill_address.val();
        } else {
            self.core.start_address.next = self.supervisor.start_address.val();
        }
        self.core.fills.next = self.fills.val();
        self.core.fill_byte.next = self.fill_byte.val();
        self.core.limit_kib.next = self.supervisor.limit_kib.val();
        self.core.clear.next = self.supervisor.program_starts.val() | self.devices.rescues.val();
        self.core.read_data.next = self.memory.read_data.val();
        self.core.io_read_data.next = self.io.read_data.val();
        self.core.io_ready.next = self.io.ready.val();
        self.core.bus_error.next = self.io.error.val();

        for i in 0..4 {
            self.memory.words[i].next = self.core.words[i].val();
        }
        self.memory.read_lanes.next = self.core.read_lanes.val();
        self.memory.write_lanes.next = self.core.write_lanes.val();
        self.memory.may_write.next = self.core.stores.val() | self.fills.val();
        self.memory.write_data.next = self.core.write_data.val();

        self.io.reset.next = self.reset.val();
        self.io.valid.next = self.core.io_valid.val();
        self.io.write.next = self.core.io_write.val();
        self.io.address.next = self.core.io_address.val();
        self.io.write_data.next = self.core.io_write_data.val();
        self.io.to_device.next = self.core.io_device.val();
        self.io.wants_core.next = self.devices.wants_core.val();
        self.io.wakes.next = self.devices.requested.val();
        self.io.device_data.next = self.devices.read_data.val();
        self.io.device_unmapped.next = self.devices.unmapped.val();
        self.io.bus_data.next = self.bus_read_data.val();
        self.io.bus_ack.next = self.bus_ack.val();
        self.io.bus_error.next = self.bus_error.val();
        self.io.tx_begun.next = self.tx_begun.val();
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

        self.between.next = self.reset.val() | self.supervisor.program_starts.val();
        self.devices.reset.next = self.between.val();
        self.devices.disarm.next = self.between.val() | self.supervisor.in_monitor.val();
        self.devices.reads.next = self.io.device_valid.val() & !self.io.held_write.val();
        self.devices.writes.next = self.io.device_valid.val() & self.io.held_write.val();
        self.devices.number.next = self.io.held_address.val().get_bits::<8>(0);
        self.devices.write_data.next = self.core.io_write_data.val();
        self.devices.pads.next = self.pins_i.val();
        self.devices.lines.next = self.irq.val();
        self.devices.key_ready.next = self.rx_available.val();
        self.devices.key_lost.next =
            self.io.rx_ready.val() & self.rx_valid.val() & self.rx_lost.val();
        self.devices.last_code.next = self.supervisor.last_stop.val().get_bits::<4>(16);
        self.devices.may_stop.next = self.core.fresh.val() | self.io.may_stop.val();
        self.devices.stopped.next = self.core.stopped.val();
        self.devices.cause.next = self.core.cause.val();
        self.devices.resumes.next = self.core.resumes.val();

        self.supervisor.diverts.next = self.devices.diverts.val();
        self.supervisor.vector.next = self.devices.vector.val();
        self.supervisor.reset.next = self.reset.val();
        self.supervisor.supervised.next = self.supervised.val();
        self.supervisor.stopped.next = self.core.stopped.val();
        self.supervisor.cause.next = self.core.cause.val();
        self.supervisor.pc.next = self.core.pc.val();
        self.supervisor.nest_full.next = self.core.nest_depth.val().get_bit(8);
    }
}
