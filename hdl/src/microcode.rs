//! The contents of the control store, derived from the instruction table.
//!
//! An instruction's first word is at its opcode. A later word that does what a whole instruction does,
//! such as `drop`, is that instruction's. The others fill the places of unused opcodes, where they are
//! still illegal as instructions because they are not marked as entries.

use crate::control::{Access, Bitwise, Check, Control, Element, Source};
use crate::fpu::FpuOp;
use hamblin_isa::{Binary, ImmField, Op, Real, Row, TABLE, Test, Width};
use rust_hdl::prelude::*;

/// All 256 words.
pub fn control_store() -> Vec<Control> {
    let mut store = vec![Control::default(); 256];
    let mut spare = (0..=255).filter(|&opcode| hamblin_isa::row(opcode).is_none());
    let shared = [Op::Nop, Op::Drop, Op::Swap, Op::Over].map(|op| op.rows()[0]);
    let mut placed = Vec::from(shared.map(|row| (last(row), row.opcode)));
    for row in TABLE {
        let mut words = steps(row);
        words.pop();
        let mut word = last(row);
        while let Some(earlier) = words.pop() {
            let known = placed
                .iter()
                .find(|(other, _)| *other == word)
                .map(|&(_, at)| at);
            let at = known
                .or_else(|| spare.next())
                .expect("the control store is full");
            if known.is_none() {
                placed.push((word, at));
                store[usize::from(at)] = word;
            }
            word = Control {
                follow: at.to_bits(),
                ..earlier
            };
        }
        store[usize::from(row.opcode)] = entry(row, word);
    }
    store
}

/// A word with the named flags set and the named fields given, and otherwise like the base.
macro_rules! word {
    ($($field:ident $(: $value:expr)?),*) => {
        word!(Control::default(); $($field $(: $value)?),*)
    };
    ($base:expr; $($field:ident $(: $value:expr)?),*) => {
        Control { $($field: word!(@value $($value)?),)* ..$base }
    };
    (@value) => { true };
    (@value $value:expr) => { $value };
}

fn last(row: &Row) -> Control {
    let word = steps(row).pop().expect("an instruction has a step");
    word!(word; last: row.op != Op::Halt)
}

/// Adds the checks of the whole instruction to its first word, which makes its traps precise.
fn entry(row: &Row, first: Control) -> Control {
    let effect = row.effect();
    word!(first; entry,
        needs: effect.takes.to_bits(),
        grows: effect.leaves > effect.takes,
        grows_twice: effect.leaves > effect.takes + 1,
        needs_variable: row.var.is_some() || first.a_variable,
        saves_twice: row.op.return_growth() > 1)
}

/// An instruction's words, in order.
fn steps(row: &Row) -> Vec<Control> {
    let idle = word!();
    let drop = word!(pop, source: Source::N2);
    let swap = word!(swap, source: Source::N2);
    let over = word!(push, source: Source::N2);
    let sink = word!(sink, source: Source::N3);
    let pass_n1 = word!(a_n1, take_sum);
    let push_variable = word!(a_variable, take_sum, push, source: Source::Alu);
    let always = word!(access: Access::Branch, negate);
    let negation = word!(subtract(word!(b_n1)); take_sum, checked, source: Source::Alu);
    // Of the operands that an instruction consumes, its first step pops one and its second the other.
    let takes = row.effect().takes;
    let device = row.op.needs_devices();
    let first_pop = |base: Control| if takes > 0 { popping(base) } else { base };
    let second_pop = if takes > 1 { drop } else { idle };
    let one_operand =
        word!(b_n1: takes == 1, b_variable: row.var.is_some(), b_number: row.imm.is_some());
    match row.op {
        Op::Halt => vec![word!(check: Check::Halt)],
        Op::Fail => vec![word!(check: Check::Fail)],
        Op::Nop => vec![idle],
        Op::Lit if row.length() > 4 => {
            vec![
                word!(access: Access::Literal, push, source: Source::Word),
                idle,
            ]
        }
        Op::Lit => vec![word!(b_number, take_sum, push, source: Source::Alu)],
        Op::Dup => vec![word!(push)],
        Op::Drop => vec![drop],
        Op::Swap => vec![swap],
        Op::Over => vec![over],
        Op::Third => vec![word!(push, source: Source::N3)],
        // The third cell cannot be read in the cycle in which it is written.
        Op::Rot => vec![swap, sink, idle],
        Op::Unrot => vec![sink, swap],
        Op::Nip => vec![word!(pop)],
        Op::Tuck => vec![swap, over],
        Op::Dup2 => vec![over, over],
        Op::Drop2 => vec![drop, drop],
        Op::Get => vec![push_variable],
        Op::Set => vec![word!(popping(pass_n1); update)],
        Op::Keep => vec![word!(pass_n1; update)],
        Op::Save => vec![word!(popping(pass_n1); save)],
        Op::Restore => vec![word!(push_variable; release)],
        Op::Release => vec![word!(release)],
        Op::Binary(choice @ (Binary::Min | Binary::Max)) => {
            let test = if choice == Binary::Min {
                Test::Lt
            } else {
                Test::Gt
            };
            let other = word!(b_variable, take_sum, source: Source::Alu);
            match row.var {
                Some(_) => vec![
                    compare(test.opposite(), operands(row)),
                    word!(other; conditional),
                ],
                None => vec![compare(test, operands(row)), word!(drop; conditional)],
            }
        }
        Op::Binary(binary) => vec![leaving_one(row, arithmetic(binary, operands(row)))],
        Op::Update(binary) => {
            let operands = word!(a_variable, b_n1: takes == 1, b_number: takes == 0);
            vec![first_pop(
                word!(arithmetic(binary, operands); update, source: Source::Unchanged),
            )]
        }
        Op::Flag(test) => {
            vec![leaving_one(
                row,
                word!(compare(test, operands(row)); source: Source::Flag),
            )]
        }
        Op::Neg => vec![negation],
        Op::Abs => vec![word!(a_n1, if_less), word!(negation; conditional)],
        Op::Invert => vec![word!(b_n1, invert_b, take_sum, source: Source::Alu)],
        Op::Bits => vec![word!(source: Source::Ones, pause: bits(1))],
        Op::MulWide | Op::MulWideUnsigned => vec![
            word!(operands(row); pop, source: Source::ProductLow, pause: bits(2),
                is_unsigned: row.op == Op::MulWideUnsigned),
            word!(push, source: Source::ProductHigh),
        ],
        Op::Real(real) => vec![leaving_one(
            row,
            word!(source: Source::Real, fpu_op: fpu_op(real)),
        )],
        Op::Describe => vec![word!(drop; check: Check::Describe, pause: bits(1)), idle],
        Op::Load(width) => {
            let source = match width {
                Width::Byte => Source::Byte,
                Width::Bits16 => Source::Half,
                Width::Signed16 => Source::SignedHalf,
                Width::Word | Width::Bits32 => Source::Word,
            };
            vec![
                word!(one_operand; access: Access::Load, element: element(width), push: takes == 0),
                word!(source: source),
            ]
        }
        Op::Store(width) => vec![
            first_pop(word!(operands(row); access: Access::Store, element: element(width))),
            second_pop,
        ],
        Op::In | Op::InDevice => {
            vec![leaving_one(
                row,
                word!(one_operand; access: Access::Input, uses_io, device: device, source: Source::Input),
            )]
        }
        Op::Out | Op::OutDevice => {
            let output =
                first_pop(word!(operands(row); access: Access::Output, uses_io, device: device));
            if takes > 1 {
                vec![output, drop]
            } else {
                vec![output]
            }
        }
        Op::Jump => vec![always, idle],
        Op::Call => vec![word!(always; save), idle],
        Op::Return | Op::Resume => vec![
            word!(b_variable, access: Access::Return, release, device: device),
            idle,
        ],
        Op::Branch(test) => {
            let first = first_pop(word!(compare(test, operands(row)); access: Access::Branch));
            Vec::from_iter([first].into_iter().chain((takes > 1).then_some(drop)))
        }
        Op::Peek(test) => vec![word!(compare(test, operands(row)); access: Access::Branch)],
        Op::Do => vec![
            word!(compare(Test::Le, operands(row)); access: Access::Branch, take_sum, save),
            word!(popping(pass_n1); save),
            drop,
        ],
        Op::Loop | Op::StepLoop => {
            // Without a step from the nest, `b` is zero and the carry makes it one.
            let stepped = row.op == Op::StepLoop;
            let both = word!(a_variable, b_n1: stepped, take_sum, update);
            let check = if stepped { Check::Step } else { Check::Never };
            vec![
                word!(compare(Test::NotBelow, both); carry: stepped, access: Access::Branch,
                    then_top, check: check),
                first_pop(word!(both; carry: !stepped)),
            ]
        }
    }
}

/// Selects `a` and `b`: what the instruction names, and the rest from the nest.
fn operands(row: &Row) -> Control {
    // A zero that the opcode implies needs no source.
    let b_number = row.imm != Some(ImmField::Implied(0));
    match (row.var, row.imm) {
        (None, None) => word!(a_n2, b_n1),
        (None, Some(_)) => word!(a_n1, b_number: b_number),
        (Some(_), None) => word!(a_n1, b_variable),
        (Some(_), Some(_)) => word!(a_variable, b_number: b_number),
    }
}

fn element(width: Width) -> Element {
    match width {
        Width::Byte => Element::OneByte,
        Width::Bits16 | Width::Signed16 => Element::TwoBytes,
        Width::Bits32 => Element::FourBytes,
        Width::Word => Element::Word,
    }
}

fn popping(base: Control) -> Control {
    word!(base; pop, source: Source::N2)
}

/// Moves the nest so that one result replaces the instruction's operands.
fn leaving_one(row: &Row, base: Control) -> Control {
    word!(base; push: row.effect().takes == 0, pop: row.effect().takes == 2)
}

fn subtract(operands: Control) -> Control {
    word!(operands; invert_b, carry)
}

fn arithmetic(binary: Binary, operands: Control) -> Control {
    let alu = word!(operands; source: Source::Alu);
    match binary {
        Binary::Add => word!(alu; take_sum, checked),
        Binary::Sub => word!(subtract(alu); take_sum, checked),
        Binary::AddWrap => word!(alu; take_sum),
        Binary::SubWrap => word!(subtract(alu); take_sum),
        Binary::And => word!(alu; take_bitwise, bitwise: Bitwise::And),
        Binary::Or => word!(alu; take_bitwise, bitwise: Bitwise::Or),
        Binary::Xor => word!(alu; take_bitwise, bitwise: Bitwise::Xor),
        Binary::ShiftLeft => word!(alu; take_shift, is_unsigned, invert_b),
        Binary::ShiftRight => word!(alu; take_shift, is_unsigned),
        Binary::ShiftSigned => word!(alu; take_shift),
        Binary::Mul => {
            word!(operands; source: Source::ProductLow, pause: bits(2), check: Check::Product)
        }
        Binary::MulWrap => word!(operands; source: Source::ProductLow, pause: bits(1)),
        Binary::Div => word!(operands; source: Source::Quotient, divides, if_zero),
        Binary::Mod => word!(operands; source: Source::Remainder, divides, if_zero),
        Binary::Min | Binary::Max => unreachable!("{binary:?} takes two steps"),
    }
}

fn compare(test: Test, operands: Control) -> Control {
    match test {
        Test::Eq => word!(operands; if_zero, bitwise: Bitwise::Xor),
        Test::Clear => word!(operands; if_zero, bitwise: Bitwise::And),
        Test::Lt => word!(subtract(operands); if_less),
        Test::Le => word!(operands; invert_b, if_less),
        Test::Below => word!(subtract(operands); if_less, is_unsigned),
        Test::Ne | Test::Any | Test::Ge | Test::Gt | Test::NotBelow => {
            word!(compare(test.opposite(), operands); negate)
        }
    }
}

fn fpu_op(real: Real) -> FpuOp {
    match real {
        Real::Add => FpuOp::Add,
        Real::Sub => FpuOp::Sub,
        Real::Mul => FpuOp::Mul,
        Real::Div => FpuOp::Div,
        Real::Sqrt => FpuOp::Sqrt,
        Real::Min => FpuOp::Min,
        Real::Max => FpuOp::Max,
        Real::Eq => FpuOp::Eq,
        Real::Lt => FpuOp::Lt,
        Real::Le => FpuOp::Le,
        Real::FromInt => FpuOp::FromInt,
        Real::Trunc => FpuOp::Trunc,
        Real::Floor => FpuOp::Floor,
        Real::Ceil => FpuOp::Ceil,
        Real::Round => FpuOp::Round,
    }
}
