//! Forms that look like the refused ones, and mean the same in both languages.

use rust_hdl::prelude::*;

use crate::design;

design!(Widths -> Bits<64>, bytes: [Signal<Local, Bits<8>>; 8], one: Signal<Local, Bits<8>>, wide: Signal<Local, Bits<64>>);
impl Logic for Widths {
    #[hdl_gen]
    fn update(&mut self) {
        self.bytes[0].next = self.x.val() + 1;
        self.bytes[1].next = (self.x.val() & !self.y.val()) | (self.y.val() - self.x.val());
        self.bytes[2].next = (self.x.val() << self.s.val()) ^ (self.y.val() >> self.s.val());
        self.bytes[3].next =
            bit_cast::<8, 4>(self.p.val().get_bits::<4>(self.s.val().index())) + self.x.val();
        self.bytes[4].next = bit_cast::<8, 16>(self.p.val() + 300);
        self.bytes[5].next = self.x.val().replace_bit(self.s.val().index(), self.c.val());
        self.bytes[6].next = bit_cast::<8, 64>(1 << self.s.val());
        self.bytes[7].next = (self.x.val() + self.y.val()) >> 1;
        self.z.next = 0.into();
        for i in 0..8 {
            self.one.next = self.bytes[7 - i].val();
            self.wide.next = bit_cast::<64, 8>(self.one.val());
            self.z.next = (self.z.val() << 8) | self.wide.val();
        }
    }
}

design!(Tests -> Bits<10>, flags: [Signal<Local, Bit>; 10]);
impl Logic for Tests {
    #[hdl_gen]
    fn update(&mut self) {
        self.flags[0].next = self.x.val() == 3;
        self.flags[1].next = (self.x.val() & 3) == 2;
        self.flags[2].next = (self.x.val() >> 1) + 1 > self.y.val();
        self.flags[3].next = (!self.x.val() & self.y.val()) == 0;
        self.flags[4].next = self.x.val() + self.y.val() <= self.y.val();
        self.flags[5].next = !self.x.val().any() || self.y.val().all() && !self.c.val();
        self.flags[6].next = self.p.val().xor() ^ self.c.val();
        self.flags[7].next = self.u.val() < signed_cast(self.p.val());
        self.flags[8].next = ((self.x.val() - 1) & 0xF0) != 0;
        self.flags[9].next = self.u.val() + signed_cast(self.p.val()) >= self.u.val();
        self.z.next = 0.into();
        for i in 0..10 {
            self.z.next = self.z.val().replace_bit(i, self.flags[i].val());
        }
    }
}

design!(Products -> Bits<32>, product: Signal<Local, Signed<32>>);
impl Logic for Products {
    #[hdl_gen]
    fn update(&mut self) {
        self.product.next = self.u.val() * signed_cast(self.p.val());
        if self.c.val() {
            self.z.next = self.p.val() * unsigned_cast(self.u.val());
        } else {
            self.z.next = unsigned_cast(self.product.val());
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, LogicState)]
enum Phase {
    Idle,
    Swap,
    Count,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, LogicStruct)]
struct Pair {
    left: Bits<8>,
    right: Bits<8>,
    odd: Bit,
}

// Registers that read each other, which the generated code changes in place.
design!(Machine -> Bits<8>, phase: DFF<Phase>, pair: DFF<Pair>, delays: [DFF<Bits<8>>; 3], code: Signal<Local, Bits<8>>);
impl Logic for Machine {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, phase, pair);
        match self.s.val().index() {
            0 => self.code.next = 17.into(),
            3 => self.code.next = 5.into(),
            6 => self.code.next = 200.into(),
            _ => self.code.next = 1.into(),
        }
        match self.phase.q.val() {
            Phase::Idle => {
                if self.c.val() {
                    self.pair.d.next.left = self.x.val();
                    self.phase.d.next = Phase::Swap;
                }
            }
            Phase::Swap => {
                self.pair.d.next.left = self.pair.q.val().right;
                self.pair.d.next.right = self.pair.q.val().left;
                self.phase.d.next = Phase::Count;
            }
            Phase::Count => {
                self.pair.d.next.right = self.pair.q.val().right + self.code.val();
                self.pair.d.next.odd = !self.pair.q.val().odd;
                if self.pair.q.val().odd {
                    self.phase.d.next = Phase::Idle;
                }
            }
        }
        for i in 0..3 {
            self.delays[i].clock.next = self.clock.val();
            self.delays[i].d.next = self.pair.q.val().left ^ self.delays[2].q.val();
        }
        for i in 1..3 {
            if self.y.val().get_bit(i) {
                self.delays[i].d.next = self.delays[i - 1].q.val();
            }
        }
        self.z.next = self.delays[2].q.val() + self.pair.q.val().right;
    }
}
