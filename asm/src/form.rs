//! The ways to encode one statement: a single instruction, or a branch and a long jump.

use hamblin_isa::{Instruction, LastField, Op, Operands, Row};

use crate::Statement;

/// One to three instructions that together do what a statement says.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Form([Option<Instruction>; 3]);

impl Form {
    /// The forms of `statement`, shortest first, when its number is `imm` and its target is
    /// `distance` bytes from its own first byte.
    pub fn all(
        statement: &Statement,
        imm: Option<i32>,
        distance: Option<i64>,
    ) -> impl Iterator<Item = Self> {
        let Statement { op, var, array, .. } = *statement;
        let operands = Operands {
            var,
            imm,
            array,
            offset: None,
        };
        let near = op
            .rows()
            .iter()
            .filter_map(move |row| Self::near(row, operands, distance));
        let (far_op, skips) = match op {
            Op::Branch(test) => (Op::Branch(test.opposite()), true),
            Op::Peek(test) => (Op::Peek(test.opposite()), true),
            _ => (op, false),
        };
        let far = distance
            .filter(|_| !matches!(op, Op::Jump | Op::Call))
            .into_iter();
        near.chain(far.flat_map(move |distance| {
            let build = if skips { Self::skip } else { Self::detour };
            far_op
                .rows()
                .iter()
                .filter_map(move |row| build(row, operands, distance))
        }))
    }

    fn near(row: &'static Row, operands: Operands, distance: Option<i64>) -> Option<Self> {
        let instruction = match distance {
            Some(distance) => branch(row, operands, distance - row.length() as i64),
            None => Instruction::new(row, operands),
        };
        Some(Self([Some(instruction?), None, None]))
    }

    /// `opposite over; jump target; over:`
    fn skip(opposite: &'static Row, operands: Operands, distance: i64) -> Option<Self> {
        let long = jump_row(2)?;
        let first = branch(opposite, operands, long.length() as i64)?;
        let rest = distance - (opposite.length() + long.length()) as i64;
        Some(Self([
            Some(first),
            Some(branch(long, Operands::default(), rest)?),
            None,
        ]))
    }

    /// `row near; jump out; near: jump target; out:`, for a branch that has no opposite.
    fn detour(row: &'static Row, operands: Operands, distance: i64) -> Option<Self> {
        let (short, long) = (jump_row(1)?, jump_row(2)?);
        let first = branch(row, operands, short.length() as i64)?;
        let out = branch(short, Operands::default(), long.length() as i64)?;
        let rest = distance - (row.length() + short.length() + long.length()) as i64;
        Some(Self(
            [first, out, branch(long, Operands::default(), rest)?].map(Some),
        ))
    }

    /// Its instructions, in order.
    pub fn instructions(&self) -> impl Iterator<Item = &Instruction> {
        self.0.iter().flatten()
    }

    /// Its size in bytes.
    pub fn size(&self) -> u32 {
        self.instructions()
            .map(|instruction| instruction.row.length() as u32)
            .sum()
    }
}

/// Offsets count modulo 64 KiB, so one of 16 bits reaches every address.
fn branch(row: &'static Row, operands: Operands, offset: i64) -> Option<Instruction> {
    Instruction::new(
        row,
        Operands {
            offset: Some(offset as i16),
            ..operands
        },
    )
}

fn jump_row(offset_bytes: u8) -> Option<&'static Row> {
    let mut rows = Op::Jump.rows().iter().copied();
    rows.find(|row| row.last == Some(LastField::Offset(offset_bytes)))
}
