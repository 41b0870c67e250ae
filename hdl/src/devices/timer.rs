//! The timer. It counts on while a tick waits, so it neither drifts nor loses one.

use rust_hdl::prelude::*;

#[derive(LogicBlock, Default)]
pub struct Timer {
    pub clock: Signal<In, Clock>,
    pub reset: Signal<In, Bit>,
    /// Starts afresh with `word` as the period less one, or stops if that is negative.
    pub sets_period: Signal<In, Bit>,
    pub word: Signal<In, Bits<32>>,
    pub takes_tick: Signal<In, Bit>,
    pub running: Signal<Out, Bit>,
    pub due: Signal<Out, Bit>,

    ticking: DFF<Bit>,
    period: DFF<Bits<31>>,
    /// The cycles to the next tick. It is negative while one waits.
    left: DFF<Bits<32>>,
    reloads: DFF<Bit>,
    change: Signal<Local, Bits<32>>,
}

impl Logic for Timer {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, ticking, period, left, reloads);
        self.running.next = self.ticking.q.val();
        self.due.next = self.ticking.q.val() & self.left.q.val().get_bit(31);
        if self.reloads.q.val() {
            self.change.next = bit_cast::<32, 31>(self.period.q.val());
        } else {
            self.change.next = 0xFFFF_FFFF_u64.into();
        }
        self.reloads.d.next = self.sets_period.val() | self.takes_tick.val();
        if self.sets_period.val() {
            self.ticking.d.next = !self.word.val().get_bit(31);
            self.period.d.next = self.word.val().get_bits::<31>(0);
            self.left.d.next = 0.into();
        } else {
            self.left.d.next = self.left.q.val() + self.change.val();
        }
        if self.reset.val() {
            self.ticking.d.next = false;
        }
    }
}
