//! The pins: their levels and directions, and the edges that wait for a handler.

use rust_hdl::prelude::*;
use smart_default::SmartDefault;

#[derive(LogicBlock, SmartDefault)]
pub struct Pins {
    pub clock: Signal<In, Clock>,
    /// Makes every pin an input.
    pub reset: Signal<In, Bit>,
    /// Forgets every edge and its handler.
    pub disarm: Signal<In, Bit>,
    /// A bit for each pin that there is. With a constant here, synthesis drops the others.
    pub present: Signal<In, Bits<32>>,
    pub pads: Signal<In, Bits<32>>,
    pub outputs: Signal<Out, Bits<32>>,
    pub driven: Signal<Out, Bits<32>>,
    pub levels: Signal<Out, Bits<32>>,

    /// The pin that is read or written, or whose edge is taken.
    pub pin: Signal<In, Bits<5>>,
    pub level: Signal<Out, Bit>,
    pub flag: Signal<In, Bit>,
    pub word: Signal<In, Bits<32>>,
    /// These write `flag` to one pin, or `word` to all.
    pub sets_level: Signal<In, Bit>,
    pub sets_drive: Signal<In, Bit>,
    pub sets_rise: Signal<In, Bit>,
    pub sets_fall: Signal<In, Bit>,
    pub sets_all: Signal<In, Bit>,
    pub takes_rise: Signal<In, Bit>,
    pub takes_fall: Signal<In, Bit>,

    /// Some edge has a handler.
    pub armed: Signal<Out, Bit>,
    /// An edge waits. It is on the lowest such pin, and is the older if that pin has two.
    pub waits: Signal<Out, Bit>,
    pub waiting_pin: Signal<Out, Bits<5>>,
    pub waiting_fall: Signal<Out, Bit>,

    written: DFF<Bits<32>>,
    driving: DFF<Bits<32>>,
    /// The pads are asynchronous, so each passes two registers.
    sampled: DFF<Bits<32>>,
    settled: DFF<Bits<32>>,
    watch_rise: DFF<Bits<32>>,
    watch_fall: DFF<Bits<32>>,
    rose: DFF<Bits<32>>,
    fell: DFF<Bits<32>>,
    now: Signal<Local, Bits<32>>,
    chosen: Signal<Local, Bits<32>>,
    /// `flag` in the place of the chosen pin.
    placed: Signal<Local, Bits<32>>,
    drops_rise: Signal<Local, Bits<32>>,
    drops_fall: Signal<Local, Bits<32>>,
    edges: Signal<Local, Bits<32>>,
    fell_first: Signal<Local, Bits<32>>,
    /// The lowest group of four pins that has an edge, and its pins.
    group: Signal<Local, Bits<3>>,
    group_edges: Signal<Local, Bits<4>>,
    in_group: Signal<Local, Bits<2>>,
    #[default(Constant::new(bits(1)))]
    one: Constant<Bits<32>>,
}

impl Logic for Pins {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(
            self, clock, written, driving, sampled, settled, watch_rise, watch_fall, rose, fell
        );
        self.outputs.next = self.written.q.val() & self.present.val();
        self.driven.next = self.driving.q.val() & self.present.val();
        self.levels.next = self.settled.q.val() | !self.present.val();
        self.level.next = self.levels.val().get_bit(self.pin.val().index());
        self.now.next =
            (self.outputs.val() & self.driven.val()) | (self.sampled.q.val() & !self.driven.val());
        self.sampled.d.next = self.pads.val();
        self.settled.d.next = self.now.val();

        self.chosen.next = self.one.val() << self.pin.val();
        self.placed.next = 0.into();
        if self.flag.val() {
            self.placed.next = self.chosen.val();
        }
        if self.sets_all.val() {
            self.written.d.next = self.word.val();
        } else if self.sets_level.val() {
            self.written.d.next = (self.written.q.val() & !self.chosen.val()) | self.placed.val();
        }
        if self.sets_drive.val() {
            self.driving.d.next = (self.driving.q.val() & !self.chosen.val()) | self.placed.val();
        }
        if self.sets_rise.val() {
            self.watch_rise.d.next =
                (self.watch_rise.q.val() & !self.chosen.val()) | self.placed.val();
        }
        if self.sets_fall.val() {
            self.watch_fall.d.next =
                (self.watch_fall.q.val() & !self.chosen.val()) | self.placed.val();
        }

        self.drops_rise.next = 0.into();
        if self.sets_rise.val() | self.takes_rise.val() {
            self.drops_rise.next = self.chosen.val();
        }
        self.drops_fall.next = 0.into();
        if self.sets_fall.val() | self.takes_fall.val() {
            self.drops_fall.next = self.chosen.val();
        }
        self.rose.d.next = (self.rose.q.val()
            | (self.watch_rise.q.val() & self.now.val() & !self.settled.q.val()))
            & !self.drops_rise.val();
        self.fell.d.next = (self.fell.q.val()
            | (self.watch_fall.q.val() & !self.now.val() & self.settled.q.val()))
            & !self.drops_fall.val();
        self.armed.next = (self.watch_rise.q.val() | self.watch_fall.q.val()).any();

        self.edges.next = (self.rose.q.val() | self.fell.q.val()) & self.present.val();
        self.fell_first.next =
            self.fell.q.val() & (!self.rose.q.val() | self.settled.q.val()) & self.present.val();
        self.waits.next = self.edges.val().any();
        self.group.next = 7.into();
        self.group_edges.next = self.edges.val().get_bits::<4>(28);
        for i in 0..7 {
            if self.edges.val().get_bits::<4>(24 - 4 * i).any() {
                self.group.next = (6 - i).to_bits();
                self.group_edges.next = self.edges.val().get_bits::<4>(24 - 4 * i);
            }
        }
        if self.group_edges.val().get_bit(0) {
            self.in_group.next = 0.into();
        } else if self.group_edges.val().get_bit(1) {
            self.in_group.next = 1.into();
        } else if self.group_edges.val().get_bit(2) {
            self.in_group.next = 2.into();
        } else {
            self.in_group.next = 3.into();
        }
        self.waiting_pin.next =
            (bit_cast::<5, 3>(self.group.val()) << 2) | bit_cast::<5, 2>(self.in_group.val());
        self.waiting_fall.next = self
            .fell_first
            .val()
            .get_bit(self.waiting_pin.val().index());

        if self.reset.val() {
            self.written.d.next = 0.into();
            self.driving.d.next = 0.into();
        }
        if self.disarm.val() {
            self.watch_rise.d.next = 0.into();
            self.watch_fall.d.next = 0.into();
            self.rose.d.next = 0.into();
            self.fell.d.next = 0.into();
        }
    }
}
