//! Takes a binary32 apart. Combinational.

use rust_hdl::prelude::*;

/// The fields and the class of one operand.
#[derive(LogicBlock, Default)]
pub struct Unpack {
    pub value: Signal<In, Bits<32>>,
    pub negative: Signal<Out, Bit>,
    /// The biased exponent, which is 1 for a subnormal or a zero.
    pub exponent: Signal<Out, Bits<8>>,
    /// The fraction under its hidden bit.
    pub significand: Signal<Out, Bits<24>>,
    pub zero: Signal<Out, Bit>,
    pub infinite: Signal<Out, Bit>,
    pub nan: Signal<Out, Bit>,
    field: Signal<Local, Bits<8>>,
    fraction: Signal<Local, Bits<23>>,
}

impl Logic for Unpack {
    #[hdl_gen]
    fn update(&mut self) {
        self.negative.next = self.value.val().get_bit(31);
        self.field.next = self.value.val().get_bits::<8>(23);
        self.fraction.next = self.value.val().get_bits::<23>(0);

        self.exponent.next = self.field.val() | 1;
        self.significand.next = bit_cast::<24, 23>(self.fraction.val());
        if self.field.val().any() {
            self.exponent.next = self.field.val();
            self.significand.next = bit_cast::<24, 23>(self.fraction.val()) | 0x80_0000;
        }

        self.zero.next = !self.field.val().any() & !self.fraction.val().any();
        self.infinite.next = self.field.val().all() & !self.fraction.val().any();
        self.nan.next = self.field.val().all() & self.fraction.val().any();
    }
}
