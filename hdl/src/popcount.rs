//! Counts the ones in a cell: each byte's in the first cycle, and their sum in the second.

use rust_hdl::prelude::*;

#[derive(LogicBlock, Default)]
pub struct Popcount {
    pub clock: Signal<In, Clock>,
    pub run: Signal<In, Bit>,
    pub value: Signal<In, Bits<32>>,
    pub count: Signal<Out, Bits<6>>,
    /// Each byte holds the count of the value's byte.
    by_byte: DFF<Bits<32>>,
    /// The count of each group of four bits, in that group.
    by_nibble: Signal<Local, Bits<32>>,
    odd: Signal<Local, Bits<32>>,
    pairs: Signal<Local, Bits<32>>,
    carries: Signal<Local, Bits<32>>,
    low_half: Signal<Local, Bits<6>>,
    high_half: Signal<Local, Bits<6>>,
}

impl Logic for Popcount {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, by_byte);
        // Half adders, spelt out so that each bit of a nibble's count is one look-up table.
        self.odd.next = (self.value.val() ^ (self.value.val() >> 1)) & 0x5555_5555;
        self.pairs.next = self.value.val() & (self.value.val() >> 1) & 0x5555_5555;
        self.carries.next = self.odd.val() & (self.odd.val() >> 2);
        self.by_nibble.next = ((self.odd.val() ^ (self.odd.val() >> 2)) & 0x1111_1111)
            | (((self.pairs.val() ^ (self.pairs.val() >> 2) ^ self.carries.val()) & 0x1111_1111)
                << 1)
            | ((self.pairs.val() & (self.pairs.val() >> 2) & 0x1111_1111) << 2);
        if self.run.val() {
            self.by_byte.d.next = ((self.by_nibble.val() & 0x0707_0707)
                + ((self.by_nibble.val() >> 4) & 0x0707_0707))
                & 0x0F0F_0F0F;
        }
        self.low_half.next = bit_cast::<6, 4>(self.by_byte.q.val().get_bits::<4>(0))
            + bit_cast::<6, 4>(self.by_byte.q.val().get_bits::<4>(8));
        self.high_half.next = bit_cast::<6, 4>(self.by_byte.q.val().get_bits::<4>(16))
            + bit_cast::<6, 4>(self.by_byte.q.val().get_bits::<4>(24));
        self.count.next = self.low_half.val() + self.high_half.val();
    }
}
