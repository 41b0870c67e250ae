//! The bare core as a Wishbone B4 master, for a system of the user's own.
//!
//! It makes classic single cycles on one 32-bit port with byte addresses: memory from address 0,
//! and the whole I/O region, the console's registers included, where bit 31 is set. Every output
//! is a register, and `cyc` falls for a clock between cycles. A fetch that straddles two words is
//! two cycles.
//!
//! An `err` traps as `bad-address`: at the load, store, `in` or `out` that caused it, or, for a
//! fetch, at the instruction before the bytes that could not be read.

use rust_hdl::prelude::*;

use super::master::Master;
use crate::core::Core;
use crate::sequencer::Cause;
use crate::supervisor::Supervisor;

/// The top module `hamblin_core`.
#[derive(LogicBlock, Default)]
pub struct WishboneCore {
    pub clk: Signal<In, Clock>,
    /// Synchronous, and active high. The program then starts at address 0.
    pub rst: Signal<In, Bit>,
    pub wb_cyc_o: Signal<Out, Bit>,
    pub wb_stb_o: Signal<Out, Bit>,
    pub wb_we_o: Signal<Out, Bit>,
    pub wb_adr_o: Signal<Out, Bits<32>>,
    pub wb_sel_o: Signal<Out, Bits<4>>,
    pub wb_dat_o: Signal<Out, Bits<32>>,
    pub wb_dat_i: Signal<In, Bits<32>>,
    pub wb_ack_i: Signal<In, Bit>,
    pub wb_err_i: Signal<In, Bit>,
    /// The program has ended, and `cause` and `pc` say why and where.
    pub halted: Signal<Out, Bit>,
    /// It ended in a trap.
    pub trapped: Signal<Out, Bit>,
    pub cause: Signal<Out, Bits<4>>,
    pub pc: Signal<Out, Bits<16>>,
    core: Core,
    supervisor: Supervisor,
    master: Master,
}

impl WishboneCore {
    /// A core whose programs may use `memory_bytes`, a whole number of KiB.
    pub fn new(has_fpu: bool, memory_bytes: usize) -> Self {
        Self {
            core: Core::new(has_fpu, false),
            supervisor: Supervisor::new(memory_bytes),
            ..Self::default()
        }
    }
}

impl Logic for WishboneCore {
    #[hdl_gen]
    fn update(&mut self) {
        self.supervisor.clock.next = self.clk.val();
        self.supervisor.reset.next = self.rst.val();
        self.supervisor.supervised.next = false;
        self.supervisor.nest_full.next = false;
        self.supervisor.diverts.next = false;
        self.supervisor.vector.next = 0.into();
        self.supervisor.stopped.next = self.core.stopped.val();
        self.supervisor.cause.next = self.core.cause.val();
        self.supervisor.pc.next = self.core.pc.val();

        self.core.clock.next = self.clk.val();
        self.core.reset.next = self.rst.val();
        self.core.start.next = self.supervisor.start.val();
        self.core.start_address.next = self.supervisor.start_address.val();
        self.core.interrupt.next = false;
        self.core.clear.next = self.supervisor.program_starts.val();
        self.core.limit_kib.next = self.supervisor.limit_kib.val();
        self.core.read_data.next = self.master.read_data.val();
        self.core.fills.next = false;
        self.core.fill_byte.next = 0.into();
        self.core.hold.next = self.master.hold.val();
        self.core.write_ready.next = self.master.ready.val();
        self.core.io_read_data.next = self.master.io_read_data.val();
        self.core.io_ready.next = self.master.ready.val();
        self.core.bus_error.next = self.master.error.val();

        self.master.clock.next = self.clk.val();
        self.master.reset.next = self.rst.val();
        self.master.limit_kib.next = self.supervisor.limit_kib.val();
        for i in 0..4 {
            self.master.words[i].next = self.core.words[i].val();
        }
        self.master.read_lanes.next = self.core.read_lanes.val() & self.core.needed_lanes.val();
        self.master.write_lanes.next = self.core.write_lanes.val();
        self.master.write_data.next = self.core.write_data.val();
        self.master.io_valid.next = self.core.io_valid.val();
        self.master.io_write.next = self.core.io_write.val();
        self.master.io_address.next = self.core.io_address.val();
        self.master.io_write_data.next = self.core.io_write_data.val();
        self.master.dat_i.next = self.wb_dat_i.val();
        self.master.ack.next = self.wb_ack_i.val();
        self.master.err.next = self.wb_err_i.val();

        self.wb_cyc_o.next = self.master.cyc.val();
        self.wb_stb_o.next = self.master.cyc.val();
        self.wb_we_o.next = self.master.we.val();
        self.wb_adr_o.next = self.master.adr.val();
        self.wb_sel_o.next = self.master.sel.val();
        self.wb_dat_o.next = self.master.dat_o.val();
        self.halted.next = self.core.stopped.val() & (self.core.cause.val() != Cause::Reset);
        self.trapped.next = self.halted.val() & (self.core.cause.val() != Cause::Halt);
        self.cause.next = self.supervisor.code.val();
        self.pc.next = self.core.pc.val();
    }
}
