//! The ALU: selects the operands `a` and `b`, and adds, combines, shifts and compares them within
//! the cycle. It holds no state, and its operands stand still while a slower unit works on them.

use crate::control::{Bitwise, Control};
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

    pub a: Signal<Out, Bits<32>>,
    pub b: Signal<Out, Bits<32>>,
    pub result: Signal<Out, Bits<32>>,
    pub condition: Signal<Out, Bit>,
    /// The bitwise result is zero.
    pub zero: Signal<Out, Bit>,
    /// The sum's sign, which comes last of all, and the sign that it must have not to overflow.
    pub negative: Signal<Out, Bit>,
    pub must_be_negative: Signal<Out, Bit>,
    pub must_be_positive: Signal<Out, Bit>,

    shifter: Shifter,
    first: Signal<Local, Bits<32>>,
    second: Signal<Local, Bits<32>>,
    /// With a 33rd bit the sum is exact, so its sign orders the operands.
    wide_a: Signal<Local, Bits<33>>,
    wide_b: Signal<Local, Bits<33>>,
    sum: Signal<Local, Bits<33>>,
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

        // Only subtractions are unsigned, so there the extra bit of `b` is an inverted zero.
        self.wide_a.next = bit_cast::<33, 32>(self.a.val());
        self.wide_b.next = bit_cast::<33, 32>(self.b.val());
        if self.a.val().get_bit(31) & !self.control.val().is_unsigned {
            self.wide_a.next = self.wide_a.val() | 0x1_0000_0000_u64;
        }
        if self.b.val().get_bit(31) | self.control.val().is_unsigned {
            self.wide_b.next = self.wide_b.val() | 0x1_0000_0000_u64;
        }
        self.sum.next = self.wide_a.val()
            + self.wide_b.val()
            + bit_cast::<33, 1>(self.control.val().carry.into());
        self.negative.next = self.sum.val().get_bit(31);
        self.must_be_negative.next =
            self.control.val().checked & self.a.val().get_bit(31) & self.b.val().get_bit(31);
        self.must_be_positive.next =
            self.control.val().checked & !self.a.val().get_bit(31) & !self.b.val().get_bit(31);

        match self.control.val().bitwise {
            Bitwise::PassB => self.combined.next = self.b.val(),
            Bitwise::And => self.combined.next = self.a.val() & self.b.val(),
            Bitwise::Or => self.combined.next = self.a.val() | self.b.val(),
            Bitwise::Xor => self.combined.next = self.a.val() ^ self.b.val(),
        }
        self.zero.next = !self.combined.val().any();
        self.condition.next = self.control.val().negate
            ^ ((self.control.val().if_less & self.sum.val().get_bit(32))
                | (self.control.val().if_zero & self.zero.val()));

        self.shifter.value.next = self.a.val();
        self.shifter.count.next = self.b.val().get_bits::<5>(0);
        self.shifter.left.next = self.control.val().invert_b;
        self.shifter.fill.next = self.wide_a.val().get_bit(32);

        self.chosen.next = 0.into();
        if self.control.val().take_link {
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
