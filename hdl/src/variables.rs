//! The return stack and the global variables, in one RAM: the stack from address 0, the globals
//! from 256.
//!
//! An instruction's variable is read as it issues, so it is an operand at no cost. If the
//! instruction before is writing that cell, a copy of the written value stands in for the RAM's.

use crate::control::Control;
use crate::ram::Ram;
use rust_hdl::prelude::*;

#[derive(LogicBlock, Default)]
pub struct Variables {
    pub clock: Signal<In, Clock>,
    pub clear: Signal<In, Bit>,
    pub control: Signal<In, Control>,
    pub advance: Signal<In, Bit>,
    pub proceed: Signal<In, Bit>,
    pub commit: Signal<In, Bit>,
    /// The next instruction's variable: a global if bit 7 is set, or else a distance from the top.
    pub next_variable: Signal<In, Bits<8>>,
    pub alu_result: Signal<In, Bits<32>>,

    pub variable: Signal<Out, Bits<32>>,
    /// The depth of the return stack.
    pub depth: Signal<Out, Bits<9>>,
    pub underflow: Signal<Out, Bit>,
    pub overflow: Signal<Out, Bit>,
    pub releases_global: Signal<Out, Bit>,

    cells: Ram<Bits<32>, 9>,
    count: DFF<Bits<9>>,
    /// The variable in use: its name, its address, and whether it is beneath the stack's bottom.
    name: DFF<Bits<8>>,
    address: DFF<Bits<9>>,
    missing: DFF<Bit>,
    written: DFF<Bits<32>>,
    use_written: DFF<Bit>,
    next_depth: Signal<Local, Bits<9>>,
    next_name: Signal<Local, Bits<8>>,
    next_address: Signal<Local, Bits<9>>,
    downwards: Signal<Local, Bits<9>>,
    local_address: Signal<Local, Bits<9>>,
    reads: Signal<Local, Bit>,
    writes: Signal<Local, Bit>,
}

impl Logic for Variables {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(
            self,
            clock,
            count,
            name,
            address,
            missing,
            written,
            use_written
        );
        self.depth.next = self.count.q.val();
        if self.use_written.q.val() {
            self.variable.next = self.written.q.val();
        } else {
            self.variable.next = self.cells.read_data.val();
        }
        self.underflow.next = self.control.val().needs_variable & self.missing.q.val();
        self.overflow.next = (self.control.val().save & self.depth.val().get_bit(8))
            | (self.control.val().saves_twice & self.depth.val().get_bits::<8>(0).all());
        self.releases_global.next = self.control.val().release & self.name.q.val().get_bit(7);

        if self.control.val().release {
            self.next_depth.next = self.address.q.val() & 0xFF;
        } else {
            self.next_depth.next =
                self.depth.val() + bit_cast::<9, 1>(self.control.val().save.into());
        }
        if self.control.val().then_top {
            self.next_name.next = 0.into();
        } else {
            self.next_name.next = self.next_variable.val();
        }
        self.downwards.next = bit_cast::<9, 7>(self.next_name.val().get_bits::<7>(0)) ^ 0x1FF;
        self.local_address.next = self.next_depth.val() + self.downwards.val();
        if self.next_name.val().get_bit(7) {
            self.next_address.next =
                bit_cast::<9, 7>(self.next_name.val().get_bits::<7>(0)) | 0x100;
        } else {
            self.next_address.next = self.local_address.val() & 0xFF;
        }

        self.reads.next =
            self.advance.val() & (self.control.val().last | self.control.val().then_top);
        self.writes.next = self.control.val().update | self.control.val().save;
        self.cells.clock.next = self.clock.val();
        self.cells.read_address.next = self.next_address.val();
        self.cells.read_enable.next = self.reads.val();
        self.cells.write_data.next = self.alu_result.val();
        self.cells.write_enable.next = self.commit.val() & self.writes.val();
        if self.control.val().save {
            self.cells.write_address.next = self.depth.val() & 0xFF;
        } else {
            self.cells.write_address.next = self.address.q.val();
        }

        if self.reads.val() {
            self.name.d.next = self.next_name.val();
            self.address.d.next = self.next_address.val();
            self.missing.d.next =
                !self.next_name.val().get_bit(7) & self.local_address.val().get_bit(8);
            self.written.d.next = self.alu_result.val();
            self.use_written.d.next = (self.control.val().save & !self.next_name.val().any())
                | (self.control.val().update & (self.next_name.val() == self.name.q.val()));
        }
        // No step that changes the depth can fault.
        if self.proceed.val() {
            self.count.d.next = self.next_depth.val();
        }
        if self.clear.val() {
            self.count.d.next = 0.into();
        }
    }
}
