//! Loads the shifter: a word, and the distance that it will move in the next cycle.
//!
//! In the first cycle the word is an operand. After that it is the adder's sum, and the distance
//! brings its highest 1 to the top, or stops where the exponent runs out.

use super::op::{FpuOp, Group};
use super::zeros::LeadingZeros;
use rust_hdl::prelude::*;

/// The registers in front of the shifter.
#[derive(LogicBlock, Default)]
pub struct Normaliser {
    pub clock: Signal<In, Clock>,
    pub run: Signal<In, Bit>,
    pub op: Signal<In, FpuOp>,
    pub first: Signal<In, Bit>,
    pub second: Signal<In, Bit>,
    pub b_significand: Signal<In, Bits<24>>,
    pub b_exponent: Signal<In, Bits<8>>,
    pub lesser: Signal<In, Bits<24>>,
    pub alignment: Signal<In, Bits<6>>,
    pub close: Signal<In, Bit>,
    pub subtracts: Signal<In, Bit>,
    pub sum: Signal<In, Bits<32>>,
    pub below: Signal<In, Bits<16>>,
    pub room: Signal<In, Bits<10>>,
    pub word: Signal<Out, Bits<48>>,
    /// Places to the left, in two's complement.
    pub distance: Signal<Out, Bits<6>>,
    /// This sum uses the shifter before the adder, and is within one place of normal after it.
    pub far: Signal<Out, Bit>,
    group: Group,
    zeros: LeadingZeros,
    /// The sum is a result, which `room` limits, and not a divider's operand.
    limited: DFF<Bit>,
    /// The result is too small even for the word's top bit to be normal.
    underflows: Signal<Local, Bit>,
    top_bit: Signal<Local, Bits<32>>,
    /// A 1 at which the count stops, if the result may be subnormal.
    stop: Signal<Local, Bits<32>>,
    held_word: DFF<Bits<48>>,
    /// The distance is one of these, and the other is 0. Joining them a cycle later keeps a level
    /// of logic off the unit's longest path, which runs through the adder and the count.
    counted: DFF<Bits<5>>,
    given: DFF<Bits<6>>,
    is_far: DFF<Bit>,
}

impl Logic for Normaliser {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, limited, held_word, counted, given, is_far);
        self.group.op.next = self.op.val();
        self.word.next = self.held_word.q.val();
        self.distance.next = self.given.q.val() | bit_cast::<6, 5>(self.counted.q.val());
        self.far.next = self.is_far.q.val();

        self.underflows.next = self.limited.q.val() & self.room.val().get_bit(9);
        self.top_bit.next = 0.into();
        if self.limited.q.val() & !self.room.val().get_bits::<5>(5).any() {
            self.top_bit.next = 0x8000_0000_u64.into();
        }
        self.stop.next = self.top_bit.val() >> self.room.val().get_bits::<5>(0);
        self.zeros.value.next = self.sum.val() | self.stop.val();
        if self.first.val() {
            // One zero too many is counted, which lets a square root round the count to even.
            self.zeros.value.next = bit_cast::<32, 24>(self.b_significand.val()) << 7;
        }

        if self.run.val() {
            self.limited.d.next = !(self.first.val() & self.group.iterates.val());
            self.counted.d.next = 0.into();
            self.given.d.next = 0.into();
            if self.first.val() {
                self.held_word.d.next = bit_cast::<48, 24>(self.lesser.val()) << 24;
                self.is_far.d.next = self.group.picks.val()
                    | (self.group.sums.val() & !(self.subtracts.val() & self.close.val()));
                if self.op.val() == FpuOp::Div {
                    self.counted.d.next = self.zeros.count.val();
                } else if self.op.val() == FpuOp::Sqrt {
                    // The radicand comes to lie between 1 and 4, with an even exponent.
                    self.counted.d.next = self.zeros.count.val() & 30;
                    self.given.d.next = (self.b_exponent.val().get_bits::<6>(0) & 1) ^ 1;
                } else {
                    self.given.d.next = self.alignment.val();
                }
            } else {
                self.held_word.d.next = (bit_cast::<48, 32>(self.sum.val()) << 16)
                    | bit_cast::<48, 16>(self.below.val());
                if self.is_far.q.val() {
                    // Only the exponent needs it: the major operand has 7 zeros above it.
                    self.given.d.next = 7.into();
                } else if !self.underflows.val() {
                    self.counted.d.next = self.zeros.count.val();
                } else if self.room.val().get_bits::<4>(5).all() {
                    self.given.d.next = self.room.val().get_bits::<6>(0);
                } else {
                    self.given.d.next = 32.into();
                }
            }
        }
    }
}
