//! Packs and rounds the result.
//!
//! The cycle before `done` loads two registers, and the result is their sum: `truncated`, whose
//! exponent is one too low, and `correction`, with the hidden bit and the rounding increment. A
//! carry out of the fraction raises the exponent, which turns the largest subnormal into a normal
//! and the largest normal into infinity. In every other cycle both are 0, and so is the result.

use super::op::{FpuOp, Group};
use rust_hdl::prelude::*;

/// The last stage of every operation.
#[derive(LogicBlock, Default)]
pub struct Rounder {
    pub clock: Signal<In, Clock>,
    pub run: Signal<In, Bit>,
    pub op: Signal<In, FpuOp>,
    pub first: Signal<In, Bit>,
    pub pack: Signal<In, Bit>,
    /// From the comparison.
    pub holds: Signal<In, Bit>,
    /// From the special cases.
    pub negative: Signal<In, Bit>,
    pub nan: Signal<In, Bit>,
    pub infinite: Signal<In, Bit>,
    pub zero: Signal<In, Bit>,
    pub too_large: Signal<In, Bit>,
    /// From the shifter.
    pub shifted: Signal<In, Bits<32>>,
    pub shifted_guard: Signal<In, Bit>,
    pub shifted_sticky: Signal<In, Bit>,
    /// From the adder, for a far sum.
    pub far: Signal<In, Bit>,
    pub subtracts: Signal<In, Bit>,
    /// The major operand has the highest finite exponent.
    pub highest: Signal<In, Bit>,
    pub sum: Signal<In, Bits<26>>,
    pub sum_round: Signal<In, Bit>,
    pub sum_sticky: Signal<In, Bit>,
    /// The biased exponent less 1, in two's complement. It is negative below the normal range.
    pub exponent: Signal<In, Bits<10>>,
    pub result: Signal<Out, Bits<32>>,
    pub overflow: Signal<Out, Bit>,
    group: Group,
    carried: Signal<Local, Bit>,
    borrowed: Signal<Local, Bit>,
    fraction: Signal<Local, Bits<23>>,
    /// What to add to the exponent: the hidden bit, or 2 or 0 where a far sum moved a place.
    lead: Signal<Local, Bits<2>>,
    guard: Signal<Local, Bit>,
    sticky: Signal<Local, Bit>,
    round_up: Signal<Local, Bit>,
    /// An int's magnitude grows.
    away: Signal<Local, Bit>,
    int_increment: Signal<Local, Bit>,
    tiny: Signal<Local, Bit>,
    huge: Signal<Local, Bit>,
    sign: Signal<Local, Bits<32>>,
    field: Signal<Local, Bits<32>>,
    truncated: DFF<Bits<32>>,
    correction: DFF<Bits<32>>,
    overflowed: DFF<Bit>,
}

impl Logic for Rounder {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, truncated, correction, overflowed);
        self.group.op.next = self.op.val();
        self.result.next = self.truncated.q.val() + self.correction.q.val();
        self.overflow.next = self.overflowed.q.val();

        // A far sum is within one place of normal. A carry at the highest exponent leaves infinity.
        self.carried.next = self.far.val() & self.sum.val().get_bit(25);
        self.borrowed.next = self.far.val() & self.subtracts.val() & !self.sum.val().get_bit(24);
        self.fraction.next = 0.into();
        self.guard.next = false;
        if !self.far.val() {
            self.fraction.next = self.shifted.val().get_bits::<23>(0);
            self.lead.next = self.shifted.val().get_bits::<2>(23) & 1;
            self.guard.next = self.shifted_guard.val();
            self.sticky.next = self.shifted_sticky.val();
        } else if self.carried.val() {
            self.lead.next = 2.into();
            self.sticky.next =
                self.sum.val().get_bit(0) | self.sum_round.val() | self.sum_sticky.val();
            if !self.highest.val() {
                self.fraction.next = self.sum.val().get_bits::<23>(2);
                self.guard.next = self.sum.val().get_bit(1);
            }
        } else if self.borrowed.val() {
            self.fraction.next = self.sum.val().get_bits::<23>(0);
            self.lead.next = 0.into();
            self.guard.next = self.sum_round.val();
            self.sticky.next = self.sum_sticky.val();
        } else {
            self.fraction.next = self.sum.val().get_bits::<23>(1);
            self.lead.next = self.sum.val().get_bits::<2>(24) & 1;
            self.guard.next = self.sum.val().get_bit(0);
            self.sticky.next = self.sum_round.val() | self.sum_sticky.val();
        }
        self.round_up.next =
            self.guard.val() & (self.sticky.val() | self.fraction.val().get_bit(0));

        match self.op.val() {
            FpuOp::Floor => {
                self.away.next =
                    self.negative.val() & (self.shifted_guard.val() | self.shifted_sticky.val())
            }
            FpuOp::Ceil => {
                self.away.next =
                    !self.negative.val() & (self.shifted_guard.val() | self.shifted_sticky.val())
            }
            FpuOp::Round => self.away.next = self.shifted_guard.val(),
            _ => self.away.next = false,
        }
        // The shifter inverted a negative int: -m is !m + 1, and -(m + 1) is !m.
        self.int_increment.next = self.away.val() ^ self.negative.val();

        self.tiny.next = self.exponent.val().get_bit(9);
        self.huge.next = !self.tiny.val()
            & (self.exponent.val().get_bit(8) | self.exponent.val().get_bits::<7>(1).all());
        self.sign.next = bit_cast::<32, 1>(self.negative.val().into()) << 31;
        self.field.next = bit_cast::<32, 8>(self.exponent.val().get_bits::<8>(0)) << 23;
        if self.tiny.val() {
            self.field.next = 0.into();
        }

        self.truncated.d.next = 0.into();
        self.correction.d.next = 0.into();
        self.overflowed.d.next = false;
        if self.run.val() {
            if !self.pack.val() {
                if self.first.val() & self.holds.val() {
                    self.correction.d.next = 0xFFFF_FFFF_u64.into();
                }
            } else if self.group.to_int.val() {
                self.truncated.d.next = self.shifted.val();
                self.correction.d.next = bit_cast::<32, 1>(self.int_increment.val().into());
                self.overflowed.d.next = self.too_large.val();
            } else if self.nan.val() {
                self.truncated.d.next = 0x7FC0_0000.into();
            } else if self.zero.val() {
                self.truncated.d.next = self.sign.val();
            } else if self.infinite.val() | self.huge.val() {
                self.truncated.d.next = self.sign.val() | 0x7F80_0000;
            } else {
                self.truncated.d.next =
                    self.sign.val() | self.field.val() | bit_cast::<32, 23>(self.fraction.val());
                self.correction.d.next = (bit_cast::<32, 2>(self.lead.val()) << 23)
                    | bit_cast::<32, 1>(self.round_up.val().into());
            }
        }
    }
}
