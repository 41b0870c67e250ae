//! Write-back: chooses the next top of the nest from the units' results, within the cycle.

use crate::control::{Control, Source};
use rust_hdl::prelude::*;

#[derive(LogicBlock, Default)]
pub struct WriteBack {
    pub clock: Signal<In, Clock>,
    pub control: Signal<In, Control>,
    pub advance: Signal<In, Bit>,
    pub n2: Signal<In, Bits<32>>,
    pub n3: Signal<In, Bits<32>>,
    pub window: Signal<In, Bits<32>>,
    pub io_data: Signal<In, Bits<32>>,
    pub unit_result: Signal<In, Bits<32>>,
    pub alu_result: Signal<In, Bits<32>>,
    pub condition: Signal<In, Bit>,

    pub result: Signal<Out, Bits<32>>,
    pub replace: Signal<Out, Bit>,

    /// The condition of the step before.
    held: DFF<Bit>,
    source: Signal<Local, Source>,
    /// Those of a flag, or of a sign.
    ones: Signal<Local, Bits<32>>,
    moved: Signal<Local, Bits<32>>,
}

impl Logic for WriteBack {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, held);
        if self.advance.val() {
            self.held.d.next = self.condition.val();
        }
        self.source.next = self.control.val().source;
        self.replace.next = (self.source.val() != Source::Unchanged)
            & (self.held.q.val() | !self.control.val().conditional);

        match self.source.val() {
            Source::Alu => self.moved.next = self.alu_result.val(),
            Source::N2 => self.moved.next = self.n2.val(),
            Source::N3 => self.moved.next = self.n3.val(),
            Source::Byte => self.moved.next = self.window.val() & 0xFF,
            Source::Half => self.moved.next = self.window.val() & 0xFFFF,
            Source::SignedHalf => self.moved.next = self.window.val() & 0xFFFF,
            Source::Word => self.moved.next = self.window.val(),
            Source::Input => self.moved.next = self.io_data.val(),
            _ => self.moved.next = 0.into(),
        }
        self.ones.next = 0.into();
        if (self.source.val() == Source::SignedHalf) & self.window.val().get_bit(15) {
            self.ones.next = 0xFFFF_0000_u64.into();
        }
        if (self.source.val() == Source::Flag) & self.condition.val() {
            self.ones.next = 0xFFFF_FFFF_u64.into();
        }
        self.result.next = self.moved.val() | self.unit_result.val() | self.ones.val();
    }
}
