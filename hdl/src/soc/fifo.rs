//! Keeps what the UART has received until the machine reads it.
//!
//! An entry is on `head` two clocks after its `push`, and the next one two clocks after a `pop`.
//! A push to a full queue is not accepted.

use rust_hdl::prelude::*;
use smart_default::SmartDefault;

use crate::ram::Ram;

/// The fewest and the most entries that a queue can have.
pub const QUEUE_BYTES: std::ops::RangeInclusive<usize> = 256..=4096;

#[derive(LogicBlock, SmartDefault)]
pub struct Fifo {
    pub clock: Signal<In, Clock>,
    pub reset: Signal<In, Bit>,
    pub entry: Signal<In, Bits<10>>,
    pub push: Signal<In, Bit>,
    pub accepts: Signal<Out, Bit>,
    pub head: Signal<Out, Bits<10>>,
    pub has_head: Signal<Out, Bit>,
    pub pop: Signal<In, Bit>,
    entries: Ram<Bits<10>, 12>,
    front: DFF<Bits<12>>,
    back: DFF<Bits<12>>,
    /// Whether the last change was a push, which tells a full queue from an empty one.
    growing: DFF<Bit>,
    head_is_read: DFF<Bit>,
    ends_meet: Signal<Local, Bit>,
    #[default(Constant::new(bits(4095)))]
    last_place: Constant<Bits<12>>,
}

impl Fifo {
    /// A queue of `size` entries, a power of two.
    pub fn new(size: usize) -> Self {
        Self {
            entries: Ram::new(vec![bits(0); size]),
            last_place: Constant::new((size - 1).to_bits()),
            ..Self::default()
        }
    }
}

impl Logic for Fifo {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, front, back, growing, head_is_read);
        self.ends_meet.next = self.front.q.val() == self.back.q.val();
        self.accepts.next = self.push.val() & !(self.ends_meet.val() & self.growing.q.val());

        self.entries.clock.next = self.clock.val();
        self.entries.write_enable.next = self.accepts.val();
        self.entries.write_address.next = self.back.q.val();
        self.entries.write_data.next = self.entry.val();
        self.entries.read_enable.next = !self.head_is_read.q.val();
        self.entries.read_address.next = self.front.q.val();
        self.head.next = self.entries.read_data.val();
        self.has_head.next = self.head_is_read.q.val();

        self.head_is_read.d.next = !self.ends_meet.val() | self.growing.q.val();
        if self.accepts.val() {
            self.back.d.next = (self.back.q.val() + 1) & self.last_place.val();
            self.growing.d.next = true;
        }
        if self.pop.val() {
            self.front.d.next = (self.front.q.val() + 1) & self.last_place.val();
            self.growing.d.next = false;
            self.head_is_read.d.next = false;
        }
        if self.reset.val() {
            self.front.d.next = 0.into();
            self.back.d.next = 0.into();
            self.growing.d.next = false;
            self.head_is_read.d.next = false;
        }
    }
}
