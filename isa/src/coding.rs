//! Instructions to bytes and back.

use crate::{ImmField, LastField, Op, Row, TABLE, Var, VarField, row};
use std::collections::HashMap;
use std::sync::LazyLock;

/// An instruction's operands, implied ones included, in the order that assembly writes them.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Operands {
    pub var: Option<Var>,
    pub imm: Option<i32>,
    pub array: Option<u8>,
    /// The distance from the next instruction to the target.
    pub offset: Option<i16>,
}

/// A row with operands that fit it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Instruction {
    pub row: &'static Row,
    pub operands: Operands,
}

impl Instruction {
    /// The instruction at the start of `bytes`; `None` if it is illegal or cut short.
    pub fn decode(bytes: &[u8]) -> Option<Instruction> {
        let row = row(*bytes.first()?)?;
        let mut rest = bytes.get(1..row.length())?;
        let mut take = |count: u8| {
            let (field, after) = rest.split_at(count.into());
            rest = after;
            let value = field
                .iter()
                .rev()
                .fold(0, |value, &byte| value << 8 | i32::from(byte));
            sign_extend(value, count)
        };
        let var = row.var.map(|field| match field {
            VarField::Implied(var) => var,
            VarField::Byte => Var::from_byte(take(1) as u8),
        });
        let imm = row.imm.map(|field| match field {
            ImmField::Implied(value) => value,
            ImmField::Bytes(count) => take(count),
        });
        let (array, offset) = match row.last {
            None => (None, None),
            Some(LastField::Array) => (Some(take(1) as u8), None),
            Some(LastField::Offset(count)) => (None, Some(take(count) as i16)),
        };
        Some(Instruction {
            row,
            operands: Operands {
                var,
                imm,
                array,
                offset,
            },
        })
    }

    /// The shortest instruction that does `op` with exactly these operands, if there is one.
    pub fn shortest(op: Op, operands: Operands) -> Option<Instruction> {
        op.rows()
            .iter()
            .find_map(|row| Instruction::new(row, operands))
    }

    /// The row with these operands, if they fit its fields.
    pub fn new(row: &'static Row, operands: Operands) -> Option<Instruction> {
        let fits = |value: i32, count: u8| sign_extend(value, count) == value;
        let var = match (row.var, operands.var) {
            (Some(VarField::Implied(implied)), Some(var)) => implied == var,
            (Some(VarField::Byte), Some(var)) => var.byte().is_some(),
            (field, var) => field.is_none() && var.is_none(),
        };
        let imm = match (row.imm, operands.imm) {
            (Some(ImmField::Implied(implied)), Some(value)) => implied == value,
            (Some(ImmField::Bytes(count)), Some(value)) => fits(value, count),
            (field, value) => field.is_none() && value.is_none(),
        };
        let last = match (row.last, operands.array, operands.offset) {
            (None, None, None) | (Some(LastField::Array), Some(_), None) => true,
            (Some(LastField::Offset(count)), None, Some(offset)) => fits(offset.into(), count),
            _ => false,
        };
        (var && imm && last).then_some(Instruction { row, operands })
    }

    /// Appends its bytes.
    pub fn encode(&self, bytes: &mut Vec<u8>) {
        let Instruction { row, operands } = self;
        bytes.push(row.opcode);
        if row.var == Some(VarField::Byte) {
            bytes.extend(operands.var.and_then(Var::byte));
        }
        if let (Some(ImmField::Bytes(count)), Some(value)) = (row.imm, operands.imm) {
            bytes.extend(&value.to_le_bytes()[..count.into()]);
        }
        bytes.extend(operands.array);
        if let (Some(LastField::Offset(count)), Some(offset)) = (row.last, operands.offset) {
            bytes.extend(&offset.to_le_bytes()[..count.into()]);
        }
    }

    /// Where it branches to, when it stands at `address`.
    pub fn target(&self, address: u16) -> Option<u16> {
        let next = address.wrapping_add(self.row.length() as u16);
        Some(next.wrapping_add_signed(self.operands.offset?))
    }
}

impl Op {
    /// The rows that do this operation, shortest first.
    pub fn rows(self) -> &'static [&'static Row] {
        static ROWS: LazyLock<HashMap<Op, Vec<&Row>>> = LazyLock::new(|| {
            let mut rows: HashMap<Op, Vec<&Row>> = HashMap::new();
            for row in TABLE {
                rows.entry(row.op).or_default().push(row);
            }
            rows.values_mut()
                .for_each(|rows| rows.sort_by_key(|row| row.length()));
            rows
        });
        ROWS.get(&self).map_or(&[], Vec::as_slice)
    }

    /// The operation with this lower-case name in assembly.
    pub fn from_mnemonic(name: &str) -> Option<Op> {
        TABLE
            .iter()
            .map(|row| row.op)
            .find(|op| op.mnemonic() == name)
    }
}

const fn sign_extend(value: i32, bytes: u8) -> i32 {
    let unused = 32 - 8 * bytes as u32;
    value << unused >> unused
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_row_decodes_and_encodes_to_the_same_bytes() {
        for row in TABLE {
            for tail in [[0; 4], [0xFF; 4], [0x81, 0x7F, 0x80, 0x12]] {
                let bytes = [&[row.opcode], &tail[..]].concat();
                let instruction = Instruction::decode(&bytes).unwrap();
                assert_eq!(
                    Instruction::new(row, instruction.operands),
                    Some(instruction)
                );
                let mut encoded = Vec::new();
                instruction.encode(&mut encoded);
                assert_eq!(encoded, bytes[..row.length()]);
                assert_eq!(Instruction::decode(&encoded[..row.length() - 1]), None);
            }
        }
    }

    #[test]
    fn a_literal_takes_its_shortest_form() {
        let cases = [
            (-1, 1),
            (6, 1),
            (7, 2),
            (-128, 2),
            (128, 3),
            (-32768, 3),
            (32768, 5),
        ];
        for (value, bytes) in cases {
            let operands = Operands {
                imm: Some(value),
                ..Operands::default()
            };
            assert_eq!(
                Instruction::shortest(Op::Lit, operands)
                    .unwrap()
                    .row
                    .length(),
                bytes
            );
        }
    }
}
