//! What the passes share: the program, what is known of the functions that are done, and the budgets.

use std::collections::HashMap;

use super::heat::{self, Usage};
use crate::fuel::Fuel;
use crate::ir::{Function, FunctionId, Op, Place, TEMPORARIES};
use crate::module::{Functions, Module};
use crate::variable::{Role, VariableId};

/// The temporaries that any function may use between two of its operations: the first for
/// shuffles of four cells, and two for division by a constant.
pub(super) const SCRATCH: u8 = 3;

/// Operations that all the calls with constant arguments may take to be folded.
const FOLDING_STEPS: usize = 2_000_000;

/// Operations by which unrolling may make a program grow, which is about a kilobyte.
const UNROLLING: usize = 600;

/// What the callers of a function need to know of it.
pub(super) struct Summary {
    /// Its code before the rewrites that suit only a copy that stands by itself.
    pub body: Function,
    /// That code overwrites only the temporaries below this one, and so do its callees.
    pub temporaries: u8,
    /// The same for a call of it.
    pub overwritten: u8,
    pub recursive: bool,
}

pub(super) struct Optimiser<'a> {
    pub module: &'a mut Module,
    /// Whether the user's definitions are optimised too, or only the library's.
    pub everything: bool,
    pub usage: HashMap<FunctionId, Usage>,
    pub summaries: HashMap<FunctionId, Summary>,
    /// Operations that may still be copied by inlining, which keeps the time linear.
    pub copying: Fuel,
    /// Operations by which the program may still grow for the sake of speed.
    pub growth: Fuel,
    pub unrolling: Fuel,
    pub folding: Fuel,
    /// Whether the user's code has a loop that is itself begun often.
    pub has_nested_loops: bool,
}

impl<'a> Optimiser<'a> {
    pub fn new(module: &'a mut Module, functions: &Functions, everything: bool) -> Self {
        let size: usize = functions
            .iter()
            .map(|(_, function)| function.code.len())
            .sum();
        // An operation seldom takes more than a word.
        let data: u64 = module.variables.iter().map(|it| it.1.bytes()).sum();
        let is_full = data + 4 * (size + UNROLLING) as u64 > hamblin_isa::MAX_MEMORY as u64;
        let usage = heat::usage(functions);
        let mut own = functions.iter().filter(|it| !module.is_library(it.1.scope));
        Self {
            has_nested_loops: own.any(|(id, function)| heat::has_hot_loop(function, usage[id].hot)),
            usage,
            unrolling: Fuel(if module.keep_small || is_full {
                0
            } else {
                UNROLLING
            }),
            growth: Fuel(if module.keep_smallest {
                0
            } else {
                400 + size / 4
            }),
            module,
            everything,
            summaries: HashMap::new(),
            copying: Fuel(20_000 + 2 * size),
            folding: Fuel(FOLDING_STEPS),
        }
    }

    pub fn summary(&self, function: &Function) -> Summary {
        // Only copies of one definition can call each other, and callees are done first.
        let mut callees = function.callees().map(|callee| self.summaries.get(&callee));
        let definition = |function: &Function| self.module.scopes[function.scope].routine;
        Summary {
            body: function.clone(),
            temporaries: self.temporaries_in(function),
            overwritten: TEMPORARIES,
            recursive: callees.any(|callee| {
                callee.is_none_or(|callee| definition(&callee.body) == definition(function))
            }),
        }
    }

    /// The first temporary that neither `function` nor its callees overwrite.
    pub fn temporaries_in(&self, function: &Function) -> u8 {
        let used = function.code.iter().filter_map(|step| match step.op {
            Op::Set(Place::Temporary(n)) => Some(n + 1),
            Op::Call(callee) => Some(self.temporaries_of(callee)),
            _ => None,
        });
        used.fold(SCRATCH, u8::max)
    }

    /// The first temporary that `function` itself does not write. Code with no call may use the rest.
    pub fn own_temporaries(function: &Function) -> u8 {
        let used = function.code.iter().filter_map(|step| match step.op {
            Op::Set(Place::Temporary(n)) => Some(n + 1),
            _ => None,
        });
        used.fold(SCRATCH, u8::max)
    }

    pub fn temporaries_of(&self, callee: FunctionId) -> u8 {
        self.summaries
            .get(&callee)
            .map_or(TEMPORARIES, |callee| callee.overwritten)
    }

    /// The array that `array` is a window on, or else itself, and where in that it starts.
    pub fn whole(&self, array: VariableId) -> (VariableId, i32) {
        match self.module.variables[array].role {
            Role::Window { array, offset } => (array, offset),
            _ => (array, 0),
        }
    }

    /// Whether `place` may hold something else after `op`, or be gone.
    pub fn disturbs(&self, op: Op, place: Place) -> bool {
        match (op, place) {
            (Op::Call(_), Place::Value(_)) => true,
            (Op::Call(callee), Place::Temporary(n)) => n < self.temporaries_of(callee),
            // The loops inside a loop have later ids.
            (Op::Unloop(index), Place::Local(local)) => local >= index,
            _ => op.writes() == Some(place),
        }
    }
}
