//! Counts leading zeros, a byte at a time so that the logic is a shallow tree. Combinational.

use rust_hdl::prelude::*;

/// The zeros above the highest 1 of a byte; 7 if there is none.
#[derive(LogicBlock, Default)]
struct ByteZeros {
    pub value: Signal<In, Bits<8>>,
    pub count: Signal<Out, Bits<5>>,
}

impl Logic for ByteZeros {
    #[hdl_gen]
    fn update(&mut self) {
        if self.value.val().get_bit(7) {
            self.count.next = 0.into();
        } else if self.value.val().get_bit(6) {
            self.count.next = 1.into();
        } else if self.value.val().get_bit(5) {
            self.count.next = 2.into();
        } else if self.value.val().get_bit(4) {
            self.count.next = 3.into();
        } else if self.value.val().get_bit(3) {
            self.count.next = 4.into();
        } else if self.value.val().get_bit(2) {
            self.count.next = 5.into();
        } else if self.value.val().get_bit(1) {
            self.count.next = 6.into();
        } else {
            self.count.next = 7.into();
        }
    }
}

/// The zeros above the highest 1 of a word; 31 if there is none.
#[derive(LogicBlock, Default)]
pub struct LeadingZeros {
    pub value: Signal<In, Bits<32>>,
    pub count: Signal<Out, Bits<5>>,
    byte3: ByteZeros,
    byte2: ByteZeros,
    byte1: ByteZeros,
    byte0: ByteZeros,
}

impl Logic for LeadingZeros {
    #[hdl_gen]
    fn update(&mut self) {
        self.byte3.value.next = self.value.val().get_bits::<8>(24);
        self.byte2.value.next = self.value.val().get_bits::<8>(16);
        self.byte1.value.next = self.value.val().get_bits::<8>(8);
        self.byte0.value.next = self.value.val().get_bits::<8>(0);
        if self.value.val().get_bits::<8>(24).any() {
            self.count.next = self.byte3.count.val();
        } else if self.value.val().get_bits::<8>(16).any() {
            self.count.next = self.byte2.count.val() | 8;
        } else if self.value.val().get_bits::<8>(8).any() {
            self.count.next = self.byte1.count.val() | 16;
        } else {
            self.count.next = self.byte0.count.val() | 24;
        }
    }
}
