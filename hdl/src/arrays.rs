//! Arrays: the descriptors, through which every load and store goes.
//!
//! A descriptor is a base address and a length in bytes. It is held against the size of memory once,
//! when it is written, so an access need only compare its index with the length, and can do that
//! beside the addition of the base. An instruction's descriptor is read as it issues.

use crate::control::{Access, Check, Control};
use crate::ram::Ram;
use rust_hdl::prelude::*;

#[derive(LogicBlock, Default)]
pub struct Arrays {
    pub clock: Signal<In, Clock>,
    pub control: Signal<In, Control>,
    pub active: Signal<In, Bit>,
    pub proceed: Signal<In, Bit>,
    pub issue: Signal<In, Bit>,
    /// The program's memory, in KiB.
    pub limit_kib: Signal<In, Bits<7>>,
    /// The numbers of the next instruction's array and of this one's.
    pub next_array: Signal<In, Bits<8>>,
    pub array: Signal<In, Bits<8>>,
    pub new_descriptor: Signal<In, Bits<32>>,
    pub index: Signal<In, Bits<32>>,
    pub element: Signal<In, Bits<32>>,

    pub descriptor: Signal<Out, Bits<32>>,
    pub address: Signal<Out, Bits<16>>,
    pub write_lanes: Signal<Out, Bits<4>>,
    pub write_data: Signal<Out, Bits<32>>,
    pub bounds: Signal<Out, Bit>,
    pub bad_address: Signal<Out, Bit>,

    descriptors: Ram<Bits<32>, 8>,
    /// Known in the second cycle of `describe`.
    too_long: DFF<Bit>,
    distance: Signal<Local, Bits<16>>,
    excess: Signal<Local, Bits<17>>,
    far: Signal<Local, Bit>,
    accesses: Signal<Local, Bit>,
    misaligned: Signal<Local, Bit>,
    byte_copies: Signal<Local, Bits<32>>,
    past_end: Signal<Local, Bits<17>>,
    lanes: Signal<Local, Bits<4>>,
    describes: Signal<Local, Bit>,
}

impl Logic for Arrays {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, too_long);
        self.describes.next = self.control.val().check == Check::Describe;
        self.past_end.next = bit_cast::<17, 16>(self.new_descriptor.val().get_bits::<16>(0))
            + bit_cast::<17, 16>(self.new_descriptor.val().get_bits::<16>(16));
        if self.describes.val() {
            self.too_long.d.next = (self.past_end.val().get_bits::<7>(10) > self.limit_kib.val())
                | ((self.past_end.val().get_bits::<7>(10) == self.limit_kib.val())
                    & self.past_end.val().get_bits::<10>(0).any());
        }
        self.descriptor.next = self.descriptors.read_data.val();
        self.descriptors.clock.next = self.clock.val();
        self.descriptors.read_address.next = self.next_array.val();
        self.descriptors.read_enable.next = self.issue.val();
        self.descriptors.write_address.next = self.array.val();
        self.descriptors.write_data.next = self.new_descriptor.val();
        self.descriptors.write_enable.next =
            self.proceed.val() & self.describes.val() & !self.too_long.q.val();

        self.byte_copies.next = self.element.val() & 0xFF;
        self.byte_copies.next = self.byte_copies.val() | (self.byte_copies.val() << 8);
        if self.control.val().words {
            self.distance.next = self.index.val().get_bits::<16>(0) << 2;
            self.far.next = self.index.val().get_bits::<18>(14).any();
            self.write_data.next = self.element.val();
        } else {
            self.distance.next = self.index.val().get_bits::<16>(0);
            self.far.next = self.index.val().get_bits::<16>(16).any();
            self.write_data.next = self.byte_copies.val() | (self.byte_copies.val() << 16);
        }
        self.address.next = self.descriptor.val().get_bits::<16>(0) + self.distance.val();

        self.accesses.next = (self.control.val().access == Access::Load)
            | (self.control.val().access == Access::Store);
        self.misaligned.next =
            self.control.val().words & self.descriptor.val().get_bits::<2>(0).any();
        // Synthesis would build a comparison from a subtraction and a slow test for equality.
        self.excess.next = bit_cast::<17, 16>(self.distance.val())
            - bit_cast::<17, 16>(self.descriptor.val().get_bits::<16>(16));
        self.bounds.next = self.accesses.val() & (self.far.val() | !self.excess.val().get_bit(16));
        self.bad_address.next =
            self.misaligned.val() | (self.describes.val() & self.too_long.q.val());

        if !self.active.val()
            | (self.control.val().access != Access::Store)
            | self.far.val()
            | self.misaligned.val()
        {
            self.lanes.next = 0b0000.into();
        } else if self.control.val().words {
            self.lanes.next = 0b1111.into();
        } else {
            match self.address.val().get_bits::<2>(0).index() {
                0 => self.lanes.next = 0b0001.into(),
                1 => self.lanes.next = 0b0010.into(),
                2 => self.lanes.next = 0b0100.into(),
                _ => self.lanes.next = 0b1000.into(),
            }
        }
        // The comparison comes last, so it has the last word.
        if self.excess.val().get_bit(16) {
            self.write_lanes.next = self.lanes.val();
        } else {
            self.write_lanes.next = 0b0000.into();
        }
    }
}
