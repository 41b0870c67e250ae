//! Counts the ones in a cell. With `value` held, `count` is right in the second cycle.

use rust_hdl::prelude::*;

#[derive(LogicBlock, Default)]
pub struct Ones {
    pub clock: Signal<In, Clock>,
    pub run: Signal<In, Bit>,
    pub value: Signal<In, Bits<32>>,
    pub count: Signal<Out, Bits<6>>,
    total: DFF<Bits<6>>,
    one: Signal<Local, Bit>,
    sum: Signal<Local, Bits<6>>,
}

impl Logic for Ones {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, total);
        self.count.next = self.total.q.val();
        // Synthesis makes a tree of this chain.
        self.sum.next = 0.into();
        for i in 0..32 {
            self.one.next = self.value.val().get_bit(i);
            self.sum.next = self.sum.val() + bit_cast::<6, 1>(self.one.val().into());
        }
        if self.run.val() {
            self.total.d.next = self.sum.val();
        }
    }
}
