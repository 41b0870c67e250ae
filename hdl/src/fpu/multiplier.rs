//! The product of two significands, from four 16 × 16 multipliers. Combinational.
//!
//! The last addition is left to the unit's adder: the product is `(sums + carries) × 2^16 + low`.
//! Before that no carry has to ripple.

use rust_hdl::prelude::*;

/// The partial products of 24 × 24 bits.
#[derive(LogicBlock, Default)]
pub struct Multiplier {
    pub a: Signal<In, Bits<24>>,
    pub b: Signal<In, Bits<24>>,
    pub sums: Signal<Out, Bits<32>>,
    pub carries: Signal<Out, Bits<25>>,
    pub low: Signal<Out, Bits<16>>,
    a_low: Signal<Local, Bits<16>>,
    b_low: Signal<Local, Bits<16>>,
    a_high: Signal<Local, Bits<16>>,
    b_high: Signal<Local, Bits<16>>,
    low_low: Signal<Local, Bits<32>>,
    low_high: Signal<Local, Bits<32>>,
    high_low: Signal<Local, Bits<32>>,
    high_high: Signal<Local, Bits<32>>,
    outer: Signal<Local, Bits<32>>,
    majority: Signal<Local, Bits<32>>,
}

impl Logic for Multiplier {
    #[hdl_gen]
    fn update(&mut self) {
        self.a_low.next = self.a.val().get_bits::<16>(0);
        self.b_low.next = self.b.val().get_bits::<16>(0);
        self.a_high.next = bit_cast::<16, 8>(self.a.val().get_bits::<8>(16));
        self.b_high.next = bit_cast::<16, 8>(self.b.val().get_bits::<8>(16));
        self.low_low.next = self.a_low.val() * self.b_low.val();
        self.low_high.next = self.a_low.val() * self.b_high.val();
        self.high_low.next = self.a_high.val() * self.b_low.val();
        self.high_high.next = self.a_high.val() * self.b_high.val();

        self.outer.next = (self.high_high.val() << 16) | (self.low_low.val() >> 16);
        self.sums.next = self.outer.val() ^ self.low_high.val() ^ self.high_low.val();
        self.majority.next = (self.outer.val() & (self.low_high.val() | self.high_low.val()))
            | (self.low_high.val() & self.high_low.val());
        self.carries.next = bit_cast::<25, 24>(self.majority.val().get_bits::<24>(0)) << 1;
        self.low.next = self.low_low.val().get_bits::<16>(0);
    }
}
