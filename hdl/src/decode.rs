//! Decode: takes the next instruction apart while the one before it executes.
//!
//! The fields' places depend only on the opcode's group of eight. The variable and the array
//! go straight to the RAMs that they address; the number and the offset are registered.

use hamblin_isa::{ImmField, LastField, Op, Row, TABLE, VarField};
use rust_hdl::prelude::*;
use smart_default::SmartDefault;

#[derive(LogicBlock, SmartDefault)]
pub struct Decode {
    pub clock: Signal<In, Clock>,
    pub stopped: Signal<In, Bit>,
    pub issue: Signal<In, Bit>,
    /// The instruction is put aside, and fetch will go on after it: its length becomes the offset.
    pub saves: Signal<In, Bit>,
    pub instruction: Signal<In, Bits<32>>,

    /// Of the next instruction: its opcode, its variable and its last byte.
    pub next_opcode: Signal<Out, Bits<8>>,
    pub next_variable: Signal<Out, Bits<8>>,
    pub last_byte: Signal<Out, Bits<8>>,
    /// Of the instruction that is executing. The array of `describe` is the low byte of `offset`.
    /// Only checkers and waveforms read `code`, its four bytes, and `opcode`.
    pub code: Signal<Out, Bits<32>>,
    pub opcode: Signal<Out, Bits<8>>,
    pub number: Signal<Out, Bits<32>>,
    pub offset: Signal<Out, Bits<16>>,

    held_code: DFF<Bits<32>>,
    held_number: DFF<Bits<16>>,
    held_offset: DFF<Bits<16>>,
    length: Length,
    group: Signal<Local, Bits<5>>,
    low: Signal<Local, Bits<8>>,
    pair: Signal<Local, Bits<16>>,
    /// Each has a bit for every group of opcodes.
    #[default(groups(implies_variable))]
    implied_variable: Constant<Bits<32>>,
    #[default(groups(|row| Some(number_bytes(row)? == 0)))]
    implied_number: Constant<Bits<32>>,
    #[default(groups(|row| number_bytes(row).map(|_| row.var.is_some())))]
    second_number: Constant<Bits<32>>,
    #[default(groups(|row| Some(number_bytes(row)? == 2)))]
    wide_number: Constant<Bits<32>>,
    #[default(groups(has_wide_offset))]
    wide_offset: Constant<Bits<32>>,
}

/// An instruction's length less one, from the top five bits of its opcode.
#[derive(LogicBlock, SmartDefault)]
pub struct Length {
    pub group: Signal<In, Bits<5>>,
    pub extra_bytes: Signal<Out, Bits<2>>,
    /// Each has a bit for every group of opcodes.
    #[default(groups(|row| Some(extra_bytes(row) & 1 != 0)))]
    even_length: Constant<Bits<32>>,
    #[default(groups(|row| Some(extra_bytes(row) & 2 != 0)))]
    long_length: Constant<Bits<32>>,
}

impl Logic for Length {
    #[hdl_gen]
    fn update(&mut self) {
        self.extra_bytes.next = bit_cast::<2, 1>(
            self.even_length
                .val()
                .get_bit(self.group.val().index())
                .into(),
        ) | (bit_cast::<2, 1>(
            self.long_length
                .val()
                .get_bit(self.group.val().index())
                .into(),
        ) << 1);
    }
}

/// The groups in which `property` holds; it gives `None` for a row that does not care.
fn groups(property: impl Fn(&Row) -> Option<bool>) -> Constant<Bits<32>> {
    let of = |group: u8| {
        let mut answers = TABLE
            .iter()
            .filter(|row| row.opcode / 8 == group)
            .filter_map(&property);
        let first = answers.next()?;
        assert!(
            answers.all(|answer| answer == first),
            "opcode group {group} has mixed fields"
        );
        Some(first)
    };
    // A group that does not care follows its neighbours, which makes for the least logic.
    let holds = |group: u8| (0..32).find_map(|apart| of(group ^ apart)) == Some(true);
    let mask = (0..32)
        .filter(|&group| holds(group))
        .map(|group| 1 << group)
        .sum();
    Constant::new(bits(mask))
}

/// The bytes of a row that decode sees, less one. A long literal's number passes as data.
fn extra_bytes(row: &Row) -> usize {
    (row.length() - 1) % 4
}

/// Whether a row's variable, if it uses one, is in its opcode.
fn implies_variable(row: &Row) -> Option<bool> {
    match row.op {
        Op::Restore | Op::Loop | Op::StepLoop => Some(true),
        _ => Some(row.var? != VarField::Byte),
    }
}

/// Whether a row's offset, if decode has to supply one, has two bytes.
fn has_wide_offset(row: &Row) -> Option<bool> {
    match row.last? {
        LastField::Offset(bytes) => Some(bytes == 2),
        LastField::Array => (row.op == Op::Describe).then_some(false),
    }
}

/// The size of a row's number in the instruction, if decode has to supply it.
fn number_bytes(row: &Row) -> Option<u8> {
    match row.imm? {
        ImmField::Implied(0) if row.length() > 1 => None,
        ImmField::Implied(_) => Some(0),
        ImmField::Bytes(count) => (count < 4).then_some(count),
    }
}

impl Logic for Decode {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, held_code, held_number, held_offset);
        self.next_opcode.next = self.instruction.val().get_bits::<8>(0);
        self.group.next = self.instruction.val().get_bits::<5>(3);
        self.pair.next = self.instruction.val().get_bits::<16>(8);

        self.length.group.next = self.group.val();
        if !self.length.extra_bytes.val().get_bit(1) {
            self.last_byte.next = self.instruction.val().get_bits::<8>(8);
        } else if !self.length.extra_bytes.val().get_bit(0) {
            self.last_byte.next = self.instruction.val().get_bits::<8>(16);
        } else {
            self.last_byte.next = self.instruction.val().get_bits::<8>(24);
        }

        // An opcode's low bits imply r0 to r3 or g0 to g3, and 0 to 6 or -1.
        if self
            .implied_variable
            .val()
            .get_bit(self.group.val().index())
        {
            self.next_variable.next =
                (self.next_opcode.val() & 3) | ((self.next_opcode.val() & 4) << 5);
        } else {
            self.next_variable.next = self.instruction.val().get_bits::<8>(8);
        }
        if self.implied_number.val().get_bit(self.group.val().index()) {
            if self.next_opcode.val().get_bits::<3>(0).all() {
                self.low.next = 0xFF.into();
            } else {
                self.low.next = self.next_opcode.val() & 7;
            }
        } else if self.second_number.val().get_bit(self.group.val().index()) {
            self.low.next = self.instruction.val().get_bits::<8>(16);
        } else {
            self.low.next = self.instruction.val().get_bits::<8>(8);
        }

        if self.issue.val() {
            self.held_code.d.next = self.instruction.val();
            if self.wide_number.val().get_bit(self.group.val().index()) {
                self.held_number.d.next =
                    (self.pair.val() & 0xFF00) | bit_cast::<16, 8>(self.low.val());
            } else if self.low.val().get_bit(7) {
                self.held_number.d.next = bit_cast::<16, 8>(self.low.val()) | 0xFF00;
            } else {
                self.held_number.d.next = bit_cast::<16, 8>(self.low.val());
            }
            if self.wide_offset.val().get_bit(self.group.val().index()) {
                self.held_offset.d.next = self.pair.val();
            } else if self.last_byte.val().get_bit(7) {
                self.held_offset.d.next = bit_cast::<16, 8>(self.last_byte.val()) | 0xFF00;
            } else {
                self.held_offset.d.next = bit_cast::<16, 8>(self.last_byte.val());
            }
        }
        if self.saves.val() {
            self.held_offset.d.next = bit_cast::<16, 2>(self.length.extra_bytes.val()) + 1;
        }
        if self.stopped.val() {
            self.held_offset.d.next = 0.into();
        }

        self.code.next = self.held_code.q.val();
        self.opcode.next = self.code.val().get_bits::<8>(0);
        self.offset.next = self.held_offset.q.val();
        if self.held_number.q.val().get_bit(15) {
            self.number.next = bit_cast::<32, 16>(self.held_number.q.val()) | 0xFFFF_0000_u64;
        } else {
            self.number.next = bit_cast::<32, 16>(self.held_number.q.val());
        }
    }
}
