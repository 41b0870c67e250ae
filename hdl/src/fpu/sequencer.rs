//! Counts an operation's cycles, and marks those in which the other units act.
//!
//! Each mark comes straight from a register. `run` low returns to the first cycle.

use super::op::{FpuOp, Group};
use rust_hdl::prelude::*;

/// The timing of every operation.
#[derive(LogicBlock, Default)]
pub struct Sequencer {
    pub clock: Signal<In, Clock>,
    pub run: Signal<In, Bit>,
    pub op: Signal<In, FpuOp>,
    pub first: Signal<Out, Bit>,
    pub second: Signal<Out, Bit>,
    pub third: Signal<Out, Bit>,
    /// The cycle before `done`, in which the rounder is loaded. A comparison has none.
    pub pack: Signal<Out, Bit>,
    pub done: Signal<Out, Bit>,
    group: Group,
    /// The cycles gone by.
    elapsed: DFF<Bits<5>>,
    begun: DFF<Bit>,
    in_second: DFF<Bit>,
    in_third: DFF<Bit>,
    in_pack: DFF<Bit>,
    in_done: DFF<Bit>,
}

impl Logic for Sequencer {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(
            self, clock, elapsed, begun, in_second, in_third, in_pack, in_done
        );
        self.group.op.next = self.op.val();
        self.first.next = !self.begun.q.val();
        self.second.next = self.in_second.q.val();
        self.third.next = self.in_third.q.val();
        self.pack.next = self.in_pack.q.val();
        self.done.next = self.in_done.q.val();

        self.elapsed.d.next = 0.into();
        self.begun.d.next = false;
        self.in_second.d.next = false;
        self.in_third.d.next = false;
        self.in_pack.d.next = false;
        self.in_done.d.next = false;
        if self.run.val() & !self.in_done.q.val() {
            self.elapsed.d.next = self.elapsed.q.val() + 1;
            self.begun.d.next = true;
            self.in_second.d.next = !self.begun.q.val();
            self.in_third.d.next = self.in_second.q.val();
            self.in_done.d.next = self.in_pack.q.val() | self.group.compares.val();
            if self.op.val() == FpuOp::Div {
                self.in_pack.d.next = self.elapsed.q.val() == 15;
            } else if self.op.val() == FpuOp::Sqrt {
                self.in_pack.d.next = self.elapsed.q.val() == 13;
            } else if self.group.to_int.val() {
                self.in_pack.d.next = !self.begun.q.val();
            } else {
                self.in_pack.d.next = self.in_second.q.val();
            }
        }
    }
}
