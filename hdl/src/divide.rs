//! The divider: floored, one bit a cycle, skipping the dividend's leading sign bits four at a time.
//!
//! It takes three cycles more than it has bits. Non-restoring division of signed numbers leaves a
//! remainder with the divisor's sign, which is the floored one, so nothing is ever negated. Only
//! zero counts as positive there: with a negative divisor it divides `a - 1`, and adds the one back
//! to the remainder.

use rust_hdl::prelude::*;

#[derive(Clone, Copy, Debug, PartialEq, LogicState)]
enum Phase {
    Load,
    Step,
    Correct,
    Done,
}

#[derive(LogicBlock, Default)]
pub struct Divide {
    pub clock: Signal<In, Clock>,
    /// High, with the operands held, until `done`.
    pub run: Signal<In, Bit>,
    pub a: Signal<In, Bits<32>>,
    pub b: Signal<In, Bits<32>>,
    pub b_is_zero: Signal<In, Bit>,

    pub done: Signal<Out, Bit>,
    pub quotient: Signal<Out, Bits<32>>,
    pub remainder: Signal<Out, Bits<32>>,
    pub by_zero: Signal<Out, Bit>,
    /// The quotient does not fit.
    pub overflow: Signal<Out, Bit>,

    phase: DFF<Phase>,
    dividend: DFF<Bits<32>>,
    /// The dividend's bit that comes down next.
    place: DFF<Bits<5>>,
    partial: DFF<Bits<32>>,
    digits: DFF<Bits<32>>,
    first_step: DFF<Bit>,
    /// In the first step: the dividend is negative, so `partial` stands for all ones.
    extend: DFF<Bit>,
    negative_divisor: DFF<Bit>,
    both_negative: DFF<Bit>,
    zero_divisor: DFF<Bit>,
    adjusted: Signal<Local, Bits<33>>,
    decrement: Signal<Local, Bits<33>>,
    magnitude: Signal<Local, Bits<32>>,
    first_place: Signal<Local, Bits<5>>,
    subtract: Signal<Local, Bit>,
    augend: Signal<Local, Bits<32>>,
    addend: Signal<Local, Bits<32>>,
    carry: Signal<Local, Bit>,
}

impl Logic for Divide {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(
            self,
            clock,
            phase,
            dividend,
            place,
            partial,
            digits,
            first_step,
            extend,
            negative_divisor,
            both_negative,
            zero_divisor
        );
        self.done.next = self.phase.q.val() == Phase::Done;
        self.quotient.next = self.digits.q.val();
        self.remainder.next = self.partial.q.val();
        self.by_zero.next = self.zero_divisor.q.val();
        self.overflow.next = self.both_negative.q.val() & self.digits.q.val().get_bit(31);

        self.adjusted.next = bit_cast::<33, 32>(self.a.val());
        self.magnitude.next = self.a.val();
        if self.a.val().get_bit(31) {
            self.adjusted.next = self.adjusted.val() | 0x1_0000_0000_u64;
            self.magnitude.next = !self.a.val();
        }
        self.decrement.next = 0.into();
        if self.b.val().get_bit(31) {
            self.decrement.next = 0x1_FFFF_FFFF_u64.into();
        }
        self.adjusted.next = self.adjusted.val() + self.decrement.val();

        if self.b.val().get_bit(31) | self.magnitude.val().get_bits::<4>(28).any() {
            self.first_place.next = 31.into();
        } else if self.magnitude.val().get_bits::<4>(24).any() {
            self.first_place.next = 27.into();
        } else if self.magnitude.val().get_bits::<4>(20).any() {
            self.first_place.next = 23.into();
        } else if self.magnitude.val().get_bits::<4>(16).any() {
            self.first_place.next = 19.into();
        } else if self.magnitude.val().get_bits::<4>(12).any() {
            self.first_place.next = 15.into();
        } else if self.magnitude.val().get_bits::<4>(8).any() {
            self.first_place.next = 11.into();
        } else if self.magnitude.val().get_bits::<4>(4).any() {
            self.first_place.next = 7.into();
        } else {
            self.first_place.next = 3.into();
        }

        // A partial remainder with the divisor's sign means a one in the quotient.
        self.subtract.next = (self.partial.q.val().get_bit(31) | self.extend.q.val())
            == self.negative_divisor.q.val();
        self.addend.next = self.b.val();
        if self.phase.q.val() == Phase::Correct {
            self.augend.next = self.partial.q.val();
            self.carry.next = self.negative_divisor.q.val();
            if self.subtract.val() {
                self.addend.next = 0.into();
            }
        } else {
            self.augend.next = (self.partial.q.val() << 1)
                | bit_cast::<32, 1>(
                    self.dividend
                        .q
                        .val()
                        .get_bit(self.place.q.val().index())
                        .into(),
                );
            if self.extend.q.val() {
                self.augend.next = self.augend.val() | 0xFFFF_FFFE_u64;
            }
            self.carry.next = self.subtract.val();
            if self.subtract.val() {
                self.addend.next = !self.b.val();
            }
        }

        if !self.run.val() | self.done.val() {
            self.phase.d.next = Phase::Load;
        } else if self.phase.q.val() == Phase::Load {
            self.phase.d.next = Phase::Step;
            self.dividend.d.next = self.adjusted.val().get_bits::<32>(0);
            self.extend.d.next = self.adjusted.val().get_bit(32);
            self.place.d.next = self.first_place.val();
            self.partial.d.next = 0.into();
            self.first_step.d.next = true;
            self.negative_divisor.d.next = self.b.val().get_bit(31);
            self.both_negative.d.next = self.a.val().get_bit(31) & self.b.val().get_bit(31);
            self.zero_divisor.d.next = self.b_is_zero.val();
        } else {
            self.partial.d.next =
                self.augend.val() + self.addend.val() + bit_cast::<32, 1>(self.carry.val().into());
            self.place.d.next = self.place.q.val() - 1;
            self.first_step.d.next = false;
            self.extend.d.next = false;
            if !self.first_step.q.val() {
                self.digits.d.next =
                    (self.digits.q.val() << 1) | bit_cast::<32, 1>(self.subtract.val().into());
            } else if self.subtract.val() {
                self.digits.d.next = 0.into();
            } else {
                self.digits.d.next = 0xFFFF_FFFF_u64.into();
            }
            if self.phase.q.val() == Phase::Correct {
                self.phase.d.next = Phase::Done;
            } else if !self.place.q.val().any() {
                self.phase.d.next = Phase::Correct;
            }
        }
    }
}
