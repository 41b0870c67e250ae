//! The multiplier: four 16 by 16 products, which are DSP blocks where the FPGA has them.
//!
//! With the operands held, `low` is right in the second cycle, and `high` and `overflow` in the
//! third and the fourth.

use rust_hdl::prelude::*;

#[derive(LogicBlock, Default)]
pub struct Multiply {
    pub clock: Signal<In, Clock>,
    pub run: Signal<In, Bit>,
    pub is_unsigned: Signal<In, Bit>,
    pub a: Signal<In, Bits<32>>,
    pub b: Signal<In, Bits<32>>,

    pub low: Signal<Out, Bits<32>>,
    pub high: Signal<Out, Bits<32>>,
    /// The signed product does not fit in `low`.
    pub overflow: Signal<Out, Bit>,

    low_low: DFF<Bits<32>>,
    low_high: DFF<Bits<32>>,
    high_low: DFF<Bits<32>>,
    high_high: DFF<Bits<32>>,
    /// An unsigned product's high word is too large by each operand whose partner is negative.
    /// This is the inverse of that excess.
    inverse_excess: DFF<Bits<32>>,
    /// Bits 31 to 63 of the product.
    top: DFF<Bits<33>>,
    excess_of_a: Signal<Local, Bits<32>>,
    excess: Signal<Local, Bits<32>>,
    corrected: Signal<Local, Bits<32>>,
    middle: Signal<Local, Bits<33>>,
    outer: Signal<Local, Bits<48>>,
    upper: Signal<Local, Bits<48>>,
}

impl Logic for Multiply {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(
            self,
            clock,
            low_low,
            low_high,
            high_low,
            high_high,
            inverse_excess,
            top
        );
        self.excess_of_a.next = 0.into();
        if self.b.val().get_bit(31) & !self.is_unsigned.val() {
            self.excess_of_a.next = self.a.val();
        }
        self.excess.next = self.excess_of_a.val();
        if self.a.val().get_bit(31) & !self.is_unsigned.val() {
            self.excess.next = self.excess_of_a.val() + self.b.val();
        }

        self.corrected.next = self.high_high.q.val() + self.inverse_excess.q.val() + 1;
        self.middle.next =
            bit_cast::<33, 32>(self.low_high.q.val()) + bit_cast::<33, 32>(self.high_low.q.val());
        self.outer.next = (bit_cast::<48, 32>(self.corrected.val()) << 16)
            | bit_cast::<48, 16>(self.low_low.q.val().get_bits::<16>(16));
        self.upper.next = self.outer.val() + bit_cast::<48, 33>(self.middle.val());

        if self.run.val() {
            self.low_low.d.next = self.a.val().get_bits::<16>(0) * self.b.val().get_bits::<16>(0);
            self.low_high.d.next = self.a.val().get_bits::<16>(0) * self.b.val().get_bits::<16>(16);
            self.high_low.d.next = self.a.val().get_bits::<16>(16) * self.b.val().get_bits::<16>(0);
            self.high_high.d.next =
                self.a.val().get_bits::<16>(16) * self.b.val().get_bits::<16>(16);
            self.inverse_excess.d.next = !self.excess.val();
            self.top.d.next = self.upper.val().get_bits::<33>(15);
        }

        self.low.next = (bit_cast::<32, 16>(self.upper.val().get_bits::<16>(0)) << 16)
            | (self.low_low.q.val() & 0xFFFF);
        self.high.next = self.top.q.val().get_bits::<32>(1);
        self.overflow.next = self.top.q.val().get_bits::<32>(0) != self.high.val();
    }
}
