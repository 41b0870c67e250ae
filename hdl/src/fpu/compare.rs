//! Orders the operands, for the comparisons, for min and max, and for the adder. Combinational.

use super::op::FpuOp;
use super::unpack::Unpack;
use rust_hdl::prelude::*;

/// One comparison of magnitudes, and all that follows from it.
#[derive(LogicBlock, Default)]
pub struct Compare {
    pub op: Signal<In, FpuOp>,
    pub a: Signal<In, Bits<32>>,
    pub b: Signal<In, Bits<32>>,
    /// `b` is the major operand: the larger in a sum, or the one that min or max picks.
    pub swap: Signal<Out, Bit>,
    pub same_magnitude: Signal<Out, Bit>,
    /// The operation is a comparison, and it holds.
    pub holds: Signal<Out, Bit>,
    x: Unpack,
    y: Unpack,
    a_magnitude: Signal<Local, Bits<32>>,
    b_magnitude: Signal<Local, Bits<32>>,
    difference: Signal<Local, Bits<32>>,
    a_smaller: Signal<Local, Bit>,
    same_sign: Signal<Local, Bit>,
    /// `a` is below `b`, where -0 is below +0. Either value if they have the same bits.
    a_lower: Signal<Local, Bit>,
    lower_if_smaller: Signal<Local, Bit>,
    swap_if_smaller: Signal<Local, Bit>,
    swap_if_not: Signal<Local, Bit>,
    equal: Signal<Local, Bit>,
    ordered: Signal<Local, Bit>,
}

impl Logic for Compare {
    #[hdl_gen]
    fn update(&mut self) {
        self.x.value.next = self.a.val();
        self.y.value.next = self.b.val();
        self.a_magnitude.next = self.a.val() & 0x7FFF_FFFF;
        self.b_magnitude.next = self.b.val() & 0x7FFF_FFFF;
        self.difference.next = self.a_magnitude.val() - self.b_magnitude.val();
        self.a_smaller.next = self.difference.val().get_bit(31);
        self.same_magnitude.next = self.a_magnitude.val() == self.b_magnitude.val();

        self.same_sign.next = self.x.negative.val() == self.y.negative.val();
        self.lower_if_smaller.next = self.x.negative.val() ^ self.same_sign.val();
        self.a_lower.next = self.x.negative.val() ^ (self.same_sign.val() & self.a_smaller.val());
        self.equal.next = self.same_magnitude.val() & (self.same_sign.val() | self.y.zero.val());
        self.ordered.next = !self.x.nan.val() & !self.y.nan.val();

        // The comparison comes last, so `swap` is ready for either outcome.
        self.swap_if_smaller.next = false;
        self.swap_if_not.next = false;
        self.holds.next = false;
        match self.op.val() {
            FpuOp::Add => self.swap_if_smaller.next = true,
            FpuOp::Sub => self.swap_if_smaller.next = true,
            FpuOp::Min => {
                self.swap_if_smaller.next =
                    self.x.nan.val() | (!self.y.nan.val() & !self.lower_if_smaller.val());
                self.swap_if_not.next =
                    self.x.nan.val() | (!self.y.nan.val() & !self.x.negative.val());
            }
            FpuOp::Max => {
                self.swap_if_smaller.next =
                    self.x.nan.val() | (!self.y.nan.val() & self.lower_if_smaller.val());
                self.swap_if_not.next =
                    self.x.nan.val() | (!self.y.nan.val() & self.x.negative.val());
            }
            FpuOp::Eq => self.holds.next = self.ordered.val() & self.equal.val(),
            FpuOp::Lt => {
                self.holds.next = self.ordered.val() & self.a_lower.val() & !self.equal.val()
            }
            FpuOp::Le => {
                self.holds.next = self.ordered.val() & (self.a_lower.val() | self.equal.val())
            }
            _ => {}
        }
        if self.a_smaller.val() {
            self.swap.next = self.swap_if_smaller.val();
        } else {
            self.swap.next = self.swap_if_not.val();
        }
    }
}
