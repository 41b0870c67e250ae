//! Fetch: keeps the four bytes at `next_pc` in view, at any alignment.
//!
//! Memory is four lanes of bytes, each with its own read enable, so the lanes' output registers are
//! the instruction buffer: when an instruction issues, the lanes that held it read on and the others
//! stand still. Only the enables, and not the address, wait for the instruction's length.
//!
//! A branch or a load borrows the lanes in its first cycle. A branch fetches its target before it
//! knows whether it is taken, which keeps the comparison away from the memory's address. The bytes
//! that were in view are saved, and issue from there unless the branch was taken. A store
//! saves them too, so that all but the next instruction are fetched again after it.

use crate::control::{Access, Control};
use crate::decode::Length;
use rust_hdl::prelude::*;

#[derive(LogicBlock, Default)]
pub struct Fetch {
    pub clock: Signal<In, Clock>,
    pub control: Signal<In, Control>,
    pub stopped: Signal<In, Bit>,
    pub advance: Signal<In, Bit>,
    pub issue: Signal<In, Bit>,
    pub commit: Signal<In, Bit>,
    pub start_address: Signal<In, Bits<16>>,
    /// The program's memory, in KiB.
    pub limit_kib: Signal<In, Bits<7>>,
    pub offset: Signal<In, Bits<16>>,
    pub condition: Signal<In, Bit>,
    pub variable: Signal<In, Bits<32>>,
    pub element_address: Signal<In, Bits<16>>,
    pub read_data: Signal<In, Bits<32>>,

    /// The word that the lanes read; those in `read_ahead` read `read_next_word` instead.
    pub read_word: Signal<Out, Bits<14>>,
    pub read_next_word: Signal<Out, Bits<14>>,
    pub read_ahead: Signal<Out, Bits<4>>,
    pub read_lanes: Signal<Out, Bits<4>>,
    /// The lanes' bytes in the order of their addresses.
    pub window: Signal<Out, Bits<32>>,
    /// The instruction that issues next.
    pub instruction: Signal<Out, Bits<32>>,
    /// In an instruction's first step, the address that follows it.
    pub next_pc: Signal<Out, Bits<16>>,
    /// The address of the instruction that is executing, and whether memory ends before it does.
    pub pc: Signal<Out, Bits<16>>,
    pub outside: Signal<Out, Bit>,

    upcoming: DFF<Bits<16>>,
    current: DFF<Bits<16>>,
    beyond: DFF<Bit>,
    /// The lane of the window's first byte.
    first_lane: DFF<Bits<2>>,
    /// The instruction that was in view, its address, and the address after it.
    saved: DFF<Bits<32>>,
    saved_pc: DFF<Bits<16>>,
    resume: DFF<Bits<16>>,
    /// The only register that waits for a branch's condition.
    use_saved: DFF<Bit>,
    issuing_pc: Signal<Local, Bits<16>>,
    /// That of the instruction in view. Saved bytes have theirs in `resume`.
    length: Length,
    /// The length comes late, so it goes into the two low bits, whose carry chooses the others.
    low_sum: Signal<Local, Bits<3>>,
    word_ahead: Signal<Local, Bits<16>>,
    following: Signal<Local, Bits<16>>,
    code_address: Signal<Local, Bits<16>>,
    redirect: Signal<Local, Bit>,
    load: Signal<Local, Bit>,
    /// The step is a load or a store.
    element: Signal<Local, Bit>,
    literal: Signal<Local, Bit>,
    consumed: Signal<Local, Bits<4>>,
    kib: Signal<Local, Bits<7>>,
    last_kib: Signal<Local, Bits<7>>,
}

impl Logic for Fetch {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(
            self, clock, upcoming, current, beyond, first_lane, saved, saved_pc, resume, use_saved
        );
        self.next_pc.next = self.upcoming.q.val();
        self.pc.next = self.current.q.val();
        self.outside.next = self.beyond.q.val();
        self.load.next = self.control.val().access == Access::Load;
        self.element.next = self.load.val() | (self.control.val().access == Access::Store);
        self.literal.next = self.control.val().access == Access::Literal;
        self.redirect.next = (self.control.val().access == Access::Branch)
            | (self.control.val().access == Access::Return);

        match self.first_lane.q.val().index() {
            0 => self.window.next = self.read_data.val(),
            1 => self.window.next = (self.read_data.val() >> 8) | (self.read_data.val() << 24),
            2 => self.window.next = (self.read_data.val() >> 16) | (self.read_data.val() << 16),
            _ => self.window.next = (self.read_data.val() >> 24) | (self.read_data.val() << 8),
        }
        if self.use_saved.q.val() {
            self.instruction.next = self.saved.q.val();
            self.issuing_pc.next = self.saved_pc.q.val();
        } else {
            self.instruction.next = self.window.val();
            self.issuing_pc.next = self.next_pc.val();
        }

        self.length.group.next = self.window.val().get_bits::<5>(3);
        self.word_ahead.next = self.next_pc.val() + 4;
        self.low_sum.next = bit_cast::<3, 2>(self.next_pc.val().get_bits::<2>(0))
            + bit_cast::<3, 2>(self.length.extra_bytes.val())
            + 1;
        if self.literal.val() {
            self.following.next = self.word_ahead.val();
        } else if self.low_sum.val().get_bit(2) {
            self.following.next = (self.word_ahead.val() & 0xFFFC)
                | bit_cast::<16, 2>(self.low_sum.val().get_bits::<2>(0));
        } else {
            self.following.next =
                (self.next_pc.val() & 0xFFFC) | bit_cast::<16, 3>(self.low_sum.val());
        }

        if self.control.val().access == Access::Branch {
            self.code_address.next = self.next_pc.val() + self.offset.val();
        } else if self.control.val().access == Access::Return {
            self.code_address.next = self.variable.val().get_bits::<16>(0);
        } else if self.use_saved.q.val() {
            self.code_address.next = self.resume.q.val();
        } else {
            self.code_address.next = self.word_ahead.val();
        }
        self.read_next_word.next = self.code_address.val().get_bits::<14>(2) + 1;
        if self.element.val() {
            self.read_word.next = self.element_address.val().get_bits::<14>(2);
            self.read_ahead.next = 0.into();
        } else {
            self.read_word.next = self.code_address.val().get_bits::<14>(2);
            match self.code_address.val().get_bits::<2>(0).index() {
                0 => self.read_ahead.next = 0b0000.into(),
                1 => self.read_ahead.next = 0b0001.into(),
                2 => self.read_ahead.next = 0b0011.into(),
                _ => self.read_ahead.next = 0b0111.into(),
            }
        }

        match self.length.extra_bytes.val().index() {
            0 => self.consumed.next = 0b0001.into(),
            1 => self.consumed.next = 0b0011.into(),
            2 => self.consumed.next = 0b0111.into(),
            _ => self.consumed.next = 0b1111.into(),
        }
        if self.stopped.val()
            | (self.issue.val() & self.use_saved.q.val())
            | (self.advance.val() & (self.redirect.val() | self.load.val() | self.literal.val()))
        {
            self.read_lanes.next = 0b1111.into();
        } else if self.issue.val() {
            match self.first_lane.q.val().index() {
                0 => self.read_lanes.next = self.consumed.val(),
                1 => self.read_lanes.next = (self.consumed.val() << 1) | (self.consumed.val() >> 3),
                2 => self.read_lanes.next = (self.consumed.val() << 2) | (self.consumed.val() >> 2),
                _ => self.read_lanes.next = (self.consumed.val() << 3) | (self.consumed.val() >> 1),
            }
        } else {
            self.read_lanes.next = 0b0000.into();
        }

        if !self.use_saved.q.val() {
            self.saved.d.next = self.window.val();
            self.saved_pc.d.next = self.next_pc.val();
            self.resume.d.next = self.following.val();
        }
        if self.stopped.val() {
            self.upcoming.d.next = self.start_address.val();
            self.beyond.d.next = false;
        } else if self.advance.val() {
            if self.redirect.val() | (self.control.val().last & self.use_saved.q.val()) {
                self.upcoming.d.next = self.code_address.val();
                self.first_lane.d.next = self.code_address.val().get_bits::<2>(0);
                self.use_saved.d.next = self.redirect.val() & !self.condition.val();
            } else if self.element.val() {
                self.first_lane.d.next = self.element_address.val().get_bits::<2>(0);
                self.use_saved.d.next = true;
            } else if self.control.val().last | self.literal.val() {
                self.upcoming.d.next = self.following.val();
                self.first_lane.d.next = self.following.val().get_bits::<2>(0);
            }
        }

        self.kib.next = bit_cast::<7, 6>(self.issuing_pc.val().get_bits::<6>(10));
        self.last_kib.next = self.limit_kib.val() - 1;
        if self.issue.val() {
            self.beyond.d.next = (self.kib.val() > self.last_kib.val())
                | ((self.kib.val() == self.last_kib.val())
                    & self.issuing_pc.val().get_bits::<8>(2).all());
        }
        if self.commit.val() & self.control.val().last {
            self.current.d.next = self.issuing_pc.val();
        }
    }
}
