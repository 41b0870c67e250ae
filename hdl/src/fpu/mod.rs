//! The floating-point unit: IEEE 754 binary32, rounded to nearest even, with subnormals.
//!
//! Every operation shares one adder, one shifter and one rounder. A sum needs a long shift only
//! once: before the adder if the operands are *far* apart, and after it if they are *near*
//! enough to cancel.
//!
//! Add, subtract, multiply, min, max and int to real take 4 cycles, real to int 3, a comparison 2,
//! square root 16 and divide 18. The first cycle loads the `adder` or the `normaliser`, the last
//! but one loads the `rounder`, and the last rounds.

mod adder;
mod align;
mod compare;
mod divider;
mod exponent;
mod multiplier;
mod normaliser;
mod op;
mod rounder;
mod sequencer;
mod shifter;
mod special;
mod unpack;
mod zeros;

pub use op::FpuOp;

use adder::Adder;
use align::Align;
use compare::Compare;
use divider::Divider;
use exponent::Exponent;
use normaliser::Normaliser;
use op::Group;
use rounder::Rounder;
use rust_hdl::prelude::*;
use sequencer::Sequencer;
use shifter::Shifter;
use special::Special;
use unpack::Unpack;

/// The floating-point unit. `op`, `a` and `b` must hold still from the first cycle to the last.
#[derive(LogicBlock, Default)]
pub struct Fpu {
    /// The processor's clock.
    pub clock: Signal<In, Clock>,
    /// High in every cycle of an operation; the next may follow `done` at once. While it is low
    /// the unit waits at its first cycle and no register changes.
    pub run: Signal<In, Bit>,
    /// The operation.
    pub op: Signal<In, FpuOp>,
    /// The left operand.
    pub a: Signal<In, Bits<32>>,
    /// The right operand, or the only one.
    pub b: Signal<In, Bits<32>>,
    /// High in the operation's last cycle.
    pub done: Signal<Out, Bit>,
    /// The result with `done`, and 0 without. Every NaN is 0x7FC00000.
    pub result: Signal<Out, Bits<32>>,
    /// High with `done` if no int holds the real that was to become one.
    pub overflow: Signal<Out, Bit>,
    group: Group,
    x: Unpack,
    y: Unpack,
    sequencer: Sequencer,
    compare: Compare,
    special: Special,
    align: Align,
    exponent: Exponent,
    adder: Adder,
    normaliser: Normaliser,
    shifter: Shifter,
    divider: Divider,
    rounder: Rounder,
}

impl Logic for Fpu {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(
            self, clock, sequencer, special, exponent, adder, normaliser, divider, rounder
        );
        self.group.op.next = self.op.val();
        self.x.value.next = self.a.val();
        self.y.value.next = self.b.val();

        self.sequencer.run.next = self.run.val();
        self.sequencer.op.next = self.op.val();

        self.compare.op.next = self.op.val();
        self.compare.a.next = self.a.val();
        self.compare.b.next = self.b.val();

        self.special.run.next = self.run.val();
        self.special.op.next = self.op.val();
        self.special.a.next = self.a.val();
        self.special.b.next = self.b.val();
        self.special.swap.next = self.compare.swap.val();
        self.special.same_magnitude.next = self.compare.same_magnitude.val();

        self.align.op.next = self.op.val();
        self.align.a_exponent.next = self.x.exponent.val();
        self.align.b_exponent.next = self.y.exponent.val();

        self.exponent.run.next = self.run.val();
        self.exponent.op.next = self.op.val();
        self.exponent.first.next = self.sequencer.first.val();
        self.exponent.second.next = self.sequencer.second.val();
        self.exponent.third.next = self.sequencer.third.val();
        self.exponent.a_exponent.next = self.x.exponent.val();
        self.exponent.b_exponent.next = self.y.exponent.val();
        self.exponent.swap.next = self.compare.swap.val();
        self.exponent.distance.next = self.normaliser.distance.val();

        self.adder.run.next = self.run.val();
        self.adder.op.next = self.op.val();
        self.adder.first.next = self.sequencer.first.val();
        self.adder.second.next = self.sequencer.second.val();
        self.adder.third.next = self.sequencer.third.val();
        self.adder.a_significand.next = self.x.significand.val();
        self.adder.b_significand.next = self.y.significand.val();
        self.adder.b.next = self.b.val();
        self.adder.swap.next = self.compare.swap.val();
        self.adder.subtracts.next = self.special.subtracts.val();
        self.adder.odd_gap.next =
            self.x.exponent.val().get_bit(0) ^ self.y.exponent.val().get_bit(0);
        self.adder.aligned.next = self.shifter.whole.val();
        self.adder.aligned_guard.next = self.shifter.guard.val();
        self.adder.aligned_round.next = self.shifter.round.val();
        self.adder.aligned_sticky.next = self.shifter.sticky.val();
        self.adder.digits.next = self.divider.digits.val();

        self.normaliser.run.next = self.run.val();
        self.normaliser.op.next = self.op.val();
        self.normaliser.first.next = self.sequencer.first.val();
        self.normaliser.second.next = self.sequencer.second.val();
        self.normaliser.b_significand.next = self.y.significand.val();
        self.normaliser.b_exponent.next = self.y.exponent.val();
        self.normaliser.lesser.next = self.adder.lesser.val();
        self.normaliser.alignment.next = self.align.distance.val();
        self.normaliser.close.next = self.align.close.val();
        self.normaliser.subtracts.next = self.special.subtracts.val();
        self.normaliser.sum.next = self.adder.sum.val();
        self.normaliser.below.next = self.adder.below.val();
        self.normaliser.room.next = self.exponent.room.val();

        self.shifter.word.next = self.normaliser.word.val();
        self.shifter.distance.next = self.normaliser.distance.val();
        self.shifter.invert.next = (self.normaliser.far.val() & self.special.subtracts.val())
            | (self.group.to_int.val() & self.y.negative.val());

        self.divider.run.next = self.run.val();
        self.divider.op.next = self.op.val();
        self.divider.second.next = self.sequencer.second.val();
        self.divider.third.next = self.sequencer.third.val();
        self.divider.operand.next = self.shifter.whole.val().get_bits::<25>(0);

        self.rounder.run.next = self.run.val();
        self.rounder.op.next = self.op.val();
        self.rounder.first.next = self.sequencer.first.val();
        self.rounder.pack.next = self.sequencer.pack.val();
        self.rounder.holds.next = self.compare.holds.val();
        self.rounder.negative.next = self.special.negative.val();
        self.rounder.nan.next = self.special.nan.val();
        self.rounder.infinite.next = self.special.infinite.val();
        self.rounder.zero.next = self.special.zero.val();
        self.rounder.too_large.next = self.special.too_large.val();
        self.rounder.shifted.next = self.shifter.whole.val();
        self.rounder.shifted_guard.next = self.shifter.guard.val();
        self.rounder.shifted_sticky.next =
            self.shifter.round.val() | self.shifter.sticky.val() | self.divider.inexact.val();
        self.rounder.far.next = self.normaliser.far.val();
        self.rounder.subtracts.next = self.special.subtracts.val();
        self.rounder.highest.next = self.exponent.highest.val();
        self.rounder.sum.next = self.adder.sum.val().get_bits::<26>(0);
        self.rounder.sum_round.next = self.adder.round.val();
        self.rounder.sum_sticky.next = self.adder.sticky.val();
        self.rounder.exponent.next = self.exponent.remaining.val();

        self.done.next = self.sequencer.done.val();
        self.result.next = self.rounder.result.val();
        self.overflow.next = self.rounder.overflow.val();
    }
}
