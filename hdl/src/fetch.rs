//! Fetch: keeps the four bytes at `next_pc` in view, at any alignment.
//!
//! Memory is four lanes of bytes, each with its own read enable, so the lanes' output registers are
//! the instruction buffer: when an instruction issues, the lanes that held it read on and the others
//! stand still. Only the enables, and not the address, wait for the instruction's length.
//!
//! A branch that is taken reads its target in place of that. A load or a store borrows the lanes for
//! its first cycle: the bytes that were in view are saved, and issue from there in its second, which
//! fetches what follows them as a branch would.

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
    /// An instruction, or a start, completes in this cycle.
    pub completes: Signal<In, Bit>,
    pub start_address: Signal<In, Bits<16>>,
    /// The program's memory, in KiB.
    pub limit_kib: Signal<In, Bits<7>>,
    /// The step reads or writes at `target`.
    pub to_target: Signal<In, Bit>,
    pub target: Signal<In, Bits<16>>,
    pub read_data: Signal<In, Bits<32>>,

    /// The step goes to `target` whatever its condition.
    pub must_leave: Signal<Out, Bit>,
    /// The step is a branch that is taken, so what it issues is not to run.
    pub taken: Signal<Out, Bit>,
    /// The step is the first of a load or a store.
    pub saves: Signal<Out, Bit>,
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
    /// The instruction that was in view.
    saved: DFF<Bits<32>>,
    use_saved: DFF<Bit>,
    /// That of the instruction in view.
    length: Length,
    /// The bytes that leave the view. They come late, so they go into the two low bits of the
    /// address, whose carry chooses the others.
    passed: Signal<Local, Bits<3>>,
    low_sum: Signal<Local, Bits<3>>,
    beyond_view: Signal<Local, Bits<16>>,
    following: Signal<Local, Bits<16>>,
    literal: Signal<Local, Bit>,
    consumed: Signal<Local, Bits<4>>,
    in_sequence: Signal<Local, Bits<4>>,
    kib: Signal<Local, Bits<7>>,
    last_kib: Signal<Local, Bits<7>>,
}

impl Logic for Fetch {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(
            self, clock, upcoming, current, beyond, first_lane, saved, use_saved
        );
        self.next_pc.next = self.upcoming.q.val();
        self.pc.next = self.current.q.val();
        self.outside.next = self.beyond.q.val();
        self.saves.next = (self.control.val().access == Access::Load)
            | (self.control.val().access == Access::Store);
        self.literal.next = self.control.val().access == Access::Literal;
        self.taken.next = self.to_target.val() & (self.control.val().access == Access::Branch);
        self.must_leave.next = (self.control.val().access == Access::Return)
            | self.saves.val()
            | self.use_saved.q.val();

        match self.first_lane.q.val().index() {
            0 => self.window.next = self.read_data.val(),
            1 => self.window.next = (self.read_data.val() >> 8) | (self.read_data.val() << 24),
            2 => self.window.next = (self.read_data.val() >> 16) | (self.read_data.val() << 16),
            _ => self.window.next = (self.read_data.val() >> 24) | (self.read_data.val() << 8),
        }
        if self.use_saved.q.val() {
            self.instruction.next = self.saved.q.val();
        } else {
            self.instruction.next = self.window.val();
            self.saved.d.next = self.window.val();
        }

        self.length.group.next = self.window.val().get_bits::<5>(3);
        if self.literal.val() {
            self.passed.next = 4.into();
        } else if self.control.val().last {
            self.passed.next = bit_cast::<3, 2>(self.length.extra_bytes.val()) + 1;
        } else {
            self.passed.next = 0.into();
        }
        self.beyond_view.next = self.next_pc.val() + 4;
        self.low_sum.next =
            bit_cast::<3, 2>(self.next_pc.val().get_bits::<2>(0)) + self.passed.val();
        if self.to_target.val() {
            self.following.next = self.target.val();
        } else if self.low_sum.val().get_bit(2) {
            self.following.next = (self.beyond_view.val() & 0xFFFC)
                | bit_cast::<16, 2>(self.low_sum.val().get_bits::<2>(0));
        } else {
            self.following.next =
                (self.next_pc.val() & 0xFFFC) | bit_cast::<16, 3>(self.low_sum.val());
        }

        match self.passed.val().index() {
            0 => self.consumed.next = 0b0000.into(),
            1 => self.consumed.next = 0b0001.into(),
            2 => self.consumed.next = 0b0011.into(),
            3 => self.consumed.next = 0b0111.into(),
            _ => self.consumed.next = 0b1111.into(),
        }
        match self.first_lane.q.val().index() {
            0 => self.in_sequence.next = self.consumed.val(),
            1 => self.in_sequence.next = (self.consumed.val() << 1) | (self.consumed.val() >> 3),
            2 => self.in_sequence.next = (self.consumed.val() << 2) | (self.consumed.val() >> 2),
            _ => self.in_sequence.next = (self.consumed.val() << 3) | (self.consumed.val() >> 1),
        }
        if !self.advance.val() | (self.control.val().access == Access::Store) {
            self.read_lanes.next = 0b0000.into();
        } else if self.to_target.val() {
            self.read_lanes.next = 0b1111.into();
        } else {
            self.read_lanes.next = self.in_sequence.val();
        }

        if self.stopped.val() {
            self.upcoming.d.next = self.start_address.val();
            self.beyond.d.next = false;
        } else if self.advance.val() {
            self.first_lane.d.next = self.following.val().get_bits::<2>(0);
            self.use_saved.d.next = self.saves.val();
            if !self.saves.val() {
                self.upcoming.d.next = self.following.val();
            }
        }

        self.kib.next = bit_cast::<7, 6>(self.next_pc.val().get_bits::<6>(10));
        self.last_kib.next = self.limit_kib.val() - 1;
        if self.issue.val() {
            self.beyond.d.next = !self.taken.val()
                & ((self.kib.val() > self.last_kib.val())
                    | ((self.kib.val() == self.last_kib.val())
                        & self.next_pc.val().get_bits::<8>(2).all()));
        }
        if self.completes.val() {
            self.current.d.next = self.next_pc.val();
        }
    }
}
