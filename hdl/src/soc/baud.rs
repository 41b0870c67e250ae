//! Counts the clocks of one bit on the serial line.
//!
//! While `run` is low the count stays at 0. `middle` and `over` are each high for one clock a bit.

use rust_hdl::prelude::*;

#[derive(LogicBlock, Default)]
pub struct BitTimer {
    pub clock: Signal<In, Clock>,
    /// The clocks in a bit, less one.
    pub last_tick: Signal<In, Bits<16>>,
    /// Ones up to the top bit of `last_tick`. With constants here, synthesis drops the other bits.
    pub tick_mask: Signal<In, Bits<16>>,
    pub run: Signal<In, Bit>,
    pub middle: Signal<Out, Bit>,
    pub over: Signal<Out, Bit>,
    tick: DFF<Bits<16>>,
    next_tick: Signal<Local, Bits<16>>,
    middle_tick: Signal<Local, Bits<16>>,
    at_end: Signal<Local, Bit>,
}

impl Logic for BitTimer {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, tick);
        self.middle_tick.next = self.last_tick.val() >> 1;
        self.at_end.next = self.tick.q.val() == self.last_tick.val();
        self.middle.next = self.tick.q.val() == self.middle_tick.val();
        self.over.next = self.at_end.val();

        self.next_tick.next = self.tick.q.val() + 1;
        self.tick.d.next = self.next_tick.val() & self.tick_mask.val();
        if self.at_end.val() | !self.run.val() {
            self.tick.d.next = 0.into();
        }
    }
}

/// The `last_tick` and the `tick_mask` of a bit that takes 8 to 65,536 clocks.
pub fn ticks(clocks_per_bit: u32) -> (Constant<Bits<16>>, Constant<Bits<16>>) {
    assert!((8..=1 << 16).contains(&clocks_per_bit));
    let last = (clocks_per_bit - 1) as u16;
    let mask = u16::MAX >> last.leading_zeros();
    (Constant::new(last.to_bits()), Constant::new(mask.to_bits()))
}
