//! Keeps numbers that loops use in spare globals, where that saves a cycle each time.

use std::collections::HashMap;

use hamblin_isa::{Instruction, Operands, Var};

use super::heat::{hot_places, usage};
use crate::constant::Constant;
use crate::ir::VALUE_GLOBALS;
use crate::ir::{Op, Place};
use crate::module::Functions;
use crate::module::Module;
use crate::variable::Variable;

/// Gives each such number of the user's code a hidden value, while there are globals for them.
pub(super) fn keep_constants_in_globals(module: &mut Module, functions: &mut Functions) {
    let usage = usage(functions);
    let variables = module.variables.iter();
    let values = variables
        .filter(|(_, variable)| variable.length.is_none())
        .count();
    let mut pool = HashMap::new();
    for (id, function) in functions {
        if module.is_library(function.scope) {
            continue;
        }
        let hot = hot_places(function, usage[id].hot);
        for at in (0..function.code.len()).filter(|&at| hot[at]) {
            let Op::Push(number) = function.code[at].op else {
                continue;
            };
            let has_room = pool.contains_key(&number) || values + pool.len() < VALUE_GLOBALS;
            if has_room && is_slow(number, function.code[at + 1].op) {
                let new = || module.variables.push(Variable::hidden(number));
                let place = Place::Value(*pool.entry(number).or_insert_with(new));
                function.code[at].op = Op::Get(place, number.ty());
            }
        }
    }
}

/// Whether `number` takes a cycle more than a global would, before `next`.
fn is_slow(number: Constant, next: Op) -> bool {
    let imm = Some(number.bits() as i32);
    let takes = |op, var, imm| {
        let operands = Operands {
            var,
            imm,
            ..Operands::default()
        };
        Instruction::shortest(op, operands)
    };
    let is_wide = takes(hamblin_isa::Op::Lit, None, imm).is_some_and(|lit| lit.row.cycles > 1);
    let Op::Binary(next) = next else {
        return is_wide;
    };
    let op = hamblin_isa::Op::Binary(next);
    is_wide || (takes(op, None, imm).is_none() && takes(op, Some(Var::Global(0)), None).is_some())
}
