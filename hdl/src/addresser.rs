//! The addresser: says where each of memory's lanes reads or writes in this cycle.
//!
//! That is either the *target* of a branch, a return, a load or a store, or the four bytes that
//! follow those in view. Both are ready before a branch's condition is, which then only chooses.

use crate::control::{Access, Control, Element};
use rust_hdl::prelude::*;

#[derive(LogicBlock, Default)]
pub struct Addresser {
    pub control: Signal<In, Control>,
    /// The address of the bytes in view, and a distance from there.
    pub next_pc: Signal<In, Bits<16>>,
    pub offset: Signal<In, Bits<16>>,
    /// An array's address, and an index into it. A return's index is its address.
    pub array_base: Signal<In, Bits<16>>,
    pub index: Signal<In, Bits<16>>,
    pub to_target: Signal<In, Bit>,

    /// The index in bytes.
    pub distance: Signal<Out, Bits<16>>,
    pub target: Signal<Out, Bits<16>>,
    pub words: [Signal<Out, Bits<14>>; 4],

    base: Signal<Local, Bits<16>>,
    /// Of the four bytes at an address, lane i has the one in the word of that address plus 3 - i.
    at_target: [Signal<Local, Bits<16>>; 4],
    in_sequence: [Signal<Local, Bits<16>>; 4],
}

impl Logic for Addresser {
    #[hdl_gen]
    fn update(&mut self) {
        self.distance.next = self.index.val();
        if self.control.val().element == Element::Word {
            self.distance.next = self.index.val() << 2;
        }
        // The index comes late, so it has an adder to itself.
        match self.control.val().access {
            Access::Load => self.base.next = self.array_base.val(),
            Access::Store => self.base.next = self.array_base.val(),
            Access::Return => self.base.next = 0.into(),
            _ => {
                self.base.next = self.next_pc.val() + self.offset.val();
                self.distance.next = 0.into();
            }
        }
        self.target.next = self.base.val() + self.distance.val();
        for i in 0..4 {
            self.at_target[i].next = self.target.val() + (3 - i).to_bits();
            self.in_sequence[i].next = self.next_pc.val() + (7 - i).to_bits();
            if self.to_target.val() {
                self.words[i].next = self.at_target[i].val().get_bits::<14>(2);
            } else {
                self.words[i].next = self.in_sequence[i].val().get_bits::<14>(2);
            }
        }
    }
}
