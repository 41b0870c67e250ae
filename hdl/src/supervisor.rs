//! The supervisor: decides what the core runs each time it stops.
//!
//! Without a monitor the program starts once, after reset. With one, which is software in the last
//! KiB of memory, every reset, halt and trap enters it with the stacks intact, and its own `halt`
//! starts the program. The program's memory then ends where the monitor begins.
//! An interrupt, and a trap that the program has a handler for, start the core at that handler.

use crate::sequencer::Cause;
use rust_hdl::prelude::*;
use smart_default::SmartDefault;

#[derive(LogicBlock, SmartDefault)]
pub struct Supervisor {
    pub clock: Signal<In, Clock>,
    pub reset: Signal<In, Bit>,
    pub supervised: Signal<In, Bit>,
    pub stopped: Signal<In, Bit>,
    pub cause: Signal<In, Cause>,
    pub pc: Signal<In, Bits<16>>,
    pub nest_full: Signal<In, Bit>,
    /// The core goes on at `vector`.
    pub diverts: Signal<In, Bit>,
    pub vector: Signal<In, Bits<16>>,

    pub start: Signal<Out, Bit>,
    pub start_address: Signal<Out, Bits<16>>,
    pub program_starts: Signal<Out, Bit>,
    pub limit_kib: Signal<Out, Bits<7>>,
    pub in_monitor: Signal<Out, Bit>,
    /// The cause as a number.
    pub code: Signal<Out, Bits<4>>,
    /// The address of the last stop, then its code, then whether it was the monitor's own.
    pub last_stop: Signal<Out, Bits<21>>,

    monitoring: DFF<Bit>,
    stop: DFF<Bits<21>>,
    to_monitor: Signal<Local, Bit>,
    monitor_kib: Signal<Local, Bits<7>>,
    #[default(Constant::new(bits(64)))]
    memory_kib: Constant<Bits<7>>,
}

impl Supervisor {
    pub fn new(memory_bytes: usize) -> Self {
        Supervisor {
            memory_kib: Constant::new((memory_bytes / 1024).to_bits()),
            ..Self::default()
        }
    }
}

impl Logic for Supervisor {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, monitoring, stop);
        self.in_monitor.next = self.monitoring.q.val();
        self.last_stop.next = self.stop.q.val();
        self.code.next = self.cause.val().into();
        self.monitor_kib.next = self.memory_kib.val() - 1;
        if self.supervised.val() & !self.in_monitor.val() {
            self.limit_kib.next = self.monitor_kib.val();
        } else {
            self.limit_kib.next = self.memory_kib.val();
        }

        self.start.next = self.stopped.val()
            & (self.supervised.val() | self.diverts.val() | (self.cause.val() == Cause::Reset));
        self.to_monitor.next = self.supervised.val()
            & !self.diverts.val()
            & !(self.in_monitor.val() & (self.cause.val() == Cause::Halt));
        self.program_starts.next = self.start.val() & !self.to_monitor.val() & !self.diverts.val();
        // With a full nest the monitor could not even ask for the depth, so it has a second entry.
        if self.diverts.val() {
            self.start_address.next = self.vector.val();
        } else if self.to_monitor.val() {
            self.start_address.next = (bit_cast::<16, 7>(self.monitor_kib.val()) << 10)
                | (bit_cast::<16, 1>(self.nest_full.val().into()) << 2);
        } else {
            self.start_address.next = 0.into();
        }

        if self.start.val() & (self.cause.val() != Cause::Interrupt) {
            self.monitoring.d.next = self.to_monitor.val();
            self.stop.d.next = bit_cast::<21, 16>(self.pc.val())
                | (bit_cast::<21, 4>(self.code.val()) << 16)
                | (bit_cast::<21, 1>(self.in_monitor.val().into()) << 20);
        }
        if self.reset.val() {
            self.monitoring.d.next = false;
        }
    }
}
