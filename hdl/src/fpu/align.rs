//! How far the minor operand of a sum, or a real that becomes an int, must move. Combinational.

use super::op::{FpuOp, Group};
use rust_hdl::prelude::*;

/// The gap between two exponents, as a distance for the shifter.
#[derive(LogicBlock, Default)]
pub struct Align {
    pub op: Signal<In, FpuOp>,
    pub a_exponent: Signal<In, Bits<8>>,
    pub b_exponent: Signal<In, Bits<8>>,
    /// Places to the left, in two's complement, and no lower than -32.
    pub distance: Signal<Out, Bits<6>>,
    /// The exponents differ by 0 or 1, so a difference may lose many leading bits.
    pub close: Signal<Out, Bit>,
    group: Group,
    reference: Signal<Local, Bits<9>>,
    b_from_a: Signal<Local, Bits<9>>,
    a_from_b: Signal<Local, Bits<9>>,
    gap: Signal<Local, Bits<9>>,
}

impl Logic for Align {
    #[hdl_gen]
    fn update(&mut self) {
        self.group.op.next = self.op.val();
        self.reference.next = bit_cast::<9, 8>(self.a_exponent.val());
        if self.group.to_int.val() {
            // At this exponent the last bit of a significand is worth 1.
            self.reference.next = 150.into();
        }
        self.b_from_a.next = bit_cast::<9, 8>(self.b_exponent.val()) - self.reference.val();
        self.a_from_b.next =
            bit_cast::<9, 8>(self.a_exponent.val()) - bit_cast::<9, 8>(self.b_exponent.val());
        self.gap.next = self.b_from_a.val();
        if self.a_from_b.val().get_bit(8) & !self.group.to_int.val() {
            self.gap.next = self.a_from_b.val();
        }
        self.close.next = !self.b_from_a.val().get_bits::<8>(1).any()
            | !self.a_from_b.val().get_bits::<8>(1).any();

        // Min and max add nothing to the operand that they pick: the other is shifted out of sight.
        self.distance.next = self.gap.val().get_bits::<6>(0);
        if self.group.picks.val()
            | (self.gap.val().get_bit(8) & !self.gap.val().get_bits::<3>(5).all())
        {
            self.distance.next = 32.into();
        }
    }
}
