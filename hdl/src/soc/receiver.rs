//! The UART's receiver: 8 data bits, no parity, one stop bit, each sampled in its middle.
//!
//! `received` is high for one clock, in the middle of a stop bit, with the byte on `data`. A glitch
//! that is no start bit gives nothing, and a frame that has no stop bit gives `garbled`.

use rust_hdl::prelude::*;

use super::baud::BitTimer;

#[derive(LogicBlock, Default)]
pub struct Receiver {
    pub clock: Signal<In, Clock>,
    pub reset: Signal<In, Bit>,
    pub last_tick: Signal<In, Bits<16>>,
    pub tick_mask: Signal<In, Bits<16>>,
    pub line: Signal<In, Bit>,
    pub data: Signal<Out, Bits<8>>,
    pub received: Signal<Out, Bit>,
    pub garbled: Signal<Out, Bit>,
    timer: BitTimer,
    /// The line is asynchronous, so it passes two registers; a third finds its falling edge.
    unsettled: DFF<Bit>,
    level: DFF<Bit>,
    last_level: DFF<Bit>,
    receiving: DFF<Bit>,
    /// The frame comes in behind ones, so the start bit's arrival at bit 0 says that it is whole.
    frame: DFF<Bits<9>>,
    shifted: Signal<Local, Bits<9>>,
    whole: Signal<Local, Bit>,
}

impl Logic for Receiver {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, unsettled, level, last_level, receiving, frame);
        self.timer.clock.next = self.clock.val();
        self.timer.last_tick.next = self.last_tick.val();
        self.timer.tick_mask.next = self.tick_mask.val();
        self.timer.run.next = self.receiving.q.val();
        self.unsettled.d.next = self.line.val();
        self.level.d.next = self.unsettled.q.val();
        self.last_level.d.next = self.level.q.val();

        self.shifted.next = self.frame.q.val() >> 1;
        self.whole.next = !self.frame.q.val().get_bit(0);
        self.data.next = self.frame.q.val().get_bits::<8>(1);
        self.received.next = false;
        self.garbled.next = self.receiving.q.val()
            & self.timer.middle.val()
            & self.whole.val()
            & !self.level.q.val();
        if !self.receiving.q.val() {
            self.frame.d.next = 511.into();
            self.receiving.d.next = self.last_level.q.val() & !self.level.q.val();
        } else if self.timer.middle.val() {
            self.frame.d.next = self.shifted.val();
            if self.level.q.val() {
                self.frame.d.next = self.shifted.val() | 256;
                self.received.next = self.whole.val();
            }
            if self.whole.val() | (self.level.q.val() & self.frame.q.val().all()) {
                self.receiving.d.next = false;
            }
        }
        if self.reset.val() {
            self.receiving.d.next = false;
        }
    }
}
