//! Division and square root by trial subtraction, two bits a cycle.
//!
//! Numbers here have 2 bits before the point and 25 after it. A square root is a division whose
//! divisor is the root so far plus half of the bit on trial; `marker` is that half, and 0 in a
//! division. The second bit is tried for both outcomes of the first at once, so that a cycle
//! holds one carry chain and not two in a row. Remainders are kept inverted, which turns each
//! subtraction into an addition: `!(r - d)` is `!r + d`.

use super::op::FpuOp;
use rust_hdl::prelude::*;

/// One bit of a quotient or a root.
#[derive(LogicBlock, Default)]
struct Trial {
    pub remainder: Signal<In, Bits<27>>,
    pub divisor: Signal<In, Bits<27>>,
    pub fits: Signal<Out, Bit>,
    /// The next remainder if the divisor fits.
    pub reduced: Signal<Out, Bits<27>>,
    /// The next remainder in either case.
    pub left: Signal<Out, Bits<27>>,
    difference: Signal<Local, Bits<28>>,
}

impl Logic for Trial {
    #[hdl_gen]
    fn update(&mut self) {
        self.difference.next =
            bit_cast::<28, 27>(self.remainder.val()) + bit_cast::<28, 27>(self.divisor.val());
        self.fits.next = !self.difference.val().get_bit(27);
        self.reduced.next = (self.difference.val().get_bits::<27>(0) << 1) | 1;
        self.left.next = (self.remainder.val() << 1) | 1;
        if self.fits.val() {
            self.left.next = self.reduced.val();
        }
    }
}

/// Takes a radicand or a divisor in the second cycle, and a dividend in the third.
#[derive(LogicBlock, Default)]
pub struct Divider {
    pub clock: Signal<In, Clock>,
    pub run: Signal<In, Bit>,
    pub op: Signal<In, FpuOp>,
    pub second: Signal<In, Bit>,
    pub third: Signal<In, Bit>,
    /// From the shifter, with 23 bits after the point. A divisor arrives doubled.
    pub operand: Signal<In, Bits<25>>,
    pub digits: Signal<Out, Bits<2>>,
    /// A division or a square root has left a remainder.
    pub inexact: Signal<Out, Bit>,
    upper: Trial,
    after_one: Trial,
    after_zero: Trial,
    rooting: Signal<Local, Bit>,
    dividing: Signal<Local, Bit>,
    lower_fits: Signal<Local, Bit>,
    left: Signal<Local, Bits<27>>,
    upper_bit: Signal<Local, Bits<27>>,
    lower_bit: Signal<Local, Bits<27>>,
    /// The part of the operand before the point, less the 1 that a root starts with.
    units: Signal<Local, Bits<2>>,
    dividend: Signal<Local, Bits<27>>,
    remainder: DFF<Bits<27>>,
    divisor: DFF<Bits<27>>,
    marker: DFF<Bits<27>>,
}

impl Logic for Divider {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, remainder, divisor, marker);
        self.rooting.next = self.op.val() == FpuOp::Sqrt;
        self.dividing.next = self.op.val() == FpuOp::Div;
        self.inexact.next =
            (self.rooting.val() | self.dividing.val()) & !self.remainder.q.val().all();

        self.upper.remainder.next = self.remainder.q.val();
        self.upper.divisor.next = self.divisor.q.val() | self.marker.q.val();
        self.after_one.remainder.next = self.upper.reduced.val();
        self.after_one.divisor.next =
            self.divisor.q.val() | (self.marker.q.val() << 1) | (self.marker.q.val() >> 1);
        self.after_zero.remainder.next = (self.remainder.q.val() << 1) | 1;
        self.after_zero.divisor.next = self.divisor.q.val() | (self.marker.q.val() >> 1);

        self.lower_fits.next = self.after_zero.fits.val();
        self.left.next = self.after_zero.left.val();
        self.upper_bit.next = 0.into();
        if self.upper.fits.val() {
            self.lower_fits.next = self.after_one.fits.val();
            self.left.next = self.after_one.left.val();
            self.upper_bit.next = self.marker.q.val() << 1;
        }
        self.lower_bit.next = 0.into();
        if self.lower_fits.val() {
            self.lower_bit.next = self.marker.q.val();
        }
        self.digits.next = (bit_cast::<2, 1>(self.upper.fits.val().into()) << 1)
            | bit_cast::<2, 1>(self.lower_fits.val().into());

        self.units.next = self.operand.val().get_bits::<2>(23);
        if self.rooting.val() {
            self.units.next = self.operand.val().get_bits::<2>(23) - 1;
        }

        self.dividend.next = (bit_cast::<27, 2>(self.units.val()) << 25)
            | (bit_cast::<27, 23>(self.operand.val().get_bits::<23>(0)) << 2);

        if self.run.val() {
            self.remainder.d.next = self.left.val();
            if self.second.val() | (self.third.val() & self.dividing.val()) {
                self.remainder.d.next = !self.dividend.val();
            }
            // The marker only ever stands on odd bits; saying so saves the others' flip-flops.
            self.marker.d.next = (self.marker.q.val() >> 2) & 0x2A_AAAA;
            self.divisor.d.next =
                self.divisor.q.val() | self.upper_bit.val() | self.lower_bit.val();
            if self.second.val() & self.rooting.val() {
                self.marker.d.next = 0x80_0000.into();
                self.divisor.d.next = 0x200_0000.into();
            } else if self.second.val() {
                self.marker.d.next = 0.into();
                self.divisor.d.next =
                    (bit_cast::<27, 23>(self.operand.val().get_bits::<23>(1)) << 2) | 0x200_0000;
            }
        }
    }
}
