//! The result's exponent.
//!
//! It is kept as `room`: how many places the shifter's word may move left before the result is
//! subnormal. That is the biased exponent of the word's top bit, less 1, in two's complement.

use super::op::{FpuOp, Group};
use rust_hdl::prelude::*;

const BIAS: i64 = 127;
/// The zeros above a significand that stands in bits 24 to 1 of the adder.
const ABOVE_OPERAND: i64 = 7;
/// The zeros above the first bit of a quotient, and of a root.
const ABOVE_QUOTIENT: i64 = 8;
const ABOVE_ROOT: i64 = 9;

/// Works out `room` in the first cycle, and corrects it as a divider's operands are normalised.
#[derive(LogicBlock)]
pub struct Exponent {
    pub clock: Signal<In, Clock>,
    pub run: Signal<In, Bit>,
    pub op: Signal<In, FpuOp>,
    pub first: Signal<In, Bit>,
    pub second: Signal<In, Bit>,
    pub third: Signal<In, Bit>,
    pub a_exponent: Signal<In, Bits<8>>,
    pub b_exponent: Signal<In, Bits<8>>,
    pub swap: Signal<In, Bit>,
    /// The shifter's distance in this cycle.
    pub distance: Signal<In, Bits<6>>,
    pub room: Signal<Out, Bits<10>>,
    /// What is left of `room` after a shift to the left.
    pub remaining: Signal<Out, Bits<10>>,
    /// A sum's major operand has the highest finite exponent.
    pub highest: Signal<Out, Bit>,
    group: Group,
    a_term: Signal<Local, Bits<10>>,
    offset: Signal<Local, Bits<10>>,
    both: Signal<Local, Bits<10>>,
    held: DFF<Bits<10>>,
    sum_offset: Constant<Bits<10>>,
    product_offset: Constant<Bits<10>>,
    quotient_offset: Constant<Bits<10>>,
    root_offset: Constant<Bits<10>>,
    int_room: Constant<Bits<10>>,
    highest_room: Constant<Bits<10>>,
}

impl Default for Exponent {
    fn default() -> Self {
        let constant = |value: i64| Constant::new(bits(value.rem_euclid(1 << 10) as u64));
        Self {
            clock: Signal::default(),
            run: Signal::default(),
            op: Signal::default(),
            first: Signal::default(),
            second: Signal::default(),
            third: Signal::default(),
            a_exponent: Signal::default(),
            b_exponent: Signal::default(),
            swap: Signal::default(),
            distance: Signal::default(),
            room: Signal::default(),
            remaining: Signal::default(),
            highest: Signal::default(),
            group: Group::default(),
            a_term: Signal::default(),
            offset: Signal::default(),
            both: Signal::default(),
            held: DFF::default(),
            sum_offset: constant(ABOVE_OPERAND - 1),
            product_offset: constant(-BIAS),
            // A normal dividend moves ABOVE_OPERAND places, and a normal divisor one.
            quotient_offset: constant(-(BIAS + ABOVE_QUOTIENT - 1 + ABOVE_OPERAND - 1)),
            root_offset: constant(BIAS + 2 * (ABOVE_ROOT - 1)),
            int_room: constant(BIAS + 31 - 1),
            highest_room: constant(2 * BIAS + ABOVE_OPERAND - 1),
        }
    }
}

impl Logic for Exponent {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, held);
        self.group.op.next = self.op.val();
        self.room.next = self.held.q.val();
        self.highest.next = self.held.q.val() == self.highest_room.val();
        self.remaining.next =
            self.held.q.val() - bit_cast::<10, 5>(self.distance.val().get_bits::<5>(0));

        self.a_term.next = 0.into();
        self.offset.next = self.sum_offset.val();
        match self.op.val() {
            FpuOp::Mul => {
                self.a_term.next = bit_cast::<10, 8>(self.a_exponent.val());
                self.offset.next = self.product_offset.val();
            }
            FpuOp::Div => {
                self.a_term.next = bit_cast::<10, 8>(self.a_exponent.val()) ^ 0x3FF;
                self.offset.next = self.quotient_offset.val();
            }
            FpuOp::Sqrt => self.offset.next = self.root_offset.val(),
            _ => {}
        }
        self.both.next = self.a_term.val() + bit_cast::<10, 8>(self.b_exponent.val());

        if self.run.val() {
            if self.first.val() {
                if self.op.val() == FpuOp::FromInt {
                    self.held.d.next = self.int_room.val();
                } else if (self.group.sums.val() | self.group.picks.val()) & !self.swap.val() {
                    self.held.d.next =
                        bit_cast::<10, 8>(self.a_exponent.val()) + self.sum_offset.val();
                } else {
                    self.held.d.next = self.both.val() + self.offset.val();
                }
            } else if self.second.val() & (self.op.val() == FpuOp::Sqrt) {
                self.held.d.next = self.remaining.val() >> 1;
            } else if self.second.val() & (self.op.val() == FpuOp::Div) {
                // A quotient's exponent starts inverted, so that the divisor's shift adds to it.
                self.held.d.next = !self.remaining.val();
            } else if self.third.val() & (self.op.val() == FpuOp::Div) {
                self.held.d.next = self.remaining.val();
            }
        }
    }
}
