//! The UART's transmitter: 8 data bits, no parity, one stop bit.
//!
//! It takes `data` in a cycle with `send` high and `busy` low, and is then busy for exactly ten bits.

use rust_hdl::prelude::*;

use super::baud::BitTimer;

#[derive(LogicBlock, Default)]
pub struct Transmitter {
    pub clock: Signal<In, Clock>,
    pub reset: Signal<In, Bit>,
    pub last_tick: Signal<In, Bits<16>>,
    pub tick_mask: Signal<In, Bits<16>>,
    pub data: Signal<In, Bits<8>>,
    pub send: Signal<In, Bit>,
    pub busy: Signal<Out, Bit>,
    pub line: Signal<Out, Bit>,
    timer: BitTimer,
    sending: DFF<Bit>,
    /// The line, inverted so that it idles from power-on, before the clock runs.
    low: DFF<Bit>,
    /// The bits still to go, the stop bit included. Zeros follow them, so no count is needed.
    frame: DFF<Bits<9>>,
    wide_data: Signal<Local, Bits<9>>,
}

impl Logic for Transmitter {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, sending, low, frame);
        self.timer.clock.next = self.clock.val();
        self.timer.last_tick.next = self.last_tick.val();
        self.timer.tick_mask.next = self.tick_mask.val();
        self.timer.run.next = self.sending.q.val();
        self.busy.next = self.sending.q.val();
        self.line.next = !self.low.q.val();

        self.wide_data.next = bit_cast::<9, 8>(self.data.val());
        if !self.sending.q.val() {
            self.frame.d.next = self.wide_data.val() | 256;
            self.sending.d.next = self.send.val();
            self.low.d.next = self.send.val();
        } else if self.timer.over.val() {
            self.frame.d.next = self.frame.q.val() >> 1;
            self.sending.d.next = self.frame.q.val().any();
            self.low.d.next = self.frame.q.val().any() & !self.frame.q.val().get_bit(0);
        }
        if self.reset.val() {
            self.sending.d.next = false;
            self.low.d.next = false;
        }
    }
}
