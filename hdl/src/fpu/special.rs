//! The result's sign, and the results that need no arithmetic: NaN, infinity and zero.
//!
//! The outputs are registers, valid from the second cycle, but for `subtracts` and `too_large`.

use super::op::{FpuOp, Group};
use super::unpack::Unpack;
use rust_hdl::prelude::*;

/// IEEE 754's special cases. `nan` overrides `infinite` and `zero`.
#[derive(LogicBlock, Default)]
pub struct Special {
    pub clock: Signal<In, Clock>,
    pub run: Signal<In, Bit>,
    pub op: Signal<In, FpuOp>,
    pub a: Signal<In, Bits<32>>,
    pub b: Signal<In, Bits<32>>,
    pub swap: Signal<In, Bit>,
    pub same_magnitude: Signal<In, Bit>,
    /// The operation is a sum in which one magnitude is taken from the other.
    pub subtracts: Signal<Out, Bit>,
    /// No int holds `b`. Rounding cannot change that: reals near 2^31 are whole.
    pub too_large: Signal<Out, Bit>,
    pub negative: Signal<Out, Bit>,
    pub nan: Signal<Out, Bit>,
    pub infinite: Signal<Out, Bit>,
    pub zero: Signal<Out, Bit>,
    group: Group,
    x: Unpack,
    y: Unpack,
    /// The sign of `b`, reversed by a subtraction.
    b_negative: Signal<Local, Bit>,
    major_negative: Signal<Local, Bit>,
    either_nan: Signal<Local, Bit>,
    cancels: Signal<Local, Bit>,
    is_negative: DFF<Bit>,
    is_nan: DFF<Bit>,
    is_infinite: DFF<Bit>,
    is_zero: DFF<Bit>,
}

impl Logic for Special {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, is_negative, is_nan, is_infinite, is_zero);
        self.group.op.next = self.op.val();
        self.x.value.next = self.a.val();
        self.y.value.next = self.b.val();
        self.negative.next = self.is_negative.q.val();
        self.nan.next = self.is_nan.q.val();
        self.infinite.next = self.is_infinite.q.val();
        self.zero.next = self.is_zero.q.val();

        self.b_negative.next = self.y.negative.val() ^ (self.op.val() == FpuOp::Sub);
        self.subtracts.next =
            self.group.sums.val() & (self.x.negative.val() ^ self.b_negative.val());
        self.cancels.next = self.subtracts.val() & self.same_magnitude.val();
        self.either_nan.next = self.x.nan.val() | self.y.nan.val();
        self.major_negative.next = self.x.negative.val();
        if self.swap.val() {
            self.major_negative.next = self.b_negative.val();
        }
        // 2^31 has the exponent 158, and of the reals that large only -2^31 is an int.
        self.too_large.next = (self.y.exponent.val() >= 158) & (self.b.val() != 0xCF00_0000_u64);

        if self.run.val() {
            self.is_negative.d.next = self.y.negative.val();
            self.is_nan.d.next = false;
            self.is_infinite.d.next = false;
            self.is_zero.d.next = false;
            if self.group.sums.val() {
                self.is_negative.d.next = self.major_negative.val() & !self.cancels.val();
                self.is_nan.d.next =
                    self.either_nan.val() | (self.cancels.val() & self.y.infinite.val());
                self.is_infinite.d.next = self.x.infinite.val() | self.y.infinite.val();
                self.is_zero.d.next = self.cancels.val();
            } else if self.group.picks.val() {
                self.is_negative.d.next = self.major_negative.val();
                self.is_nan.d.next = self.x.nan.val() & self.y.nan.val();
            } else if self.op.val() == FpuOp::Mul {
                self.is_negative.d.next = self.x.negative.val() ^ self.y.negative.val();
                self.is_nan.d.next = self.either_nan.val()
                    | (self.x.infinite.val() & self.y.zero.val())
                    | (self.x.zero.val() & self.y.infinite.val());
                self.is_infinite.d.next = self.x.infinite.val() | self.y.infinite.val();
                self.is_zero.d.next = self.x.zero.val() | self.y.zero.val();
            } else if self.op.val() == FpuOp::Div {
                self.is_negative.d.next = self.x.negative.val() ^ self.y.negative.val();
                self.is_nan.d.next = self.either_nan.val()
                    | (self.x.infinite.val() & self.y.infinite.val())
                    | (self.x.zero.val() & self.y.zero.val());
                self.is_infinite.d.next = self.x.infinite.val() | self.y.zero.val();
                self.is_zero.d.next = self.x.zero.val() | self.y.infinite.val();
            } else if self.op.val() == FpuOp::Sqrt {
                self.is_nan.d.next =
                    self.y.nan.val() | (self.y.negative.val() & !self.y.zero.val());
                self.is_infinite.d.next = self.y.infinite.val();
                self.is_zero.d.next = self.y.zero.val();
            } else if self.op.val() == FpuOp::FromInt {
                self.is_zero.d.next = self.y.zero.val() & !self.y.negative.val();
            }
        }
    }
}
