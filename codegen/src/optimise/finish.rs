//! The last rewrites, which suit the instruction set but would hide things from the other passes.

use std::mem;

use hamblin_isa::{Binary, Operands, Var};

use super::block::mirrored;
use super::optimiser::Optimiser;
use crate::ir::{Function, Instruction, Op, Place};

impl Optimiser<'_> {
    /// Makes updates of variables, and puts a return straight after each call that leads to one.
    pub(super) fn finish(&self, function: &mut Function) {
        let old = mem::take(&mut function.code);
        let code = &mut function.code;
        for (at, &step) in old.iter().enumerate() {
            match (code.last().map(|last| last.op), step.op) {
                (Some(Op::Binary(op)), Op::Set(place)) if self.update(code, op, place) => {}
                (_, Op::Put(_)) if let Some(store) = take_store_between(code) => {
                    code.extend([step, store]);
                }
                // Next to its own return, the call can become a jump.
                (_, Op::Call(_)) if returns_through_label(&old[at + 1..]) => {
                    code.extend([
                        step,
                        Instruction {
                            op: Op::Return,
                            ..step
                        },
                    ]);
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

/// Takes out a store that parts a `Set` from the `Get` of the same place, which together are one
/// instruction, if only the variable with an index follows.
fn take_store_between(code: &mut Vec<Instruction>) -> Option<Instruction> {
    match code.last_chunk()?.map(|step| step.op) {
        [
            Op::Set(set),
            Op::Set(other @ (Place::Local(_) | Place::Temporary(_))),
            Op::Get(read, _),
            Op::Get(index, _),
        ] if set == read && other != read && other != index => Some(code.remove(code.len() - 3)),
        _ => None,
    }
}

fn returns_through_label(rest: &[Instruction]) -> bool {
    let next = rest
        .iter()
        .position(|step| !matches!(step.op, Op::Label(_)));
    next.is_some_and(|next| next > 0 && rest[next].op == Op::Return)
}
