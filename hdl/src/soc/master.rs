//! Turns the core's reads, stores and I/O into Wishbone cycles, one at a time.
//!
//! The ports towards the core are those of [`crate::core::Core`]. A read holds the core from the next
//! clock on; a store or an I/O access waits for `ready`, which is high for the clock after its `ack`.

use rust_hdl::prelude::*;

#[derive(Clone, Copy, Debug, PartialEq, LogicState)]
enum Phase {
    Idle,
    Reading,
    /// The clock between the two words of a read or a store.
    Between,
    /// A store, an `in` or an `out`.
    Moving,
    Moved,
}

#[derive(LogicBlock, Default)]
pub struct Master {
    pub clock: Signal<In, Clock>,
    pub reset: Signal<In, Bit>,
    pub limit_kib: Signal<In, Bits<7>>,
    pub words: [Signal<In, Bits<14>>; 4],
    pub read_lanes: Signal<In, Bits<4>>,
    pub read_data: Signal<Out, Bits<32>>,
    pub hold: Signal<Out, Bit>,
    pub write_lanes: Signal<In, Bits<4>>,
    pub write_data: Signal<In, Bits<32>>,
    pub io_valid: Signal<In, Bit>,
    pub io_write: Signal<In, Bit>,
    pub io_address: Signal<In, Bits<32>>,
    pub io_write_data: Signal<In, Bits<32>>,
    pub io_read_data: Signal<Out, Bits<32>>,
    pub ready: Signal<Out, Bit>,
    /// Stays high until reset, so the next step that advances traps.
    pub error: Signal<Out, Bit>,

    pub cyc: Signal<Out, Bit>,
    pub we: Signal<Out, Bit>,
    pub adr: Signal<Out, Bits<32>>,
    pub sel: Signal<Out, Bits<4>>,
    pub dat_o: Signal<Out, Bits<32>>,
    pub dat_i: Signal<In, Bits<32>>,
    pub ack: Signal<In, Bit>,
    pub err: Signal<In, Bit>,

    phase: DFF<Phase>,
    cycling: DFF<Bit>,
    writing: DFF<Bit>,
    addressed: DFF<Bits<30>>,
    selected: DFF<Bits<4>>,
    data: DFF<Bits<32>>,
    second_word: DFF<Bits<14>>,
    next_lanes: DFF<Bits<4>>,
    lanes: [DFF<Bits<8>>; 4],
    failed: DFF<Bit>,
    first_lanes: Signal<Local, Bits<4>>,
    /// The lanes that are in the second of two words.
    ahead: Signal<Local, Bits<4>>,
    wanted: Signal<Local, Bits<4>>,
    answered: Signal<Local, Bit>,
    kib: Signal<Local, Bits<7>>,
    wide_word: Signal<Local, Bits<32>>,
}

impl Logic for Master {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(
            self,
            clock,
            phase,
            cycling,
            writing,
            addressed,
            selected,
            data,
            second_word,
            next_lanes,
            failed
        );
        self.cyc.next = self.cycling.q.val();
        self.we.next = self.writing.q.val();
        self.wide_word.next = bit_cast::<32, 30>(self.addressed.q.val());
        self.adr.next = self.wide_word.val() << 2;
        self.sel.next = self.selected.q.val();
        self.dat_o.next = self.data.q.val();
        self.io_read_data.next = self.data.q.val();
        self.hold.next = (self.phase.q.val() == Phase::Reading)
            | ((self.phase.q.val() == Phase::Between) & !self.writing.q.val());
        self.ready.next = (self.phase.q.val() == Phase::Moved) | self.failed.q.val();
        self.error.next = self.failed.q.val();
        self.answered.next = self.ack.val() | self.err.val();

        for i in 0..4 {
            self.lanes[i].clock.next = self.clock.val();
            self.lanes[i].d.next = self.lanes[i].q.val();
            if (self.phase.q.val() == Phase::Reading)
                & self.ack.val()
                & self.selected.q.val().get_bit(i)
            {
                self.lanes[i].d.next = self.dat_i.val().get_bits::<8>(8 * i);
            }
        }
        self.read_data.next = bit_cast::<32, 8>(self.lanes[0].q.val())
            | (bit_cast::<32, 8>(self.lanes[1].q.val()) << 8)
            | (bit_cast::<32, 8>(self.lanes[2].q.val()) << 16)
            | (bit_cast::<32, 8>(self.lanes[3].q.val()) << 24);

        self.ahead.next = 0.into();
        for i in 0..3 {
            if self.words[i].val().get_bit(0) != self.words[3].val().get_bit(0) {
                self.ahead.next = (self.ahead.val() << 1) | 1;
            }
        }
        self.wanted.next = self.read_lanes.val();
        if !self.read_lanes.val().any() {
            self.wanted.next = self.write_lanes.val();
        }
        self.first_lanes.next = self.wanted.val() & !self.ahead.val();
        self.kib.next = self.addressed.q.val().get_bits::<7>(8);
        match self.phase.q.val() {
            Phase::Reading => {
                if self.answered.val() {
                    self.cycling.d.next = false;
                    self.phase.d.next = Phase::Idle;
                    if self.next_lanes.q.val().any() {
                        self.phase.d.next = Phase::Between;
                    }
                    // Fetch runs a little past the end of memory, where the core executes nothing.
                    if self.err.val() & (self.kib.val() < self.limit_kib.val()) {
                        self.failed.d.next = true;
                    }
                }
            }
            Phase::Between => {
                self.addressed.d.next = bit_cast::<30, 14>(self.second_word.q.val());
                self.selected.d.next = self.next_lanes.q.val();
                self.next_lanes.d.next = 0.into();
                self.cycling.d.next = true;
                self.phase.d.next = Phase::Reading;
                if self.writing.q.val() {
                    self.phase.d.next = Phase::Moving;
                }
            }
            Phase::Moving => {
                if self.answered.val() {
                    self.failed.d.next = self.err.val();
                    self.cycling.d.next = false;
                    if self.next_lanes.q.val().any() & !self.err.val() {
                        self.phase.d.next = Phase::Between;
                    } else {
                        self.data.d.next = self.dat_i.val();
                        self.phase.d.next = Phase::Moved;
                    }
                }
            }
            _ => {
                self.phase.d.next = Phase::Idle;
                self.second_word.d.next = self.words[0].val();
                self.next_lanes.d.next = self.wanted.val() & self.ahead.val();
                if self.failed.q.val() {
                    self.writing.d.next = false;
                } else if self.read_lanes.val().any()
                    | (self.write_lanes.val().any() & (self.phase.q.val() == Phase::Idle))
                {
                    self.writing.d.next = !self.read_lanes.val().any();
                    self.addressed.d.next = bit_cast::<30, 14>(self.words[3].val());
                    self.selected.d.next = self.first_lanes.val();
                    self.data.d.next = self.write_data.val();
                    self.cycling.d.next = self.first_lanes.val().any();
                    if !self.first_lanes.val().any() {
                        self.phase.d.next = Phase::Between;
                    } else if self.read_lanes.val().any() {
                        self.phase.d.next = Phase::Reading;
                    } else {
                        self.phase.d.next = Phase::Moving;
                    }
                } else if self.io_valid.val() & (self.phase.q.val() == Phase::Idle) {
                    self.writing.d.next = self.io_write.val();
                    self.addressed.d.next = self.io_address.val().get_bits::<30>(2);
                    self.selected.d.next = 15.into();
                    self.data.d.next = self.io_write_data.val();
                    if self.io_address.val().get_bit(31)
                        & !self.io_address.val().get_bits::<2>(0).any()
                    {
                        self.cycling.d.next = true;
                        self.phase.d.next = Phase::Moving;
                    } else {
                        self.failed.d.next = true;
                    }
                }
            }
        }
        if self.reset.val() {
            self.phase.d.next = Phase::Idle;
            self.cycling.d.next = false;
            self.failed.d.next = false;
        }
    }
}
