//! The nest: the stack of operands. `n1` and `n2` are registers, and `n3` is the output of a RAM.
//!
//! A cell goes into the RAM as it leaves `n1`, one place before it needs to. The RAM therefore
//! holds all but the top cell, the cell that becomes `n3` was always written in an earlier cycle,
//! and neither a spill nor a fill stalls. Counting from 1 at the bottom, cell k is at address k.

use crate::control::Control;
use crate::ram::Ram;
use rust_hdl::prelude::*;

#[derive(LogicBlock, Default)]
pub struct Nest {
    pub clock: Signal<In, Clock>,
    pub clear: Signal<In, Bit>,
    pub control: Signal<In, Control>,
    pub advance: Signal<In, Bit>,
    pub proceed: Signal<In, Bit>,
    pub commit: Signal<In, Bit>,
    /// The next `n1`, if `replace`.
    pub result: Signal<In, Bits<32>>,
    pub replace: Signal<In, Bit>,

    pub n1: Signal<Out, Bits<32>>,
    pub n2: Signal<Out, Bits<32>>,
    pub n3: Signal<Out, Bits<32>>,
    pub depth: Signal<Out, Bits<9>>,
    pub underflow: Signal<Out, Bit>,
    pub overflow: Signal<Out, Bit>,

    first: DFF<Bits<32>>,
    second: DFF<Bits<32>>,
    count: DFF<Bits<9>>,
    cells: Ram<Bits<32>, 8>,
    top: Signal<Local, Bits<8>>,
    needs: Signal<Local, Bits<2>>,
    /// Small distances from the depth, in two's complement.
    to_next_depth: Signal<Local, Bits<9>>,
    to_next_n3: Signal<Local, Bits<8>>,
    to_old_n1: Signal<Local, Bits<8>>,
}

impl Logic for Nest {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, first, second, count);
        self.n1.next = self.first.q.val();
        self.n2.next = self.second.q.val();
        self.n3.next = self.cells.read_data.val();
        self.depth.next = self.count.q.val();
        self.top.next = self.depth.val().get_bits::<8>(0);

        self.needs.next = self.control.val().needs;
        self.underflow.next = !self.depth.val().get_bits::<7>(2).any()
            & (self.depth.val().get_bits::<2>(0) < self.needs.val());
        self.overflow.next = (self.control.val().grows & self.depth.val().get_bit(8))
            | (self.control.val().grows_twice & self.top.val().all());

        if self.control.val().push {
            self.to_next_depth.next = 1.into();
            self.to_next_n3.next = 0xFF.into();
        } else if self.control.val().pop {
            self.to_next_depth.next = 0x1FF.into();
            self.to_next_n3.next = 0xFD.into();
        } else {
            self.to_next_depth.next = 0.into();
            self.to_next_n3.next = 0xFE.into();
        }
        if self.control.val().swap {
            self.to_old_n1.next = 0xFF.into();
        } else if self.control.val().sink {
            self.to_old_n1.next = 0xFE.into();
        } else {
            self.to_old_n1.next = 0.into();
        }

        // The RAM need not wait for `commit`: a step that can still fault writes only above `n2`,
        // and a start reads `n3` afresh.
        self.cells.clock.next = self.clock.val();
        self.cells.read_address.next = self.top.val() + self.to_next_n3.val();
        self.cells.read_enable.next = self.advance.val();
        self.cells.write_address.next = self.top.val() + self.to_old_n1.val();
        self.cells.write_data.next = self.n1.val();
        self.cells.write_enable.next = self.proceed.val()
            & (self.control.val().push | self.control.val().swap | self.control.val().sink);

        if self.commit.val() {
            self.count.d.next = self.depth.val() + self.to_next_depth.val();
            if self.replace.val() {
                self.first.d.next = self.result.val();
            }
            if self.control.val().pop {
                self.second.d.next = self.n3.val();
            } else if self.control.val().push | self.control.val().swap {
                self.second.d.next = self.n1.val();
            }
        }
        if self.clear.val() {
            self.count.d.next = 0.into();
        }
    }
}
