//! The sequencer: steps through each instruction's control words, and stops the processor.
//!
//! A step *advances* in the cycle in which its unit is done, and *commits* if it also raises no
//! trap. Whatever a program can see changes only on a commit, so traps are precise. The last step
//! *issues* the next instruction, whose control word comes out of the store a cycle later. A branch
//! issues it too, but if it is taken the store gives the word of `nop` in its place, which issues the target.
//!
//! `start` runs the word of `jump` with an offset of zero, which fills the pipeline in two cycles.
//! An interrupt refuses an instruction as a trap would, and the start that follows is a `call`.

use crate::control::{Check, Control, Source};
use crate::microcode::control_store;
use crate::ram::Ram;
use hamblin_isa::{Op, Trap};
use rust_hdl::prelude::*;
use smart_default::SmartDefault;

/// Why the processor stopped, in the order of the instruction set's codes.
#[derive(Clone, Copy, Debug, PartialEq, LogicState)]
pub enum Cause {
    Reset,
    Halt,
    Overflow,
    DivideByZero,
    Domain,
    Bounds,
    StackUnderflow,
    StackOverflow,
    ReturnUnderflow,
    ReturnOverflow,
    IllegalInstruction,
    BadAddress,
    Interrupt,
}

const _: () = assert!(Cause::Overflow as u8 == Trap::Overflow.code());
const _: () = assert!(Cause::BadAddress as u8 == Trap::BadAddress.code());

#[derive(LogicBlock, SmartDefault)]
pub struct Sequencer {
    pub clock: Signal<In, Clock>,
    pub reset: Signal<In, Bit>,
    pub start: Signal<In, Bit>,
    pub hold: Signal<In, Bit>,
    pub next_opcode: Signal<In, Bits<8>>,
    /// The step branches. This comes late, and only goes to registers and to the store's address.
    pub taken: Signal<In, Bit>,
    /// The step's unit is not done.
    pub busy: Signal<In, Bit>,
    /// Reasons to refuse an instruction that are known early in its first cycle.
    pub interrupt: Signal<In, Bit>,
    pub outside: Signal<In, Bit>,
    pub releases_global: Signal<In, Bit>,
    pub stack_underflow: Signal<In, Bit>,
    pub stack_overflow: Signal<In, Bit>,
    pub return_underflow: Signal<In, Bit>,
    pub return_overflow: Signal<In, Bit>,
    /// Faults that depend on the operands, and count when the step advances.
    pub overflow: Signal<In, Bit>,
    pub divide_by_zero: Signal<In, Bit>,
    pub domain: Signal<In, Bit>,
    pub bounds: Signal<In, Bit>,
    pub bad_address: Signal<In, Bit>,
    /// The adder overflows if its sum has the wrong sign. That comes late, so it only chooses `commit`.
    pub negative: Signal<In, Bit>,
    pub must_be_negative: Signal<In, Bit>,
    pub must_be_positive: Signal<In, Bit>,

    pub control: Signal<Out, Control>,
    /// The processor is running and not held.
    pub live: Signal<Out, Bit>,
    /// The step is under way and has not been refused.
    pub active: Signal<Out, Bit>,
    pub advance: Signal<Out, Bit>,
    pub issue: Signal<Out, Bit>,
    /// The step advances and was not refused; a fault may still keep it from committing.
    pub proceed: Signal<Out, Bit>,
    pub commit: Signal<Out, Bit>,
    /// It is the last of an instruction, or of a start.
    pub completes: Signal<Out, Bit>,
    pub retire: Signal<Out, Bit>,
    /// A start completes in this cycle.
    pub started: Signal<Out, Bit>,
    /// This is an instruction's first cycle.
    pub fresh: Signal<Out, Bit>,
    /// An instruction is executing: the processor is neither stopped nor starting.
    pub executing: Signal<Out, Bit>,
    pub stopped: Signal<Out, Bit>,
    /// The step is the FPU's, and there is one.
    pub uses_fpu: Signal<Out, Bit>,
    pub cause: Signal<Out, Cause>,

    #[default(Ram::new(control_store()))]
    store: Ram<Control, 8>,
    running: DFF<Bit>,
    starting: DFF<Bit>,
    first_step: DFF<Bit>,
    first_cycle: DFF<Bit>,
    paused: DFF<Bits<2>>,
    stop_cause: DFF<Cause>,
    ends: Signal<Local, Bit>,
    illegal: Signal<Local, Bit>,
    refused: Signal<Local, Bit>,
    fault: Signal<Local, Bit>,
    reason: Signal<Local, Cause>,
    #[default(Constant::new(true))]
    has_fpu: Constant<Bit>,
    #[default(Constant::new(true))]
    has_devices: Constant<Bit>,
    #[default(Constant::new(Op::Call.rows()[0].opcode.to_bits()))]
    call: Constant<Bits<8>>,
    #[default(Constant::new(Op::Jump.rows()[0].opcode.to_bits()))]
    jump: Constant<Bits<8>>,
    #[default(Constant::new(Op::Nop.rows()[0].opcode.to_bits()))]
    nop: Constant<Bits<8>>,
}

impl Sequencer {
    pub fn new(has_fpu: bool, has_devices: bool) -> Self {
        Sequencer {
            has_fpu: Constant::new(has_fpu),
            has_devices: Constant::new(has_devices),
            ..Self::default()
        }
    }
}

impl Logic for Sequencer {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(
            self,
            clock,
            running,
            starting,
            first_step,
            first_cycle,
            paused,
            stop_cause
        );
        self.control.next = self.store.read_data.val();
        self.stopped.next = !self.running.q.val();
        self.executing.next = self.running.q.val() & !self.starting.q.val();
        self.cause.next = self.stop_cause.q.val();

        self.uses_fpu.next = (self.control.val().source == Source::Real) & self.has_fpu.val();
        self.illegal.next = (self.first_step.q.val() & !self.control.val().entry)
            | ((self.control.val().source == Source::Real) & !self.has_fpu.val())
            | (self.control.val().device & !self.has_devices.val());
        self.refused.next = self.interrupt.val()
            | self.outside.val()
            | self.illegal.val()
            | self.releases_global.val()
            | self.stack_underflow.val()
            | self.stack_overflow.val()
            | self.return_underflow.val()
            | self.return_overflow.val();
        self.fault.next = self.overflow.val()
            | self.divide_by_zero.val()
            | self.domain.val()
            | self.bounds.val()
            | self.bad_address.val();

        self.live.next = self.running.q.val() & !self.hold.val();
        self.active.next = self.live.val() & !self.refused.val();
        self.advance.next =
            self.live.val() & !self.busy.val() & (self.paused.q.val() == self.control.val().pause);
        self.issue.next = self.advance.val() & self.control.val().last;
        self.proceed.next = self.advance.val() & !self.refused.val();
        if self.negative.val() {
            self.commit.next =
                self.proceed.val() & !self.fault.val() & !self.must_be_positive.val();
        } else {
            self.commit.next =
                self.proceed.val() & !self.fault.val() & !self.must_be_negative.val();
        }
        self.ends.next = self.control.val().last & !self.taken.val();
        self.completes.next = self.commit.val() & self.ends.val();
        self.retire.next = self.commit.val()
            & !self.starting.q.val()
            & (self.ends.val() | (self.control.val().check == Check::Halt));
        self.started.next = self.proceed.val() & self.starting.q.val() & self.control.val().last;
        self.first_cycle.d.next = self.completes.val() & !self.reset.val();
        self.fresh.next = self.first_cycle.q.val();

        self.store.clock.next = self.clock.val();
        self.store.write_enable.next = false;
        self.store.write_address.next = 0.into();
        self.store.write_data.next = self.store.read_data.val();
        self.store.read_enable.next = self.advance.val() | self.stopped.val();
        if self.stopped.val() & (self.cause.val() == Cause::Interrupt) {
            self.store.read_address.next = self.call.val();
        } else if self.stopped.val() {
            self.store.read_address.next = self.jump.val();
        } else if self.control.val().last {
            self.store.read_address.next = self.next_opcode.val();
        } else {
            self.store.read_address.next = self.control.val().follow;
        }
        if self.taken.val() & self.control.val().last & !self.stopped.val() {
            self.store.read_address.next = self.nop.val();
        }

        if self.advance.val() | self.stopped.val() {
            self.paused.d.next = 0.into();
            self.first_step.d.next = self.advance.val() & self.ends.val();
            self.starting.d.next = self.stopped.val() | (self.starting.q.val() & !self.issue.val());
        } else if self.live.val() & (self.paused.q.val() != self.control.val().pause) {
            self.paused.d.next = self.paused.q.val() + 1;
        }

        // The cause of a stop, were there one in this cycle.
        if self.interrupt.val() {
            self.reason.next = Cause::Interrupt;
        } else if self.outside.val() {
            self.reason.next = Cause::BadAddress;
        } else if self.illegal.val() | self.releases_global.val() {
            self.reason.next = Cause::IllegalInstruction;
        } else if self.stack_underflow.val() {
            self.reason.next = Cause::StackUnderflow;
        } else if self.stack_overflow.val() {
            self.reason.next = Cause::StackOverflow;
        } else if self.return_underflow.val() {
            self.reason.next = Cause::ReturnUnderflow;
        } else if self.return_overflow.val() {
            self.reason.next = Cause::ReturnOverflow;
        } else if self.control.val().check == Check::Halt {
            self.reason.next = Cause::Halt;
        } else if self.bounds.val() {
            self.reason.next = Cause::Bounds;
        } else if self.bad_address.val() {
            self.reason.next = Cause::BadAddress;
        } else if self.divide_by_zero.val() {
            self.reason.next = Cause::DivideByZero;
        } else if self.domain.val() {
            self.reason.next = Cause::Domain;
        } else {
            self.reason.next = Cause::Overflow;
        }

        if self.reset.val() {
            self.running.d.next = false;
            self.stop_cause.d.next = Cause::Reset;
        } else if self.stopped.val() {
            self.running.d.next = self.start.val();
        } else if self.live.val() {
            self.stop_cause.d.next = self.reason.val();
            self.running.d.next = (self.commit.val() | (!self.refused.val() & !self.advance.val()))
                & (self.control.val().check != Check::Halt);
        }
    }
}
