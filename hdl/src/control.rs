//! The control word: what every unit does in one step of an instruction.

use crate::fpu::FpuOp;
use rust_hdl::prelude::*;

/// What the logic unit makes of the operands.
#[derive(Clone, Copy, Debug, PartialEq, LogicState)]
pub enum Bitwise {
    PassB,
    And,
    Or,
    Xor,
}

/// Where the top of the nest gets its next value.
#[derive(Clone, Copy, Debug, PartialEq, LogicState)]
pub enum Source {
    Unchanged,
    Alu,
    N2,
    N3,
    /// The first bytes in view.
    Byte,
    Half,
    SignedHalf,
    Word,
    ProductLow,
    ProductHigh,
    Quotient,
    Remainder,
    Input,
    Ones,
    Flag,
    Real,
}

/// The use of the memory port, other than to fetch the following bytes.
#[derive(Clone, Copy, Debug, PartialEq, LogicState)]
pub enum Access {
    Idle,
    /// Fetch at the offset and go on there, if the condition holds.
    Branch,
    /// Fetch and go on at the address in `b`.
    Return,
    Load,
    Store,
    /// Pass over the four bytes of a long literal.
    Literal,
    Input,
    Output,
}

/// The bytes of a load or a store.
#[derive(Clone, Copy, Debug, PartialEq, LogicState)]
pub enum Element {
    OneByte,
    TwoBytes,
    FourBytes,
    /// Four, and the index counts words.
    Word,
}

/// The reason, apart from the stacks and the buses, for which a step may stop the processor.
#[derive(Clone, Copy, Debug, PartialEq, LogicState)]
pub enum Check {
    Never,
    Product,
    Step,
    Describe,
    Fail,
    Halt,
}

/// One word of the control store. All zeros is an illegal instruction.
#[derive(Clone, Copy, Debug, Default, PartialEq, LogicStruct)]
pub struct Control {
    /// The sources of operand `a`; with none it is zero.
    pub a_n1: Bit,
    pub a_n2: Bit,
    pub a_variable: Bit,
    /// The sources of operand `b`; with none it is zero.
    pub b_n1: Bit,
    pub b_variable: Bit,
    pub b_number: Bit,
    pub invert_b: Bit,
    pub carry: Bit,
    pub bitwise: Bitwise,
    /// The parts of the ALU that make up its result. To `save` with no sum saves the return address.
    pub take_sum: Bit,
    pub take_bitwise: Bit,
    pub take_shift: Bit,
    /// Compare, shift and multiply without a sign.
    pub is_unsigned: Bit,
    /// Trap if the sum overflows.
    pub checked: Bit,
    /// The condition is that the sum is negative, or that the bitwise result is zero, or neither;
    /// or the opposite of that.
    pub if_less: Bit,
    pub if_zero: Bit,
    pub negate: Bit,

    pub source: Source,
    /// Take the source only if the condition held in the step before.
    pub conditional: Bit,
    /// The movement of the nest beneath `n1`. `sink` puts `n1` in the third cell.
    pub push: Bit,
    pub pop: Bit,
    pub swap: Bit,
    pub sink: Bit,
    /// The cells that the whole instruction needs, and adds.
    pub needs: Bits<2>,
    pub grows: Bit,
    pub grows_twice: Bit,

    pub needs_variable: Bit,
    /// Write the ALU's result to the variable, or to a new cell of the return stack.
    pub update: Bit,
    pub save: Bit,
    pub saves_twice: Bit,
    pub release: Bit,
    /// The next step's variable is the top of the return stack.
    pub then_top: Bit,

    pub access: Access,
    /// Wait for the I/O bus, or for the divider. Decoding these would delay every enable.
    pub uses_io: Bit,
    pub divides: Bit,
    /// The I/O is with a device's register, or the return is from a handler.
    pub device: Bit,
    pub element: Element,
    pub check: Check,
    pub fpu_op: FpuOp,
    /// Cycles to wait for a unit whose timing is fixed.
    pub pause: Bits<2>,

    /// This word is an instruction's first.
    pub entry: Bit,
    /// This word is its last; if not, `follow` is the address of the next.
    pub last: Bit,
    pub follow: Bits<8>,
}
