//! The barrel shifter: picks 32 bits out of 63, within the cycle.
//!
//! It only shifts right. A left shift by n is a right shift, by 31 - n, of the value with 31 zeros
//! below it, and the ALU makes 31 - n by inverting `b`.

use rust_hdl::prelude::*;

#[derive(LogicBlock, Default)]
pub struct Shifter {
    pub value: Signal<In, Bits<32>>,
    /// The distance, inverted for a left shift.
    pub count: Signal<In, Bits<5>>,
    pub left: Signal<In, Bit>,
    /// The bit that a right shift brings in.
    pub fill: Signal<In, Bit>,
    pub shifted: Signal<Out, Bits<32>>,
    funnel: Signal<Local, Bits<63>>,
}

impl Logic for Shifter {
    #[hdl_gen]
    fn update(&mut self) {
        self.funnel.next = bit_cast::<63, 32>(self.value.val());
        if self.left.val() {
            self.funnel.next = self.funnel.val() << 31;
        } else if self.fill.val() {
            self.funnel.next = self.funnel.val() | 0x7FFF_FFFF_0000_0000_u64;
        }
        // The longest stage comes first, since each leaves fewer bits for the next to carry.
        if self.count.val().get_bit(4) {
            self.funnel.next = self.funnel.val() >> 16;
        }
        if self.count.val().get_bit(3) {
            self.funnel.next = self.funnel.val() >> 8;
        }
        if self.count.val().get_bit(2) {
            self.funnel.next = self.funnel.val() >> 4;
        }
        if self.count.val().get_bit(1) {
            self.funnel.next = self.funnel.val() >> 2;
        }
        if self.count.val().get_bit(0) {
            self.funnel.next = self.funnel.val() >> 1;
        }
        self.shifted.next = self.funnel.val().get_bits::<32>(0);
    }
}
