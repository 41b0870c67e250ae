//! The last rewrites, which suit the instruction set but would hide things from the other passes.

use std::mem;

use hamblin_asm::Type;
use hamblin_isa::Binary::{self, *};
use hamblin_isa::{Operands, Var};

use super::Optimiser;
use super::block::mirrored;
use super::heat::hot_places;
use crate::Value;
use crate::ir::{Function, Instruction, Op, Place, Shuffle};

impl Optimiser<'_> {
    pub(super) fn finish(&mut self, function: &mut Function, hot: bool) {
        let for_speed = !self.compiler.is_library(function.scope);
        let hot = hot_places(function, hot);
        let old = mem::take(&mut function.code);
        let code = &mut function.code;
        for (at, &step) in old.iter().enumerate() {
            let with_origin = |op| Instruction { op, ..step };
            match (code.last().map(|last| last.op), step.op) {
                (Some(Op::Binary(op)), Op::Set(place)) if self.update(code, op, place) => {}
                (Some(Op::Push(Value::Int(divisor @ 3..))), Op::Binary(op @ (Div | Mod)))
                    if for_speed && hot[at] && self.growth.burn(8) =>
                {
                    code.pop();
                    code.extend(division(op, divisor).into_iter().map(with_origin));
                }
                // Next to its own return, the call can become a jump.
                (_, Op::Call(_)) if returns_through_label(&old[at + 1..]) => {
                    code.extend([step, with_origin(Op::Return)]);
                }
                _ => code.push(step),
            }
        }
    }

    /// Turns the `op` at the end of `code` and a store to `place` into one operation on `place`,
    /// if that is one of its operands and there is such an instruction.
    fn update(&self, code: &mut Vec<Instruction>, op: Binary, place: Place) -> bool {
        let operands = &code[..code.len() - 1];
        let find = |depth| {
            self.atom_at(operands, depth)
                .filter(|&at| code[at].op.reads() == Some(place))
        };
        let Some(at) = find(1).or_else(|| mirrored(Op::Binary(op)).and_then(|_| find(0))) else {
            return false;
        };
        let exists = |imm| {
            let operands = Operands {
                var: Some(Var::Global(0)),
                imm,
                ..Operands::default()
            };
            hamblin_isa::Instruction::shortest(hamblin_isa::Op::Update(op), operands).is_some()
        };
        let number = match operands[operands.len() - 1].op {
            Op::Push(value) => Some(value.bits() as i32),
            _ => None,
        };
        if !exists(None) && !exists(number) {
            return false;
        }
        code.remove(at);
        code.last_mut().expect("it ends with the operation").op = Op::Update(op, place);
        true
    }
}

fn returns_through_label(rest: &[Instruction]) -> bool {
    let next = rest
        .iter()
        .position(|step| !matches!(step.op, Op::Label(_)));
    next.is_some_and(|next| next > 0 && rest[next].op == Op::Return)
}

/// `div` or `mod` by a number from 3 up, through a product with its reciprocal: 13 or 16 cycles,
/// where the divider takes up to 35.
///
/// For a negative `x`, the floored quotient is that of `!x`, inverted. So only 31 bits are
/// divided, and for those a 32-bit reciprocal that is rounded up gives exact quotients.
fn division(op: Binary, divisor: i32) -> Vec<Op> {
    let int = |int: i32| Op::Push(Value::Int(int));
    let [x, sign] = [1, 2].map(Place::Temporary);
    let [get_x, get_sign] = [x, sign].map(|place| Op::Get(place, Type::Int));
    let shift = (divisor - 1).ilog2();
    let reciprocal = (1_u64 << (32 + shift)).div_ceil(divisor as u64);
    let mut ops = vec![Op::Set(x), get_x, int(31), Op::Binary(ShiftSigned)];
    ops.extend([Op::Set(sign), get_sign, get_x, Op::Binary(Xor)]);
    ops.extend([int(reciprocal as i32), Op::WideMultiply { signed: false }]);
    ops.extend([
        Op::Shuffle(Shuffle::Nip),
        int(shift as i32),
        Op::Binary(ShiftRight),
    ]);
    ops.extend([get_sign, Op::Binary(Xor)]);
    if op == Mod {
        ops.extend([
            int(-divisor),
            Op::Binary(MulWrap),
            get_x,
            Op::Binary(AddWrap),
        ]);
    }
    ops
}
