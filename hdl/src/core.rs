//! The core: the units and the wires between them, without memory.
//!
//! The pipeline has three stages: memory reads, [`Decode`] takes the next instruction apart while
//! its operands are read, and one instruction executes. Nothing in it stalls on another instruction.

use crate::addresser::Addresser;
use crate::alu::Alu;
use crate::arrays::Arrays;
use crate::control::{Access, Check};
use crate::decode::Decode;
use crate::fetch::Fetch;
use crate::nest::Nest;
use crate::sequencer::{Cause, Sequencer};
use crate::units::Units;
use crate::variables::Variables;
use crate::write_back::WriteBack;
use rust_hdl::prelude::*;

/// The bare processor.
#[derive(LogicBlock, Default)]
pub struct Core {
    pub clock: Signal<In, Clock>,
    /// Stops the core and empties its stacks.
    pub reset: Signal<In, Bit>,
    /// While it is stopped: starts it at `start_address`, and empties its stacks.
    pub start: Signal<In, Bit>,
    pub start_address: Signal<In, Bits<16>>,
    pub clear: Signal<In, Bit>,
    /// Stops the core before the instruction at `pc`, which must be `fresh` or waiting for I/O. The
    /// next start then saves that address on the return stack.
    pub interrupt: Signal<In, Bit>,
    /// This is an instruction's first cycle.
    pub fresh: Signal<Out, Bit>,
    /// A start completes in this cycle.
    pub started: Signal<Out, Bit>,
    /// A handler returns.
    pub resumes: Signal<Out, Bit>,
    /// The memory that the program may use, in KiB.
    pub limit_kib: Signal<In, Bits<7>>,

    /// Memory is four lanes of bytes. Each is at its own word, and lane 3 at the first of them.
    pub words: [Signal<Out, Bits<14>>; 4],
    /// At a clock edge each of these lanes reads its byte, and shows it in `read_data` until it next
    /// reads. A slow memory raises `hold` after that edge, until the bytes are there.
    pub read_lanes: Signal<Out, Bits<4>>,
    /// A slow memory may leave out any lane that is not among these.
    pub needed_lanes: Signal<Out, Bits<4>>,
    pub read_data: Signal<In, Bits<32>>,
    pub hold: Signal<In, Bit>,
    /// A store stays on these until `write_ready`. Meanwhile nothing is read.
    pub write_lanes: Signal<Out, Bits<4>>,
    /// The step is a store, which may yet trap. It needs nothing of `read_data` afterwards.
    pub stores: Signal<Out, Bit>,
    pub write_data: Signal<Out, Bits<32>>,
    pub write_ready: Signal<In, Bit>,
    /// While the core is stopped: stores `fill_byte` where `start_address` was a cycle before.
    pub fills: Signal<In, Bit>,
    pub fill_byte: Signal<In, Bits<8>>,
    /// An `in` or an `out` stays on these until `io_ready`. The core does not check the address.
    pub io_valid: Signal<Out, Bit>,
    pub io_write: Signal<Out, Bit>,
    /// The address is that of a device's register, and not in the I/O region.
    pub io_device: Signal<Out, Bit>,
    pub io_address: Signal<Out, Bits<32>>,
    pub io_write_data: Signal<Out, Bits<32>>,
    pub io_read_data: Signal<In, Bits<32>>,
    pub io_ready: Signal<In, Bit>,
    /// The step that advances in this cycle traps as `bad-address`.
    pub bus_error: Signal<In, Bit>,

    /// The rest is the retirement port, through which a checker follows a program. Synthesis drops
    /// whatever of it the system leaves open.
    ///
    /// The instruction at `pc` completes in this cycle.
    pub retire: Signal<Out, Bit>,
    pub executing: Signal<Out, Bit>,
    pub stopped: Signal<Out, Bit>,
    /// Why it stopped, while it is stopped.
    pub cause: Signal<Out, Cause>,
    /// In an instruction's first cycle these are the state that the one before it left: its address,
    /// the four bytes there, the stacks, and the variable and the descriptor that it names.
    pub pc: Signal<Out, Bits<16>>,
    pub code: Signal<Out, Bits<32>>,
    pub nest_depth: Signal<Out, Bits<9>>,
    pub return_depth: Signal<Out, Bits<9>>,
    pub n1: Signal<Out, Bits<32>>,
    pub n2: Signal<Out, Bits<32>>,
    pub n3: Signal<Out, Bits<32>>,
    pub variable: Signal<Out, Bits<32>>,
    pub descriptor: Signal<Out, Bits<32>>,

    sequencer: Sequencer,
    fetch: Fetch,
    addresser: Addresser,
    decode: Decode,
    nest: Nest,
    variables: Variables,
    alu: Alu,
    units: Units,
    arrays: Arrays,
    write_back: WriteBack,
    access: Signal<Local, Access>,
    check: Signal<Local, Check>,
    uses_io: Signal<Local, Bit>,
}

impl Core {
    /// A core with or without the floating-point unit, and the instructions of devices.
    pub fn new(has_fpu: bool, has_devices: bool) -> Self {
        Core {
            sequencer: Sequencer::new(has_fpu, has_devices),
            units: Units::new(has_fpu),
            ..Self::default()
        }
    }
}

impl Logic for Core {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(
            self, clock, sequencer, fetch, decode, nest, variables, units, arrays, write_back
        );
        self.access.next = self.sequencer.control.val().access;
        self.check.next = self.sequencer.control.val().check;
        self.uses_io.next = self.sequencer.control.val().uses_io;

        self.sequencer.reset.next = self.reset.val();
        self.sequencer.start.next = self.start.val();
        self.sequencer.interrupt.next = self.interrupt.val();
        self.sequencer.hold.next = self.hold.val();
        self.sequencer.next_opcode.next = self.decode.next_opcode.val();
        self.sequencer.taken.next = self.fetch.taken.val();
        self.sequencer.outside.next = self.fetch.outside.val();
        self.sequencer.releases_global.next = self.variables.releases_global.val();
        self.sequencer.stack_underflow.next = self.nest.underflow.val();
        self.sequencer.stack_overflow.next = self.nest.overflow.val();
        self.sequencer.return_underflow.next = self.variables.underflow.val();
        self.sequencer.return_overflow.next = self.variables.overflow.val();
        self.sequencer.negative.next = self.alu.negative.val();
        self.sequencer.must_be_negative.next = self.alu.must_be_negative.val();
        self.sequencer.must_be_positive.next = self.alu.must_be_positive.val();
        self.sequencer.overflow.next = self.units.overflow.val();
        self.sequencer.divide_by_zero.next = self.units.divide_by_zero.val();
        self.sequencer.bounds.next = self.arrays.bounds.val();
        self.sequencer.bad_address.next = self.arrays.bad_address.val() | self.bus_error.val();
        self.sequencer.domain.next = (self.check.val() == Check::Fail)
            | ((self.check.val() == Check::Step)
                & (self.nest.n1.val().get_bit(31) | !self.nest.n1.val().any()));
        self.sequencer.busy.next = self.units.busy.val()
            | (self.uses_io.val() & !self.io_ready.val())
            | ((self.access.val() == Access::Store)
                & !self.write_ready.val()
                & self.arrays.write_lanes.val().any());

        self.fetch.control.next = self.sequencer.control.val();
        self.fetch.stopped.next = self.sequencer.stopped.val();
        self.fetch.advance.next = self.sequencer.advance.val();
        self.fetch.issue.next = self.sequencer.issue.val();
        self.fetch.completes.next = self.sequencer.completes.val();
        self.fetch.start_address.next = self.start_address.val();
        self.fetch.limit_kib.next = self.limit_kib.val();
        self.fetch.read_data.next = self.read_data.val();
        self.fetch.to_target.next = self.alu.to_target.val();
        self.fetch.target.next = self.addresser.target.val();

        self.addresser.control.next = self.sequencer.control.val();
        self.addresser.next_pc.next = self.fetch.next_pc.val();
        self.addresser.offset.next = self.decode.offset.val();
        self.addresser.array_base.next = self.arrays.descriptor.val().get_bits::<16>(0);
        self.addresser.index.next = self.alu.b.val().get_bits::<16>(0);
        self.addresser.to_target.next = self.alu.to_target.val();

        self.decode.stopped.next = self.sequencer.stopped.val();
        self.decode.issue.next = self.sequencer.issue.val();
        self.decode.saves.next = self.fetch.saves.val();
        self.decode.instruction.next = self.fetch.instruction.val();

        self.nest.clear.next = self.reset.val() | self.clear.val();
        self.nest.control.next = self.sequencer.control.val();
        self.nest.advance.next = self.sequencer.advance.val();
        self.nest.proceed.next = self.sequencer.proceed.val();
        self.nest.commit.next = self.sequencer.commit.val();
        self.nest.result.next = self.write_back.result.val();
        self.nest.replace.next = self.write_back.replace.val();

        self.variables.clear.next = self.reset.val() | self.clear.val();
        self.variables.control.next = self.sequencer.control.val();
        self.variables.advance.next = self.sequencer.advance.val();
        self.variables.proceed.next = self.sequencer.proceed.val();
        self.variables.commit.next = self.sequencer.commit.val();
        self.variables.next_variable.next = self.decode.next_variable.val();
        self.variables.alu_result.next = self.alu.result.val();

        self.alu.control.next = self.sequencer.control.val();
        self.alu.n1.next = self.nest.n1.val();
        self.alu.n2.next = self.nest.n2.val();
        self.alu.variable.next = self.variables.variable.val();
        self.alu.regardless.next = self.fetch.must_leave.val();
        self.alu.number.next = self.decode.number.val();
        if self.sequencer.executing.val() {
            self.alu.link.next = self.fetch.next_pc.val();
        } else {
            self.alu.link.next = self.fetch.pc.val();
        }

        self.units.control.next = self.sequencer.control.val();
        self.units.live.next = self.sequencer.live.val();
        self.units.uses_fpu.next = self.sequencer.uses_fpu.val();
        self.units.n1.next = self.nest.n1.val();
        self.units.n2.next = self.nest.n2.val();
        self.units.a.next = self.alu.a.val();
        self.units.b.next = self.alu.b.val();
        self.units.b_is_zero.next = self.alu.condition.val();

        self.arrays.control.next = self.sequencer.control.val();
        self.arrays.active.next = self.sequencer.active.val();
        self.arrays.proceed.next = self.sequencer.proceed.val();
        self.arrays.issue.next = self.sequencer.issue.val();
        self.arrays.limit_kib.next = self.limit_kib.val();
        self.arrays.next_array.next = self.decode.last_byte.val();
        self.arrays.new_descriptor.next = self.nest.n1.val();
        self.arrays.index.next = self.alu.b.val();
        self.arrays.element.next = self.alu.a.val();
        self.arrays.distance.next = self.addresser.distance.val();
        self.arrays.address.next = self.addresser.target.val();
        self.arrays.fills.next = self.fills.val();
        self.arrays.fill_byte.next = self.fill_byte.val();
        self.arrays.array.next = self.decode.offset.val().get_bits::<8>(0);

        self.write_back.control.next = self.sequencer.control.val();
        self.write_back.advance.next = self.sequencer.advance.val();
        self.write_back.n2.next = self.nest.n2.val();
        self.write_back.n3.next = self.nest.n3.val();
        self.write_back.window.next = self.fetch.window.val();
        self.write_back.io_data.next = self.io_read_data.val();
        self.write_back.unit_result.next = self.units.result.val();
        self.write_back.alu_result.next = self.alu.result.val();
        self.write_back.condition.next = self.alu.condition.val();

        for i in 0..4 {
            self.words[i].next = self.addresser.words[i].val();
        }
        self.read_lanes.next = self.fetch.read_lanes.val();
        self.needed_lanes.next = 0b1111.into();
        if self.access.val() == Access::Load {
            self.needed_lanes.next = self.arrays.lanes.val();
        }
        self.write_lanes.next = self.arrays.write_lanes.val();
        self.stores.next = self.access.val() == Access::Store;
        self.write_data.next = self.arrays.write_data.val();
        self.io_valid.next = self.sequencer.active.val() & self.uses_io.val();
        self.io_write.next = self.access.val() == Access::Output;
        self.io_device.next = self.sequencer.control.val().device;
        self.io_address.next = self.alu.b.val();
        self.io_write_data.next = self.alu.a.val();

        self.fresh.next = self.sequencer.fresh.val();
        self.started.next = self.sequencer.started.val();
        self.resumes.next =
            self.sequencer.proceed.val() & self.io_device.val() & !self.uses_io.val();
        self.retire.next = self.sequencer.retire.val();
        self.executing.next = self.sequencer.executing.val();
        self.stopped.next = self.sequencer.stopped.val();
        self.cause.next = self.sequencer.cause.val();
        self.pc.next = self.fetch.pc.val();
        self.code.next = self.decode.code.val();
        self.nest_depth.next = self.nest.depth.val();
        self.return_depth.next = self.variables.depth.val();
        self.n1.next = self.nest.n1.val();
        self.n2.next = self.nest.n2.val();
        self.n3.next = self.nest.n3.val();
        self.variable.next = self.variables.variable.val();
        self.descriptor.next = self.arrays.descriptor.val();
    }
}
