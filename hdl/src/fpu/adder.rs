//! The unit's one adder, and the two registers that feed it.
//!
//! | Operation | `major` | `minor` |
//! |---|---|---|
//! | near sum | the larger significand, in bits 24 to 1 | the other, 0 or 1 place lower, inverted |
//! | far sum, min, max | the same | the other, from the shifter in the second cycle |
//! | multiply | the sums of the partial products' bits | their carries |
//! | from int | 0 | the int, inverted if it is negative |
//! | divide, square root | the dividend, then the digits so far | 0 |
//!
//! Where `minor` is inverted, the free bit 0 of `major` holds the 1 that makes it a negation.

use super::multiplier::Multiplier;
use super::op::{FpuOp, Group};
use rust_hdl::prelude::*;

/// Chooses what is added, and adds it.
#[derive(LogicBlock, Default)]
pub struct Adder {
    pub clock: Signal<In, Clock>,
    pub run: Signal<In, Bit>,
    pub op: Signal<In, FpuOp>,
    pub first: Signal<In, Bit>,
    pub second: Signal<In, Bit>,
    pub third: Signal<In, Bit>,
    pub a_significand: Signal<In, Bits<24>>,
    pub b_significand: Signal<In, Bits<24>>,
    pub b: Signal<In, Bits<32>>,
    pub swap: Signal<In, Bit>,
    pub subtracts: Signal<In, Bit>,
    /// The exponents differ by an odd number.
    pub odd_gap: Signal<In, Bit>,
    /// The minor operand as the shifter aligned it, and the three bits below it.
    pub aligned: Signal<In, Bits<32>>,
    pub aligned_guard: Signal<In, Bit>,
    pub aligned_round: Signal<In, Bit>,
    pub aligned_sticky: Signal<In, Bit>,
    /// The divider's next two bits.
    pub digits: Signal<In, Bits<2>>,
    /// The significand of the operand that is not the major one.
    pub lesser: Signal<Out, Bits<24>>,
    pub sum: Signal<Out, Bits<32>>,
    /// The 16 bits of a product or a quotient that lie below `sum`.
    pub below: Signal<Out, Bits<16>>,
    /// The two bits that lie below a far sum.
    pub round: Signal<Out, Bit>,
    pub sticky: Signal<Out, Bit>,
    group: Group,
    multiplier: Multiplier,
    greater: Signal<Local, Bits<24>>,
    placed: Signal<Local, Bits<32>>,
    quotient: Signal<Local, Bits<32>>,
    magnitude: Signal<Local, Bits<32>>,
    near_minor: Signal<Local, Bits<32>>,
    far_guard: Signal<Local, Bit>,
    far_carry: Signal<Local, Bit>,
    major: DFF<Bits<32>>,
    minor: DFF<Bits<32>>,
    far_round: DFF<Bit>,
    far_sticky: DFF<Bit>,
}

impl Logic for Adder {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, major, minor, far_round, far_sticky);
        self.group.op.next = self.op.val();
        self.multiplier.a.next = self.a_significand.val();
        self.multiplier.b.next = self.b_significand.val();

        self.sum.next = self.major.q.val() + self.minor.q.val();
        self.round.next = self.far_round.q.val();
        self.sticky.next = self.far_sticky.q.val();
        self.below.next = 0.into();
        if self.op.val() == FpuOp::Mul {
            self.below.next = self.multiplier.low.val();
        } else if self.group.iterates.val() & !self.second.val() {
            self.below.next = bit_cast::<16, 2>(self.digits.val()) << 14;
        }

        self.greater.next = self.a_significand.val();
        self.lesser.next = self.b_significand.val();
        if self.swap.val() {
            self.greater.next = self.b_significand.val();
            self.lesser.next = self.a_significand.val();
        }
        self.placed.next = bit_cast::<32, 24>(self.greater.val()) << 1;
        self.quotient.next = (bit_cast::<32, 22>(self.major.q.val().get_bits::<22>(0)) << 2)
            | bit_cast::<32, 2>(self.digits.val());

        // An int's low 23 bits stand where a fraction does, so they come the same way.
        if self.op.val() == FpuOp::FromInt {
            self.magnitude.next = (self.b.val() & 0xFF80_0000_u64)
                | bit_cast::<32, 23>(self.lesser.val().get_bits::<23>(0));
        } else if self.odd_gap.val() {
            self.magnitude.next = bit_cast::<32, 24>(self.lesser.val());
        } else {
            self.magnitude.next = bit_cast::<32, 24>(self.lesser.val()) << 1;
        }
        self.near_minor.next = !self.magnitude.val();
        if (self.op.val() == FpuOp::FromInt) & !self.b.val().get_bit(31) {
            self.near_minor.next = self.magnitude.val();
        }

        // A negation's carry reaches the adder only through zeros in the bits below it.
        self.far_guard.next = self.aligned_guard.val() ^ self.subtracts.val();
        self.far_carry.next =
            self.subtracts.val() & !self.aligned_round.val() & !self.aligned_sticky.val();

        if self.run.val() {
            self.far_round.d.next =
                self.aligned_round.val() ^ (self.subtracts.val() & self.aligned_sticky.val());
            self.far_sticky.d.next = self.aligned_sticky.val();

            if self.op.val() == FpuOp::Mul {
                self.major.d.next = self.multiplier.sums.val();
                self.minor.d.next = bit_cast::<32, 25>(self.multiplier.carries.val());
            } else if self.op.val() == FpuOp::FromInt {
                self.major.d.next = self.b.val() >> 31;
                self.minor.d.next = self.near_minor.val();
            } else if self.group.iterates.val() {
                self.major.d.next = self.quotient.val();
                self.minor.d.next = 0.into();
                if self.first.val() {
                    self.major.d.next = self.placed.val();
                } else if self.second.val() & (self.op.val() == FpuOp::Sqrt) {
                    self.major.d.next = 1.into();
                } else if self.third.val() & (self.op.val() == FpuOp::Div) {
                    self.major.d.next = 0.into();
                }
            } else if self.first.val() {
                self.major.d.next = self.placed.val() | 1;
                self.minor.d.next = self.near_minor.val();
            } else {
                // Only a far sum is added after the second cycle, so this needs no condition.
                self.major.d.next =
                    self.placed.val() | bit_cast::<32, 1>(self.far_carry.val().into());
                self.minor.d.next = (bit_cast::<32, 25>(self.aligned.val().get_bits::<25>(0)) << 1)
                    | bit_cast::<32, 1>(self.far_guard.val().into());
            }
        }
    }
}
