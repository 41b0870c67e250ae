//! Arrays: the descriptors, through which every load and store goes.
//!
//! A descriptor is a base address and a length in bytes. It is held against the size of memory once,
//! when it is written, so an access need only compare its index with the length, and can do that
//! beside the addition of the base. An instruction's descriptor is read as it issues.

use crate::control::{Access, Check, Control, Element};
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
    /// From the array's base to the element, in bytes, and the element's address.
    pub distance: Signal<In, Bits<16>>,
    pub address: Signal<In, Bits<16>>,
    /// While the core is stopped: stores `fill_byte`.
    pub fills: Signal<In, Bit>,
    pub fill_byte: Signal<In, Bits<8>>,

    pub descriptor: Signal<Out, Bits<32>>,
    /// Those of the element.
    pub lanes: Signal<Out, Bits<4>>,
    pub write_lanes: Signal<Out, Bits<4>>,
    pub write_data: Signal<Out, Bits<32>>,
    pub bounds: Signal<Out, Bit>,
    pub bad_address: Signal<Out, Bit>,

    descriptors: Ram<Bits<32>, 8>,
    /// Known in the second cycle of `describe`.
    too_long: DFF<Bit>,
    /// The length, less the element's bytes after its first. Its top bit says that it is negative.
    room: Signal<Local, Bits<17>>,
    less_bytes: Signal<Local, Bits<17>>,
    excess: Signal<Local, Bits<17>>,
    far: Signal<Local, Bit>,
    accesses: Signal<Local, Bit>,
    misaligned: Signal<Local, Bit>,
    stored: Signal<Local, Bits<32>>,
    used: Signal<Local, Bits<4>>,
    words: Signal<Local, Bit>,
    past_end: Signal<Local, Bits<17>>,
    turned: Signal<Local, Bits<4>>,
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

        // Of an array of words, only an element's first byte need be inside.
        self.words.next = self.control.val().element == Element::Word;
        self.less_bytes.next = 0.into();
        self.used.next = 0b1111.into();
        match self.control.val().element {
            Element::OneByte => self.used.next = 0b0001.into(),
            Element::TwoBytes => {
                self.less_bytes.next = 0x1_FFFF.into();
                self.used.next = 0b0011.into();
            }
            Element::FourBytes => self.less_bytes.next = 0x1_FFFD.into(),
            _ => {}
        }
        self.room.next =
            bit_cast::<17, 16>(self.descriptor.val().get_bits::<16>(16)) + self.less_bytes.val();
        if self.words.val() {
            self.far.next = self.index.val().get_bits::<18>(14).any();
        } else {
            self.far.next = self.index.val().get_bits::<16>(16).any() | self.room.val().get_bit(16);
        }

        self.accesses.next = (self.control.val().access == Access::Load)
            | (self.control.val().access == Access::Store);
        self.misaligned.next = self.words.val() & self.descriptor.val().get_bits::<2>(0).any();
        // Synthesis would build a comparison from a subtraction and a slow test for equality.
        self.excess.next = bit_cast::<17, 16>(self.distance.val())
            - bit_cast::<17, 16>(self.room.val().get_bits::<16>(0));
        self.bounds.next = self.accesses.val() & (self.far.val() | !self.excess.val().get_bit(16));
        self.bad_address.next =
            self.misaligned.val() | (self.describes.val() & self.too_long.q.val());

        self.stored.next = self.element.val();
        if self.fills.val() {
            self.stored.next =
                (self.element.val() & 0xFFFF_FF00_u64) | bit_cast::<32, 8>(self.fill_byte.val());
        }
        // The element's bytes turn round to the lanes of their addresses.
        self.turned.next = self.used.val();
        if self.address.val().get_bit(1) {
            self.stored.next = (self.stored.val() << 16) | (self.stored.val() >> 16);
            self.turned.next = (self.turned.val() << 2) | (self.turned.val() >> 2);
        }
        if self.address.val().get_bit(0) {
            self.stored.next = (self.stored.val() << 8) | (self.stored.val() >> 24);
            self.turned.next = (self.turned.val() << 1) | (self.turned.val() >> 3);
        }
        self.lanes.next = self.turned.val();
        self.write_data.next = self.stored.val();
        self.write_lanes.next = 0b0000.into();
        if self.fills.val()
            | (self.active.val()
                & (self.control.val().access == Access::Store)
                & !self.far.val()
                & !self.misaligned.val()
                & self.excess.val().get_bit(16))
        {
            self.write_lanes.next = self.turned.val();
        }
    }
}
