//! Assembly as text.

use std::collections::HashSet;
use std::fmt::{self, Display, Formatter, Write};

use hamblin_isa::{Instruction, Op};

use crate::assembly::Item;
use crate::spelling::{LONGEST_WORD, is_reserved, one_line};
use crate::{Assembly, Number, Statement, Type};

/// The instruction at `address` as assembly, with the address that it branches to.
pub fn instruction_text(instruction: &Instruction, address: u32) -> String {
    let operands = instruction.operands;
    let array = operands.array.map(|array| format!("a{array}"));
    let target = instruction
        .target(address as u16)
        .map(|target| format!("{target:#06x}"));
    let var = operands.var.map(|var| var.to_string());
    line(
        instruction.row.op,
        [var, operands.imm.map(int), array.or(target)],
    )
}

/// The mnemonic of `op`, and those operands that are there.
pub(crate) fn line<const N: usize>(op: Op, operands: [Option<String>; N]) -> String {
    let mut line = op.mnemonic().to_owned();
    for (index, operand) in operands.iter().flatten().enumerate() {
        line += if index == 0 { " " } else { ", " };
        line += operand;
    }
    line
}

/// Wide numbers are mostly bit patterns, reals or descriptors, which read better in hex.
fn int(value: i32) -> String {
    if value.unsigned_abs() < 1 << 16 {
        value.to_string()
    } else {
        format!("{value:#010x}")
    }
}

impl Display for Assembly {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        let names = Names::new(&self.names);
        for (item, site) in &self.items {
            match (item, site) {
                (Item::Label(label), _) => writeln!(f, "{}:", names.0[label.0])?,
                (Item::Statement(statement), _) => {
                    let text = names.of(statement);
                    let word = site.map(|site| one_line(self.map.word(&self.map[site])));
                    match word.filter(|word| !word.is_empty() && *word != text) {
                        Some(word) => writeln!(f, "    {text:<27} ; {word}")?,
                        None => writeln!(f, "    {text}")?,
                    }
                }
                (Item::Bytes(bytes), _) => data(f, ".byte", bytes, 12, |it| format!("{it:#04x}"))?,
                (Item::Words(words), _) => data(f, ".word", words, 6, |it| names.number(it))?,
                (Item::Align, _) => writeln!(f, "    .align")?,
            }
        }
        for (label, bytes) in &self.zeroed {
            writeln!(f, "    .zero {}, {bytes}", names.0[label.0])?;
        }
        if [Type::Real, Type::I64, Type::F64]
            .iter()
            .any(|ty| self.map.result.contains(ty))
        {
            data(f, ".result", &self.map.result, 12, Type::to_string)?;
        }
        Ok(())
    }
}

/// Writes `directive` with `values`, `per_line` of them to a line.
fn data<T>(
    f: &mut Formatter,
    directive: &str,
    values: &[T],
    per_line: usize,
    text: impl Fn(&T) -> String,
) -> fmt::Result {
    values.chunks(per_line).try_for_each(|values| {
        writeln!(
            f,
            "    {directive} {}",
            values.iter().map(&text).collect::<Vec<_>>().join(", ")
        )
    })
}

/// A legal and unique name for each label.
struct Names(Vec<String>);

impl Names {
    fn new(wanted: &[String]) -> Self {
        let mut taken = HashSet::new();
        let name = |(index, wanted): (usize, &String)| {
            let legal = |c: char| {
                if c.is_ascii_alphanumeric() {
                    c.to_ascii_lowercase()
                } else {
                    '_'
                }
            };
            let mut name: String = wanted.chars().take(LONGEST_WORD).map(legal).collect();
            if !name.starts_with(|c: char| c.is_ascii_alphabetic()) {
                name = format!("l{index}{}{name}", if name.is_empty() { "" } else { "_" });
            }
            while is_reserved(&name) || !taken.insert(name.clone()) {
                name = format!("{name}_{index}");
            }
            name
        };
        Self(wanted.iter().enumerate().map(name).collect())
    }

    fn of(&self, statement: &Statement) -> String {
        let var = statement.var.map(|var| var.to_string());
        let imm = statement.imm.as_ref().map(|imm| self.number(imm));
        let array = statement.array.map(|array| format!("a{array}"));
        let target = statement.target.map(|label| self.0[label.0].clone());
        line(statement.op, [var, imm, array, target])
    }

    fn number(&self, number: &Number) -> String {
        let mut text = String::new();
        for &(label, times) in &number.terms {
            let factor = if times == 1 {
                String::new()
            } else {
                format!("{times} * ")
            };
            let _ = write!(text, "{factor}{} + ", self.0[label.0]);
        }
        match text.strip_suffix(" + ") {
            Some(sum) if number.constant == 0 => sum.to_owned(),
            _ => text + &int(number.constant),
        }
    }
}
