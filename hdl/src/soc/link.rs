//! Joins the machine's console port to the UART, and listens for the host.
//!
//! From reset, every byte passes unchanged in both directions. [`CALL_LENGTH`] marks in a row are
//! the host's call for attention: they restart the machine, whatever it is doing, and make the
//! link `hosted`. Two bytes that UTF-8 never holds then have a meaning:
//!
//! - a [`MARK`] goes back to the host when the machine has read up to it, and so paces the host;
//! - a [`QUOTE`] goes before either of the two when it is data. Before a byte below 128 it means
//!   that the input has ended. The monitor's output is not quoted, so it can frame its messages.

use rust_hdl::prelude::*;

use super::fifo::Fifo;

/// The byte of the call for attention. A receiver that has lost step finds it again in these.
pub const MARK: u8 = 0xFF;
/// The byte that takes the meaning from the next one, or gives it one.
pub const QUOTE: u8 = 0xFE;
/// The marks in a call for attention.
pub const CALL_LENGTH: usize = 16;

#[derive(LogicBlock, Default)]
pub struct Link {
    pub clock: Signal<In, Clock>,
    pub reset: Signal<In, Bit>,
    /// Resets the machine: with `reset`, and for a clock after a call.
    pub restart: Signal<Out, Bit>,
    pub hosted: Signal<Out, Bit>,
    pub in_monitor: Signal<In, Bit>,

    pub received_data: Signal<In, Bits<8>>,
    pub received: Signal<In, Bit>,
    pub garbled: Signal<In, Bit>,
    pub send_data: Signal<Out, Bits<8>>,
    pub send: Signal<Out, Bit>,
    pub sending: Signal<In, Bit>,

    pub rx_data: Signal<Out, Bits<8>>,
    pub rx_valid: Signal<Out, Bit>,
    pub rx_ended: Signal<Out, Bit>,
    pub rx_lost: Signal<Out, Bit>,
    pub rx_ready: Signal<In, Bit>,
    pub rx_polled: Signal<In, Bit>,
    pub tx_data: Signal<In, Bits<8>>,
    pub tx_valid: Signal<In, Bit>,
    pub tx_ready: Signal<Out, Bit>,
    pub tx_begun: Signal<Out, Bit>,

    /// Bit 8 of an entry says that it is no data, but a mark or the end, and bit 9 that bytes were
    /// lost before it.
    queue: Fifo,
    marks: DFF<Bits<4>>,
    restarting: DFF<Bit>,
    has_host: DFF<Bit>,
    got_quote: DFF<Bit>,
    sent_quote: DFF<Bit>,
    losing: DFF<Bit>,
    received_high: Signal<Local, Bits<7>>,
    is_mark: Signal<Local, Bit>,
    is_quote: Signal<Local, Bit>,
    is_control: Signal<Local, Bit>,
    listens: Signal<Local, Bit>,
    control_at_head: Signal<Local, Bit>,
    data_at_head: Signal<Local, Bit>,
    returns_mark: Signal<Local, Bit>,
    tx_high: Signal<Local, Bits<7>>,
    needs_quote: Signal<Local, Bit>,
}

impl Link {
    /// A link that keeps up to `queue_bytes` of input.
    pub fn new(queue_bytes: usize) -> Self {
        Self {
            queue: Fifo::new(queue_bytes),
            ..Self::default()
        }
    }
}

impl Logic for Link {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(
            self, clock, marks, restarting, has_host, got_quote, sent_quote, losing
        );
        self.restart.next = self.restarting.q.val();
        self.hosted.next = self.has_host.q.val();

        // From the UART into the queue.
        self.received_high.next = self.received_data.val().get_bits::<7>(1);
        self.is_mark.next = self.received_data.val().all();
        self.is_quote.next = self.has_host.q.val()
            & !self.got_quote.q.val()
            & self.received_high.val().all()
            & !self.is_mark.val();
        self.is_control.next = self.has_host.q.val() & self.is_mark.val();
        if self.got_quote.q.val() {
            self.is_control.next = !self.received_data.val().get_bit(7);
        }
        self.queue.entry.next = bit_cast::<10, 8>(self.received_data.val())
            | (bit_cast::<10, 1>(self.is_control.val().into()) << 8)
            | (bit_cast::<10, 1>(self.losing.q.val().into()) << 9);
        self.queue.clock.next = self.clock.val();
        self.queue.reset.next = self.restarting.q.val();
        self.queue.push.next = self.received.val() & !self.is_quote.val();

        if self.garbled.val()
            | (self.received.val() & !self.is_quote.val() & !self.queue.accepts.val())
        {
            self.losing.d.next = true;
        } else if self.queue.accepts.val() & !self.is_control.val() {
            self.losing.d.next = false;
        }

        self.restarting.d.next = false;
        if self.received.val() {
            self.got_quote.d.next = self.is_quote.val();
            self.marks.d.next = 0.into();
            if self.is_mark.val() {
                self.marks.d.next = self.marks.q.val() + 1;
                if self.marks.q.val().all() {
                    self.restarting.d.next = true;
                    self.has_host.d.next = true;
                }
            }
        }

        // From the queue to the machine. The end stays at the head for good.
        self.control_at_head.next = self.queue.has_head.val() & self.queue.head.val().get_bit(8);
        self.data_at_head.next = self.queue.has_head.val() & !self.queue.head.val().get_bit(8);
        self.rx_data.next = self.queue.head.val().get_bits::<8>(0);
        self.rx_valid.next = self.data_at_head.val();
        self.rx_ended.next = self.control_at_head.val() & !self.queue.head.val().get_bit(7);
        self.rx_lost.next = self.queue.head.val().get_bit(9);
        self.listens.next = self.rx_ready.val() | self.rx_polled.val();
        self.returns_mark.next = self.listens.val()
            & self.control_at_head.val()
            & self.queue.head.val().get_bit(7)
            & !self.sending.val();
        self.queue.pop.next =
            (self.rx_ready.val() & self.data_at_head.val()) | self.returns_mark.val();

        // To the UART. The machine never reads and writes at once, so a mark cannot split a pair.
        self.tx_high.next = self.tx_data.val().get_bits::<7>(1);
        self.needs_quote.next = self.has_host.q.val()
            & !self.in_monitor.val()
            & !self.sent_quote.q.val()
            & self.tx_high.val().all();
        self.tx_ready.next = !self.sending.val() & !self.needs_quote.val();
        self.tx_begun.next = self.sent_quote.q.val();
        self.send.next = self.tx_valid.val() | self.returns_mark.val();
        self.send_data.next = self.tx_data.val();
        if self.listens.val() {
            self.send_data.next = 255.into();
        } else if self.needs_quote.val() {
            self.send_data.next = self.tx_data.val() & 254;
        }
        if self.tx_valid.val() & !self.sending.val() {
            self.sent_quote.d.next = self.needs_quote.val();
        }

        if self.restarting.q.val() {
            self.marks.d.next = 0.into();
            self.got_quote.d.next = false;
            self.sent_quote.d.next = false;
            self.losing.d.next = false;
        }
        if self.reset.val() {
            self.restarting.d.next = true;
            self.has_host.d.next = false;
        }
    }
}
