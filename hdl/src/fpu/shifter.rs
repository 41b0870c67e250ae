//! The unit's one shifter, from 32 places right to 31 left. Combinational.
//!
//! At distance 0 the word's top 24 bits come out as the low 24 of `whole`. The first stage moves
//! by sixteens and the others to the left. Each drops, into `sticky`, the low bits that no later
//! stage could bring back.

use rust_hdl::prelude::*;

/// Aligns, normalises, denormalises and makes ints.
#[derive(LogicBlock, Default)]
pub struct Shifter {
    pub word: Signal<In, Bits<48>>,
    /// Places to the left, in two's complement.
    pub distance: Signal<In, Bits<6>>,
    /// Inverts `whole`, as the first half of a negation.
    pub invert: Signal<In, Bit>,
    pub whole: Signal<Out, Bits<32>>,
    /// The two bits below `whole`, and whether there is any 1 below them.
    pub guard: Signal<Out, Bit>,
    pub round: Signal<Out, Bit>,
    pub sticky: Signal<Out, Bit>,
    by16: Signal<Local, Bits<49>>,
    by8: Signal<Local, Bits<41>>,
    by4: Signal<Local, Bits<37>>,
    by2: Signal<Local, Bits<35>>,
    by1: Signal<Local, Bits<34>>,
    lost16: Signal<Local, Bit>,
    lost8: Signal<Local, Bit>,
    lost4: Signal<Local, Bit>,
    lost2: Signal<Local, Bit>,
    lost1: Signal<Local, Bit>,
}

impl Logic for Shifter {
    #[hdl_gen]
    fn update(&mut self) {
        if self.distance.val().get_bit(5) {
            if self.distance.val().get_bit(4) {
                self.by16.next = bit_cast::<49, 25>(self.word.val().get_bits::<25>(23));
                self.lost16.next = self.word.val().get_bits::<23>(0).any();
            } else {
                self.by16.next = bit_cast::<49, 9>(self.word.val().get_bits::<9>(39));
                self.lost16.next = self.word.val().get_bits::<39>(0).any();
            }
        } else if self.distance.val().get_bit(4) {
            // Only a radicand or a divisor goes above the top of the word here, and by one place.
            self.by16.next = bit_cast::<49, 33>(self.word.val().get_bits::<33>(0)) << 9;
            self.lost16.next = false;
        } else {
            self.by16.next = bit_cast::<49, 41>(self.word.val().get_bits::<41>(7));
            self.lost16.next = self.word.val().get_bits::<7>(0).any();
        }

        self.by8.next = self.by16.val().get_bits::<41>(8);
        self.lost8.next = self.by16.val().get_bits::<8>(0).any();
        if self.distance.val().get_bit(3) {
            self.by8.next = self.by16.val().get_bits::<41>(0);
            self.lost8.next = false;
        }
        self.by4.next = self.by8.val().get_bits::<37>(4);
        self.lost4.next = self.by8.val().get_bits::<4>(0).any();
        if self.distance.val().get_bit(2) {
            self.by4.next = self.by8.val().get_bits::<37>(0);
            self.lost4.next = false;
        }
        self.by2.next = self.by4.val().get_bits::<35>(2);
        self.lost2.next = self.by4.val().get_bits::<2>(0).any();
        if self.distance.val().get_bit(1) {
            self.by2.next = self.by4.val().get_bits::<35>(0);
            self.lost2.next = false;
        }
        self.by1.next = self.by2.val().get_bits::<34>(1);
        self.lost1.next = self.by2.val().get_bit(0);
        if self.distance.val().get_bit(0) {
            self.by1.next = self.by2.val().get_bits::<34>(0);
            self.lost1.next = false;
        }

        self.whole.next = self.by1.val().get_bits::<32>(2);
        if self.invert.val() {
            self.whole.next = !self.by1.val().get_bits::<32>(2);
        }
        self.guard.next = self.by1.val().get_bit(1);
        self.round.next = self.by1.val().get_bit(0);
        self.sticky.next = self.lost16.val()
            | self.lost8.val()
            | self.lost4.val()
            | self.lost2.val()
            | self.lost1.val();
    }
}
