//! The core as a block that evaluates a formula, with AXI-Stream's handshakes on both sides.
//!
//! The inputs are held from their handshake on, and the program reads them with `in`. It leaves its
//! two lowest results on the nest, and hands over any others with `out`. Each evaluation starts the
//! core with empty stacks, and ends when it stops.

use rust_hdl::prelude::*;
use smart_default::SmartDefault;

use crate::core::Core;
use crate::main_memory::MainMemory;
use crate::sequencer::Cause;

#[derive(LogicBlock, SmartDefault)]
pub struct Formula {
    pub clk: Signal<In, Clock>,
    pub rst: Signal<In, Bit>,
    pub in_valid: Signal<In, Bit>,
    pub in_ready: Signal<Out, Bit>,
    pub inputs: Vec<Signal<In, Bits<32>>>,
    pub out_valid: Signal<Out, Bit>,
    pub out_ready: Signal<In, Bit>,
    pub n1: Signal<Out, Bits<32>>,
    pub n2: Signal<Out, Bits<32>>,
    pub outputs: Vec<Signal<Out, Bits<32>>>,
    /// Its cause, or 0 if there was none.
    pub trap: Signal<Out, Bits<4>>,
    core: Core,
    memory: MainMemory,
    taken: Vec<DFF<Bits<32>>>,
    given: Vec<DFF<Bits<32>>>,
    /// Inputs have been taken, and their results have not.
    owing: DFF<Bit>,
    /// The code before `entry` has yet to run, which sets the values and the arrays up.
    unprepared: Signal<Local, Bit>,
    takes: Signal<Local, Bit>,
    port: Signal<Local, Bits<5>>,
    #[default(Constant::new(bits(0)))]
    entry: Constant<Bits<16>>,
}

impl Formula {
    /// A block with `memory_bytes`, a power of two, that start with `image`. Each evaluation begins at
    /// `entry`. There are at most 32 `inputs`, and as many `outputs`.
    pub fn new(
        image: &[u8],
        memory_bytes: usize,
        entry: u16,
        inputs: usize,
        outputs: usize,
    ) -> Self {
        fn row<T: Default>(count: usize) -> Vec<T> {
            std::iter::repeat_with(T::default).take(count).collect()
        }
        Self {
            inputs: row(inputs),
            outputs: row(outputs),
            taken: row(inputs),
            given: row(outputs),
            core: Core::new(true, false),
            memory: MainMemory::new(memory_bytes, image),
            entry: Constant::new(entry.to_bits()),
            ..Self::default()
        }
    }
}

impl Logic for Formula {
    #[hdl_gen]
    fn update(&mut self) {
        self.owing.clock.next = self.clk.val();
        self.unprepared.next = self.entry.val().any() & (self.core.cause.val() == Cause::Reset);
        self.in_ready.next = self.core.stopped.val()
            & !self.owing.q.val()
            & !self.unprepared.val()
            & !self.rst.val();
        self.takes.next = self.in_ready.val() & self.in_valid.val();
        self.out_valid.next = self.core.stopped.val() & self.owing.q.val();
        self.owing.d.next = self.takes.val()
            | (self.owing.q.val()
                & !self.rst.val()
                & !(self.out_valid.val() & self.out_ready.val()));
        self.n1.next = self.core.n1.val();
        self.n2.next = self.core.n2.val();
        self.trap.next = 0.into();
        if self.core.cause.val() != Cause::Halt {
            self.trap.next = self.core.cause.val().into();
        }

        self.port.next = self.core.io_address.val().get_bits::<5>(0);
        self.core.io_read_data.next = 0.into();
        for i in 0..self.inputs.len() {
            self.taken[i].clock.next = self.clk.val();
            self.taken[i].d.next = self.taken[i].q.val();
            if self.takes.val() {
                self.taken[i].d.next = self.inputs[i].val();
            }
            if self.port.val().index() == i {
                self.core.io_read_data.next = self.taken[i].q.val();
            }
        }
        for i in 0..self.outputs.len() {
            self.given[i].clock.next = self.clk.val();
            self.given[i].d.next = self.given[i].q.val();
            if self.core.io_valid.val() & self.core.io_write.val() & (self.port.val().index() == i)
            {
                self.given[i].d.next = self.core.io_write_data.val();
            }
            self.outputs[i].next = self.given[i].q.val();
        }

        self.core.clock.next = self.clk.val();
        self.core.reset.next = self.rst.val();
        self.core.start.next = self.takes.val() | self.unprepared.val();
        self.core.start_address.next = self.entry.val();
        if self.unprepared.val() {
            self.core.start_address.next = 0.into();
        }
        self.core.clear.next = self.core.stopped.val();
        self.core.interrupt.next = false;
        self.core.limit_kib.next = 64.into();
        self.core.fills.next = false;
        self.core.fill_byte.next = 0.into();
        self.core.hold.next = false;
        self.core.write_ready.next = true;
        self.core.io_ready.next = true;
        self.core.bus_error.next = false;
        self.core.read_data.next = self.memory.read_data.val();

        self.memory.clock.next = self.clk.val();
        for i in 0..4 {
            self.memory.words[i].next = self.core.words[i].val();
        }
        self.memory.read_lanes.next = self.core.read_lanes.val();
        self.memory.write_lanes.next = self.core.write_lanes.val();
        self.memory.may_write.next = false;
        self.memory.write_data.next = self.core.write_data.val();
    }
}
