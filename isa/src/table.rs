//! The instruction table.
//!
//! The hardware takes an instruction apart before it knows the operation, so the opcodes are laid
//! out in groups of eight that share a length and the places of their fields. An implied variable
//! or number is the opcode's low three bits. Opcodes with no row are illegal: 0x00 for good, so
//! that empty memory traps, and the others until they are needed. 0x5F is kept as a prefix, for a
//! second page of opcodes such as 64-bit reals would need.

use crate::Op::*;
use crate::Var::{self, Global, Local};
use crate::Width::{Bits16, Bits32, Byte, Signed16, Word};
use crate::{Binary as B, ImmField, LastField, Op, Real as R, Row, Test as T, VarField};

/// Every instruction, in the order of its opcode: the operation, its cycles, and its fields.
pub const TABLE: &[Row] = &[
    // One byte.
    is(0x01, Release, 1).on(Local(1)),
    is(0x02, Halt, 1),
    is(0x03, Nop, 1),
    is(0x04, Dup, 1),
    is(0x05, Drop, 1),
    is(0x06, Swap, 1),
    is(0x07, Over, 1),
    is(0x08, Return, 2).on(Local(0)),
    is(0x09, Binary(B::Add), 1).with(1),
    is(0x0A, Third, 1),
    is(0x0B, Rot, 3),
    is(0x0C, Unrot, 2),
    is(0x0D, Nip, 1),
    is(0x0E, Tuck, 2),
    is(0x0F, Binary(B::Add), 1).with(-1),
    is(0x10, Restore, 1),
    is(0x11, Return, 2).on(Local(1)),
    is(0x12, Dup2, 2),
    is(0x13, Drop2, 2),
    is(0x14, Save, 1),
    is(0x15, Lit, 2).imm(4), // The one longer instruction here: its number is fetched as data.
    is(0x16, Neg, 1),
    is(0x17, Abs, 2),
    is(0x18, Invert, 1),
    is(0x19, Bits, 2),
    is(0x1A, MulWide, 4),
    is(0x1B, MulWideUnsigned, 4),
    is(0x1C, In, 2),
    is(0x1D, Out, 3),
    is(0x1E, Fail, 1),
    is(0x1F, InDevice, 2),
    is(0x20, Binary(B::Add), 1),
    is(0x21, Binary(B::Sub), 1),
    is(0x22, Binary(B::AddWrap), 1),
    is(0x23, Binary(B::SubWrap), 1),
    is(0x24, Binary(B::And), 1),
    is(0x25, Binary(B::Or), 1),
    is(0x26, Binary(B::Xor), 1),
    is(0x27, Binary(B::ShiftLeft), 1),
    is(0x28, Binary(B::ShiftRight), 1),
    is(0x29, Binary(B::ShiftSigned), 1),
    is(0x2A, Binary(B::Mul), 3),
    is(0x2B, Binary(B::MulWrap), 2),
    is(0x2C, Binary(B::Div), 3),
    is(0x2D, Binary(B::Mod), 3),
    is(0x2E, Binary(B::Min), 2),
    is(0x2F, Binary(B::Max), 2),
    is(0x30, Flag(T::Eq), 1),
    is(0x31, Flag(T::Ne), 1),
    is(0x32, Flag(T::Lt), 1),
    is(0x33, Flag(T::Ge), 1),
    is(0x34, Flag(T::Gt), 1),
    is(0x35, Flag(T::Le), 1),
    is(0x36, Flag(T::Below), 1),
    is(0x37, OutDevice, 3),
    is(0x38, Lit, 1).with(0),
    is(0x39, Lit, 1).with(1),
    is(0x3A, Lit, 1).with(2),
    is(0x3B, Lit, 1).with(3),
    is(0x3C, Lit, 1).with(4),
    is(0x3D, Lit, 1).with(5),
    is(0x3E, Lit, 1).with(6),
    is(0x3F, Lit, 1).with(-1),
    is(0x40, Get, 1).on(Local(0)),
    is(0x41, Get, 1).on(Local(1)),
    is(0x42, Get, 1).on(Local(2)),
    is(0x43, Get, 1).on(Local(3)),
    is(0x44, Get, 1).on(Global(0)),
    is(0x45, Get, 1).on(Global(1)),
    is(0x46, Get, 1).on(Global(2)),
    is(0x47, Get, 1).on(Global(3)),
    is(0x50, Real(R::Add), 4),
    is(0x51, Real(R::Sub), 4),
    is(0x52, Real(R::Mul), 4),
    is(0x53, Real(R::Div), 18),
    is(0x54, Real(R::Sqrt), 16),
    is(0x55, Real(R::Min), 4),
    is(0x56, Real(R::Max), 4),
    is(0x57, Real(R::Eq), 2),
    is(0x58, Real(R::Lt), 2),
    is(0x59, Real(R::Le), 2),
    is(0x5A, Real(R::FromInt), 4),
    is(0x5B, Real(R::Trunc), 3),
    is(0x5C, Real(R::Floor), 3),
    is(0x5D, Real(R::Ceil), 3),
    is(0x5E, Real(R::Round), 3),
    // Two bytes.
    is(0x60, Lit, 1).imm(1),
    is(0x61, Binary(B::Add), 1).imm(1),
    is(0x62, Binary(B::AddWrap), 1).imm(1),
    is(0x63, Binary(B::And), 1).imm(1),
    is(0x64, Binary(B::Or), 1).imm(1),
    is(0x65, Binary(B::Xor), 1).imm(1),
    is(0x66, Binary(B::ShiftLeft), 1).imm(1),
    is(0x67, Binary(B::ShiftRight), 1).imm(1),
    is(0x68, Binary(B::ShiftSigned), 1).imm(1),
    is(0x69, Binary(B::Mul), 3).imm(1),
    is(0x6A, Binary(B::MulWrap), 2).imm(1),
    is(0x6B, Binary(B::Div), 3).imm(1),
    is(0x6C, Binary(B::Mod), 3).imm(1),
    is(0x6D, Flag(T::Eq), 1).imm(1),
    is(0x6E, Flag(T::Ne), 1).imm(1),
    is(0x6F, Flag(T::Lt), 1).imm(1),
    is(0x70, Flag(T::Gt), 1).imm(1),
    is(0x71, In, 2).imm(1),
    is(0x72, Out, 2).imm(1),
    is(0x73, Get, 1).var(),
    is(0x74, Set, 1).var(),
    is(0x75, Keep, 1).var(),
    is(0x76, Release, 1).var(),
    is(0x77, Return, 2).var(),
    is(0x78, Load(Word), 2).array(),
    is(0x79, Load(Byte), 2).array(),
    is(0x7A, Store(Word), 2).array(),
    is(0x7B, Store(Byte), 2).array(),
    is(0x7C, Describe, 3).array(),
    is(0x7D, InDevice, 2).imm(1),
    is(0x7E, OutDevice, 2).imm(1),
    is(0x7F, Resume, 2).var(),
    is(0x80, Binary(B::Add), 1).var(),
    is(0x81, Binary(B::Sub), 1).var(),
    is(0x82, Binary(B::AddWrap), 1).var(),
    is(0x83, Binary(B::SubWrap), 1).var(),
    is(0x84, Binary(B::And), 1).var(),
    is(0x85, Binary(B::Or), 1).var(),
    is(0x86, Binary(B::Xor), 1).var(),
    is(0x87, Binary(B::ShiftLeft), 1).var(),
    is(0x88, Binary(B::ShiftRight), 1).var(),
    is(0x89, Binary(B::Mul), 3).var(),
    is(0x8A, Binary(B::MulWrap), 2).var(),
    is(0x8B, Binary(B::Div), 3).var(),
    is(0x8C, Binary(B::Mod), 3).var(),
    is(0x8D, Flag(T::Eq), 1).var(),
    is(0x8E, Flag(T::Lt), 1).var(),
    is(0x8F, Flag(T::Gt), 1).var(),
    is(0x90, Update(B::Add), 1).var(),
    is(0x91, Update(B::Sub), 1).var(),
    is(0x92, Update(B::AddWrap), 1).var(),
    is(0x93, Update(B::And), 1).var(),
    is(0x94, Update(B::Or), 1).var(),
    is(0x95, Update(B::Xor), 1).var(),
    is(0x96, Binary(B::Min), 2).var(),
    is(0x97, Binary(B::Max), 2).var(),
    is(0x98, Load(Bits16), 2).array(),
    is(0x99, Load(Signed16), 2).array(),
    is(0x9A, Load(Bits32), 2).array(),
    is(0x9B, Store(Bits16), 2).array(),
    is(0x9C, Store(Bits32), 2).array(),
    is(0xA0, Do, 3).offset(1),
    is(0xA1, Loop, 2).offset(1),
    is(0xA2, Branch(T::Eq), 2).offset(1),
    is(0xA3, Branch(T::Ne), 2).offset(1),
    is(0xA4, Branch(T::Lt), 2).offset(1),
    is(0xA5, Branch(T::Ge), 2).offset(1),
    is(0xA6, Branch(T::Gt), 2).offset(1),
    is(0xA7, Branch(T::Le), 2).offset(1),
    is(0xA8, Jump, 2).offset(1),
    is(0xA9, StepLoop, 2).offset(1),
    is(0xAA, Call, 2).offset(1),
    is(0xAC, Branch(T::Eq), 1).with(0).offset(1),
    is(0xAD, Branch(T::Ne), 1).with(0).offset(1),
    is(0xAE, Peek(T::Eq), 1).with(0).offset(1),
    is(0xAF, Peek(T::Ne), 1).with(0).offset(1),
    // Three bytes.
    is(0xB0, Lit, 1).imm(2),
    is(0xB1, Binary(B::Add), 1).imm(2),
    is(0xB2, Binary(B::AddWrap), 1).imm(2),
    is(0xB3, Binary(B::And), 1).imm(2),
    is(0xB4, Binary(B::Xor), 1).imm(2),
    is(0xB5, Binary(B::Mul), 3).imm(2),
    is(0xB6, Binary(B::MulWrap), 2).imm(2),
    is(0xB7, Binary(B::Div), 3).imm(2),
    is(0xB8, Binary(B::Mod), 3).imm(2),
    is(0xB9, Jump, 2).offset(2),
    is(0xBA, Call, 2).offset(2),
    is(0xBB, Load(Bits16), 2).var().array(),
    is(0xBC, Load(Signed16), 2).var().array(),
    is(0xBD, Load(Bits32), 2).var().array(),
    is(0xBE, Store(Bits16), 2).var().array(),
    is(0xBF, Store(Bits32), 2).var().array(),
    is(0xC0, Binary(B::Add), 1).var().imm(1),
    is(0xC1, Binary(B::AddWrap), 1).var().imm(1),
    is(0xC2, Binary(B::And), 1).var().imm(1),
    is(0xC3, Binary(B::Or), 1).var().imm(1),
    is(0xC4, Binary(B::Xor), 1).var().imm(1),
    is(0xC5, Binary(B::ShiftLeft), 1).var().imm(1),
    is(0xC6, Binary(B::ShiftRight), 1).var().imm(1),
    is(0xC7, Binary(B::ShiftSigned), 1).var().imm(1),
    is(0xC8, Binary(B::Mul), 3).var().imm(1),
    is(0xC9, Binary(B::MulWrap), 2).var().imm(1),
    is(0xCA, Binary(B::Div), 3).var().imm(1),
    is(0xCB, Binary(B::Mod), 3).var().imm(1),
    is(0xCC, Load(Word), 2).var().array(),
    is(0xCD, Load(Byte), 2).var().array(),
    is(0xCE, Store(Word), 2).var().array(),
    is(0xCF, Store(Byte), 2).var().array(),
    is(0xD0, Update(B::Add), 1).var().imm(1),
    is(0xD1, Update(B::AddWrap), 1).var().imm(1),
    is(0xD2, Update(B::And), 1).var().imm(1),
    is(0xD3, Update(B::Or), 1).var().imm(1),
    is(0xD4, Update(B::Xor), 1).var().imm(1),
    is(0xD5, Update(B::ShiftLeft), 1).var().imm(1),
    is(0xD6, Update(B::ShiftRight), 1).var().imm(1),
    is(0xD7, Update(B::ShiftSigned), 1).var().imm(1),
    is(0xD8, Branch(T::Eq), 1).var().offset(1),
    is(0xD9, Branch(T::Ne), 1).var().offset(1),
    is(0xDA, Branch(T::Lt), 1).var().offset(1),
    is(0xDB, Branch(T::Ge), 1).var().offset(1),
    is(0xDC, Branch(T::Gt), 1).var().offset(1),
    is(0xDD, Branch(T::Le), 1).var().offset(1),
    is(0xDE, Branch(T::Below), 1).var().offset(1),
    is(0xDF, Branch(T::NotBelow), 1).var().offset(1),
    is(0xE0, Branch(T::Eq), 1).imm(1).offset(1),
    is(0xE1, Branch(T::Ne), 1).imm(1).offset(1),
    is(0xE2, Branch(T::Lt), 1).imm(1).offset(1),
    is(0xE3, Branch(T::Ge), 1).imm(1).offset(1),
    is(0xE4, Branch(T::Gt), 1).imm(1).offset(1),
    is(0xE5, Branch(T::Le), 1).imm(1).offset(1),
    is(0xE6, Branch(T::Any), 1).imm(1).offset(1),
    is(0xE7, Branch(T::Clear), 1).imm(1).offset(1),
    is(0xE8, Peek(T::Eq), 1).imm(1).offset(1),
    is(0xE9, Peek(T::Ne), 1).imm(1).offset(1),
    is(0xEA, Peek(T::Lt), 1).imm(1).offset(1),
    is(0xEB, Peek(T::Ge), 1).imm(1).offset(1),
    is(0xEC, Peek(T::Gt), 1).imm(1).offset(1),
    is(0xED, Peek(T::Le), 1).imm(1).offset(1),
    is(0xEE, Peek(T::Any), 1).imm(1).offset(1),
    is(0xEF, Peek(T::Clear), 1).imm(1).offset(1),
    // Four bytes.
    is(0xF0, Branch(T::Eq), 1).var().imm(1).offset(1),
    is(0xF1, Branch(T::Ne), 1).var().imm(1).offset(1),
    is(0xF2, Branch(T::Lt), 1).var().imm(1).offset(1),
    is(0xF3, Branch(T::Ge), 1).var().imm(1).offset(1),
    is(0xF4, Branch(T::Gt), 1).var().imm(1).offset(1),
    is(0xF5, Branch(T::Le), 1).var().imm(1).offset(1),
    is(0xF6, Branch(T::Any), 1).var().imm(1).offset(1),
    is(0xF7, Branch(T::Clear), 1).var().imm(1).offset(1),
    is(0xF8, Branch(T::Eq), 1).imm(2).offset(1),
    is(0xF9, Branch(T::Ne), 1).imm(2).offset(1),
    is(0xFA, Branch(T::Lt), 1).imm(2).offset(1),
    is(0xFB, Branch(T::Ge), 1).imm(2).offset(1),
    is(0xFC, Branch(T::Gt), 1).imm(2).offset(1),
    is(0xFD, Branch(T::Le), 1).imm(2).offset(1),
    is(0xFE, Branch(T::Below), 1).imm(2).offset(1),
    is(0xFF, Branch(T::NotBelow), 1).imm(2).offset(1),
];

/// The row of an opcode; `None` if it is illegal.
pub fn row(opcode: u8) -> Option<&'static Row> {
    static BY_OPCODE: [Option<&Row>; 256] = {
        let mut rows = [None; 256];
        let mut index = 0;
        while index < TABLE.len() {
            let opcode = TABLE[index].opcode as usize;
            assert!(rows[opcode].is_none(), "two rows share an opcode");
            rows[opcode] = Some(&TABLE[index]);
            index += 1;
        }
        rows
    };
    BY_OPCODE[usize::from(opcode)]
}

/// The size of an instruction with this opcode; 1 if it is illegal.
pub fn length(opcode: u8) -> usize {
    row(opcode).map_or(1, Row::length)
}

const fn is(opcode: u8, op: Op, cycles: u8) -> Row {
    Row {
        opcode,
        op,
        var: None,
        imm: None,
        last: None,
        cycles,
    }
}

impl Row {
    const fn on(self, var: Var) -> Row {
        Row {
            var: Some(VarField::Implied(var)),
            ..self
        }
    }

    const fn var(self) -> Row {
        Row {
            var: Some(VarField::Byte),
            ..self
        }
    }

    const fn with(self, value: i32) -> Row {
        Row {
            imm: Some(ImmField::Implied(value)),
            ..self
        }
    }

    const fn imm(self, bytes: u8) -> Row {
        Row {
            imm: Some(ImmField::Bytes(bytes)),
            ..self
        }
    }

    const fn array(self) -> Row {
        Row {
            last: Some(LastField::Array),
            ..self
        }
    }

    const fn offset(self, bytes: u8) -> Row {
        Row {
            last: Some(LastField::Offset(bytes)),
            ..self
        }
    }
}
