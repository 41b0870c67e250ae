//! Expressions whose Verilog means something else, or is not Verilog.

use rust_hdl::prelude::*;

use crate::refused;

refused!(widened_sum, WidenedSum -> Bits<9>);
impl Logic for WidenedSum {
    #[hdl_gen]
    fn update(&mut self) {
        // refused: Rust and Verilog disagree
        self.z.next = bit_cast::<9, 8>(self.x.val() + self.y.val());
    }
}

refused!(literal_in_a_sum, LiteralInASum -> Bit);
impl Logic for LiteralInASum {
    #[hdl_gen]
    fn update(&mut self) {
        // refused: with `x` = 0xff, Rust gives 0x1 and Verilog 0x0
        self.z.next = self.x.val() + 1 == 0;
    }
}

refused!(sized_literal, SizedLiteral -> Bit);
impl Logic for SizedLiteral {
    #[hdl_gen]
    fn update(&mut self) {
        // refused: Rust and Verilog disagree
        self.z.next = self.x.val() + bits::<8>(1) == self.y.val();
    }
}

refused!(carry_shifted_down, CarryShiftedDown -> Bits<8>);
impl Logic for CarryShiftedDown {
    #[hdl_gen]
    fn update(&mut self) {
        // refused: Rust and Verilog disagree
        self.z.next = (self.x.val() + 1) >> 1;
    }
}

refused!(mask_then_compare, MaskThenCompare -> Bit);
impl Logic for MaskThenCompare {
    #[hdl_gen]
    fn update(&mut self) {
        // refused: add brackets
        self.z.next = self.x.val() & 3 == 2;
    }
}

refused!(widened_inverse, WidenedInverse -> Bits<8>);
impl Logic for WidenedInverse {
    #[hdl_gen]
    fn update(&mut self) {
        // refused: Rust and Verilog disagree
        self.z.next = self.x.val() + bit_cast::<8, 1>((!self.c.val()).into());
    }
}

refused!(inverse_in_replace, InverseInReplace -> Bits<8>);
impl Logic for InverseInReplace {
    #[hdl_gen]
    fn update(&mut self) {
        // refused: Rust and Verilog disagree
        self.z.next = self.x.val().replace_bit(2, !self.c.val());
    }
}

refused!(signed_against_zero, SignedAgainstZero -> Bit);
impl Logic for SignedAgainstZero {
    #[hdl_gen]
    fn update(&mut self) {
        // refused: Rust and Verilog disagree
        self.z.next = self.u.val() < 0.into();
    }
}

refused!(lost_sign, LostSign -> Bits<24>);
impl Logic for LostSign {
    #[hdl_gen]
    fn update(&mut self) {
        // refused: Rust and Verilog disagree
        self.z.next = unsigned_cast(signed_bit_cast::<24, 16>(self.u.val()));
    }
}

refused!(signed_product, SignedProduct -> Bits<32>);
impl Logic for SignedProduct {
    #[hdl_gen]
    fn update(&mut self) {
        // refused: Rust and Verilog disagree
        self.z.next = unsigned_cast(self.u.val() * signed_cast(self.p.val()));
    }
}

refused!(reduced_product, ReducedProduct -> Bit);
impl Logic for ReducedProduct {
    #[hdl_gen]
    fn update(&mut self) {
        // refused: Rust and Verilog disagree
        self.z.next = (self.p.val() * self.p.val()).any();
    }
}

refused!(shifted_one, ShiftedOne -> Bit);
impl Logic for ShiftedOne {
    #[hdl_gen]
    fn update(&mut self) {
        // refused: Rust and Verilog disagree
        self.z.next = (1 << self.x.val()).any();
    }
}

refused!(oversized_literal, OversizedLiteral -> Bit);
impl Logic for OversizedLiteral {
    #[hdl_gen]
    fn update(&mut self) {
        // refused: 300 does not fit in 8 bits
        self.z.next = self.x.val() == 300;
    }
}

refused!(past_the_top, PastTheTop -> Bits<4>);
impl Logic for PastTheTop {
    #[hdl_gen]
    fn update(&mut self) {
        // refused: bit 9 of a 8-bit signal
        self.z.next = self.x.val().get_bits::<4>(6);
    }
}

refused!(maybe_past_the_top, MaybePastTheTop -> Bits<4>);
impl Logic for MaybePastTheTop {
    #[hdl_gen]
    fn update(&mut self) {
        // refused: bit 10 of a 8-bit signal
        self.z.next = self.x.val().get_bits::<4>(self.s.val().index());
    }
}

refused!(sum_of_indices, SumOfIndices -> Bit);
impl Logic for SumOfIndices {
    #[hdl_gen]
    fn update(&mut self) {
        self.z.next = self
            .p
            .val()
            // refused: arithmetic on `.index()`
            .get_bit(self.s.val().index() + self.s.val().index());
    }
}

refused!(sliced_sum, SlicedSum -> Bit);
impl Logic for SlicedSum {
    #[hdl_gen]
    fn update(&mut self) {
        // refused: only a named signal
        self.z.next = (self.x.val() + self.y.val()).get_bit(7);
    }
}

refused!(sliced_bit, SlicedBit -> Bit, one: Signal<In, Bits<1>>);
impl Logic for SlicedBit {
    #[hdl_gen]
    fn update(&mut self) {
        // refused: a single bit
        self.z.next = self.one.val().get_bit(0);
    }
}

refused!(rust_constant, RustConstant -> Bit);
const LIMIT: u64 = 3;
impl Logic for RustConstant {
    #[hdl_gen]
    fn update(&mut self) {
        // refused: does not declare `LIMIT`
        self.z.next = self.x.val() == LIMIT;
    }
}

refused!(bits_helper, BitsHelper -> Bits<8>);
fn bits_inverted(x: Bits<8>) -> Bits<8> {
    !x
}
impl Logic for BitsHelper {
    #[hdl_gen]
    fn update(&mut self) {
        // refused: takes `bits_inverted` for a cast
        self.z.next = bits_inverted(self.x.val());
    }
}

refused!(enum_by_path, EnumByPath -> Light);
#[derive(Clone, Copy, Debug, PartialEq, LogicState)]
pub enum Light {
    Red,
    Green,
}
impl Logic for EnumByPath {
    #[hdl_gen]
    fn update(&mut self) {
        // refused: does not declare `crate::expressions::Light::Green`
        self.z.next = crate::expressions::Light::Green;
    }
}

refused!(uncarried_enum, UncarriedEnum -> Bits<1>);
impl Logic for UncarriedEnum {
    #[hdl_gen]
    fn update(&mut self) {
        // refused: does not declare `Light::Green`
        self.z.next = Light::Green.into();
    }
}
