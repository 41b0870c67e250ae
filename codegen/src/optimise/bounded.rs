//! Rewrites that hold only for operands within bounds, in code that runs often.

use std::mem;

use hamblin_isa::{Binary, Test};

use super::heat::hot_places;
use super::optimiser::Optimiser;
use super::ranges::Range;
use crate::constant::Constant;
use crate::ir::{Function, Instruction, Op};
use crate::variable::{Role, Variable, VariableId};

/// How many bytes before its array a window may start. The code that describes it is longer, so
/// no window starts below address 0.
const LEAD: i64 = 4;

/// Windows are made only while there are few enough variables for each to have a descriptor.
const MOST_VARIABLES: usize = hamblin_isa::DESCRIPTORS - 1;

impl Optimiser<'_> {
    /// Drops the check from arithmetic that cannot overflow. A product is then quicker, and all of
    /// it can be moved more freely. Tells whether it changed anything.
    pub(super) fn remove_checks(&self, function: &mut Function, hot: bool) -> bool {
        let (hot, ranges) = (hot_places(function, hot), self.operand_ranges(function));
        let mut changed = false;
        for (at, step) in function.code.iter_mut().enumerate() {
            if step.op == Op::Flag(Test::Below) && ranges[at].iter().all(|it| it.low >= 0) {
                // Only the signed comparison is a part of a branch.
                (step.op, changed) = (Op::Flag(Test::Lt), true);
            }
            let wrapping = match step.op {
                Op::Binary(Binary::Add) => Binary::AddWrap,
                Op::Binary(Binary::Mul) => Binary::MulWrap,
                _ => continue,
            };
            if hot[at] && Range::exact(wrapping, ranges[at][0], ranges[at][1]).is_some() {
                (step.op, changed) = (Op::Binary(wrapping), true);
            }
        }
        changed
    }

    /// Turns `x 1+ a @` into `x w @`, where `w` is a window on `a` that starts one element later.
    pub(super) fn use_windows(&mut self, function: &mut Function, hot: bool) {
        let (hot, ranges) = (hot_places(function, hot), self.operand_ranges(function));
        for (at, mut step) in mem::take(&mut function.code).into_iter().enumerate() {
            if let (Op::Fetch(array) | Op::Put(array), true) = (&mut step.op, hot[at])
                && let Some(offset) = added_number(&function.code)
                && let Some(window) = self.window(*array, offset, ranges[at - 1])
            {
                function.code.truncate(function.code.len() - 2);
                *array = window;
            }
            function.code.push(step);
        }
    }

    /// A window for the sum of an index and `offset`, whose ranges are given, if an access through
    /// it is out of bounds just when the sum is.
    pub(super) fn window(
        &mut self,
        array: VariableId,
        offset: i32,
        [index, number]: [Range; 2],
    ) -> Option<VariableId> {
        let variables = &mut self.module.variables;
        let (whole, shift) = (&variables[array], i64::from(offset));
        if matches!(whole.role, Role::Window { .. }) {
            return None;
        }
        let length = u16::try_from(i64::from(whole.length?) - shift).ok()?.into();
        let sum = Range::exact(Binary::Add, index, number)?;
        if index.low < 0 || sum.low < 0 || shift * (whole.width() as i64) < -LEAD {
            return None;
        }
        let role = Role::Window { array, offset };
        let known = variables
            .iter()
            .take(MOST_VARIABLES)
            .find(|(_, variable)| variable.role == role);
        if known.is_some() || variables.len() >= MOST_VARIABLES {
            return known.map(|(window, _)| window);
        }
        let (storage, length) = (whole.storage, Some(length));
        Some(variables.push(Variable {
            storage,
            length,
            role,
            ..Variable::hidden(Constant::Int(0))
        }))
    }
}

/// The number that `code` ends by adding.
fn added_number(code: &[Instruction]) -> Option<i32> {
    match code.last_chunk()?.map(|step| step.op) {
        [
            Op::Push(Constant::Int(number)),
            Op::Binary(Binary::Add | Binary::AddWrap),
        ] => Some(number),
        _ => None,
    }
}
