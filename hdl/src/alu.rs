//! The ALU: selects the operands `a` and `b`, and adds, combines, shifts and compares them within
//! the cycle. It holds no state, and its operands stand still while a slower unit works on them.
//!
//! The adder's carry comes last of all, and must reach memory's address within the cycle. A bit of an
//! adder is far faster than any other gate, and passes on its carry AND `x` if it adds `x` and 0,
//! or its carry OR `x` if it adds `x` and 1. So six more bits make the condition:
//!
//! | Bit | Passes on |
//! |---|---|
//! | 32 | The carry, if the test is of order |
//! | 33 to 35 | That, or that a third of the bitwise result is not zero, if the test is for zero |
//! | 36 | That, if the step is a branch |
//! | 37 | Nothing: its sum is `to_target` |

use crate::control::{Access, Bitwise, Control};
use crate::shifter::Shifter;
use rust_hdl::prelude::*;

#[derive(LogicBlock, Default)]
pub struct Alu {
    pub control: Signal<In, Control>,
    pub n1: Signal<In, Bits<32>>,
    pub n2: Signal<In, Bits<32>>,
    pub variable: Signal<In, Bits<32>>,
    pub number: Signal<In, Bits<32>>,
    /// The return address of a call.
    pub link: Signal<In, Bits<16>>,
    /// Raises `to_target` in a step that is no branch.
    pub regardless: Signal<In, Bit>,

    pub a: Signal<Out, Bits<32>>,
    pub b: Signal<Out, Bits<32>>,
    pub result: Signal<Out, Bits<32>>,
    pub condition: Signal<Out, Bit>,
    /// The step is a branch and its condition holds, or `regardless`.
    pub to_target: Signal<Out, Bit>,
    /// The sum's sign, which comes late, and the sign that it must have not to overflow.
    pub negative: Signal<Out, Bit>,
    pub must_be_negative: Signal<Out, Bit>,
    pub must_be_positive: Signal<Out, Bit>,

    shifter: Shifter,
    first: Signal<Local, Bits<32>>,
    second: Signal<Local, Bits<32>>,
    /// With a 33rd bit of each operand the sum would be exact, so its sign would order them.
    a_extension: Signal<Local, Bit>,
    b_extension: Signal<Local, Bit>,
    branches: Signal<Local, Bit>,
    tested: Signal<Local, Bits<32>>,
    /// The condition is the opposite of what bit 35 passes on.
    opposite: Signal<Local, Bit>,
    gates: Signal<Local, Bits<6>>,
    sum: Signal<Local, Bits<38>>,
    combined: Signal<Local, Bits<32>>,
    chosen: Signal<Local, Bits<32>>,
}

impl Logic for Alu {
    #[hdl_gen]
    fn update(&mut self) {
        self.first.next = 0.into();
        if self.control.val().a_n1 {
            self.first.next = self.n1.val();
        }
        if self.control.val().a_n2 {
            self.first.next = self.first.val() | self.n2.val();
        }
        if self.control.val().a_variable {
            self.first.next = self.first.val() | self.variable.val();
        }
        self.a.next = self.first.val();

        self.second.next = 0.into();
        if self.control.val().b_n1 {
            self.second.next = self.n1.val();
        }
        if self.control.val().b_number {
            self.second.next = self.second.val() | self.number.val();
        }
        if self.control.val().b_variable {
            self.second.next = self.second.val() | self.variable.val();
        }
        if self.control.val().invert_b {
            self.second.next = !self.second.val();
        }
        self.b.next = self.second.val();

        match self.control.val().bitwise {
            Bitwise::PassB => self.combined.next = self.b.val(),
            Bitwise::And => self.combined.next = self.a.val() & self.b.val(),
            Bitwise::Or => self.combined.next = self.a.val() | self.b.val(),
            Bitwise::Xor => self.combined.next = self.a.val() ^ self.b.val(),
        }

        // Only subtractions are unsigned, so there the extra bit of `b` is an inverted zero.
        self.a_extension.next = self.a.val().get_bit(31) & !self.control.val().is_unsigned;
        self.b_extension.next = self.b.val().get_bit(31) | self.control.val().is_unsigned;
        self.opposite.next = self.control.val().negate
            ^ self.control.val().if_zero
            ^ (self.control.val().if_less & (self.a_extension.val() ^ self.b_extension.val()));
        self.branches.next = self.control.val().access == Access::Branch;
        self.tested.next = 0.into();
        if self.control.val().if_zero {
            self.tested.next = self.combined.val();
        }
        self.gates.next = bit_cast::<6, 1>(self.control.val().if_less.into())
            | (bit_cast::<6, 1>(self.tested.val().get_bits::<11>(0).any().into()) << 1)
            | (bit_cast::<6, 1>(self.tested.val().get_bits::<11>(11).any().into()) << 2)
            | (bit_cast::<6, 1>(self.tested.val().get_bits::<10>(22).any().into()) << 3)
            | (bit_cast::<6, 1>(self.branches.val().into()) << 4);
        if self.regardless.val() | (self.branches.val() & self.opposite.val()) {
            self.gates.next = self.gates.val() | 0b10_0000;
        }
        self.sum.next = (bit_cast::<38, 32>(self.a.val())
            | (bit_cast::<38, 6>(self.gates.val()) << 32))
            + (bit_cast::<38, 32>(self.b.val()) | 0x0E_0000_0000_u64)
            + bit_cast::<38, 1>(self.control.val().carry.into());
        self.condition.next =
            self.sum.val().get_bit(36) ^ self.branches.val() ^ self.opposite.val();
        self.to_target.next = self.sum.val().get_bit(37);
        self.negative.next = self.sum.val().get_bit(31);
        self.must_be_negative.next =
            self.control.val().checked & self.a.val().get_bit(31) & self.b.val().get_bit(31);
        self.must_be_positive.next =
            self.control.val().checked & !self.a.val().get_bit(31) & !self.b.val().get_bit(31);

        self.shifter.value.next = self.a.val();
        self.shifter.count.next = self.b.val().get_bits::<5>(0);
        self.shifter.left.next = self.control.val().invert_b;
        self.shifter.fill.next = self.a_extension.val();

        self.chosen.next = 0.into();
        if self.control.val().save & !self.control.val().take_sum {
            self.chosen.next = bit_cast::<32, 16>(self.link.val());
        }
        if self.control.val().take_bitwise {
            self.chosen.next = self.chosen.val() | self.combined.val();
        }
        if self.control.val().take_shift {
            self.chosen.next = self.chosen.val() | self.shifter.shifted.val();
        }
        if self.control.val().take_sum {
            self.chosen.next = self.chosen.val() | self.sum.val().get_bits::<32>(0);
        }
        self.result.next = self.chosen.val();
    }
}
