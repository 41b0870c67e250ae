//! One row of the instruction table: an opcode, its operation and the fields that follow it.

use crate::{Effect, Op, Var};

/// Where an instruction's variable is named. A variable's byte always follows the opcode.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum VarField {
    /// By the opcode.
    Implied(Var),
    /// In a byte: bit 7 is set for a global.
    Byte,
}

/// Where an instruction's signed number is. It follows the variable, low byte first.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ImmField {
    /// The opcode stands for this number.
    Implied(i32),
    /// In this many bytes.
    Bytes(u8),
}

/// What an instruction's last bytes hold.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum LastField {
    /// The number of an array's descriptor, in one byte.
    Array,
    /// A signed distance from the next instruction, in this many bytes, modulo 64 KiB.
    Offset(u8),
}

/// An opcode and all that follows from it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Row {
    pub opcode: u8,
    pub op: Op,
    pub var: Option<VarField>,
    pub imm: Option<ImmField>,
    pub last: Option<LastField>,
    /// Its cycles when nothing waits and it does not branch. A division adds [`crate::divide_steps`].
    pub cycles: u8,
}

impl Row {
    /// The instruction's size in bytes.
    pub const fn length(&self) -> usize {
        let var = matches!(self.var, Some(VarField::Byte)) as u8;
        let imm = match self.imm {
            Some(ImmField::Bytes(bytes)) => bytes,
            _ => 0,
        };
        let last = match self.last {
            Some(LastField::Array) => 1,
            Some(LastField::Offset(bytes)) => bytes,
            None => 0,
        };
        (1 + var + imm + last) as usize
    }

    /// Its cycles when it branches, since the target is fetched in one cycle and decoded in another.
    pub const fn cycles_if_taken(&self) -> u8 {
        match self.op {
            Op::Branch(_) | Op::Peek(_) => 2,
            _ => self.cycles,
        }
    }

    /// What it takes from the nest and leaves there.
    pub const fn effect(&self) -> Effect {
        self.op
            .effect(self.var.is_some() as u8 + self.imm.is_some() as u8)
    }
}
