//! Rewrites typed code so that it takes fewer cycles, bytes and cells.
//!
//! No rewrite changes a result's bits, the output, or whether and with which kind the program
//! traps, and none needs more of either stack. Functions are done one at a time, callees first.
//! Every pass is linear in the function's length, and each runs a bounded number of times.

mod algebra;
mod block;
mod bounded;
mod common;
mod division;
mod duplicate;
mod finish;
mod flow;
mod heat;
mod hoist;
mod inline;
mod liveness;
mod pool;
mod propagate;
mod ranges;
mod shuffles;
mod simplify;
#[cfg(test)]
mod tests;

use std::collections::HashMap;

use crate::compiler::Compiler;
use crate::ir::{Function, FunctionId, Op, Place, TEMPORARIES};
use crate::limits::Fuel;
use crate::link::Functions;
use heat::Usage;

/// How often the passes may be repeated while they still find something.
const ROUNDS: usize = 6;

/// The temporaries that any function may use between two of its operations: the first for
/// shuffles of four cells, and two for division by a constant.
const SCRATCH: u8 = 3;

/// Operations that all the calls with constant arguments may take to be folded.
const FOLDING_STEPS: usize = 2_000_000;

/// What the callers of a function need to know of it.
struct Summary {
    /// Its code before the rewrites that suit only a copy that stands by itself.
    body: Function,
    /// It overwrites only the temporaries below this one, and so do its callees.
    temporaries: u8,
    recursive: bool,
}

struct Optimiser<'a> {
    compiler: &'a mut Compiler,
    /// Whether the user's definitions are optimised too, or only the library's.
    everything: bool,
    usage: HashMap<FunctionId, Usage>,
    summaries: HashMap<FunctionId, Summary>,
    /// Operations that may still be copied by inlining, which keeps the time linear.
    copying: Fuel,
    /// Operations by which the program may still grow for the sake of speed.
    growth: Fuel,
    folding: Fuel,
}

/// Optimises the library's functions among `functions`, and the user's too if `everything`.
pub(crate) fn optimise(
    compiler: &mut Compiler,
    functions: Functions,
    everything: bool,
) -> Functions {
    let mut optimiser = Optimiser::new(compiler, &functions, everything);
    let done = functions
        .into_iter()
        .map(|(id, function)| (id, optimiser.function(id, function)));
    let mut functions = crate::link::without_unused(done.collect());
    if everything {
        pool::keep_constants_in_globals(compiler, &mut functions);
    }
    functions
}

impl<'a> Optimiser<'a> {
    fn new(compiler: &'a mut Compiler, functions: &Functions, everything: bool) -> Self {
        let size: usize = functions
            .iter()
            .map(|(_, function)| function.code.len())
            .sum();
        Self {
            usage: heat::usage(functions),
            compiler,
            everything,
            summaries: HashMap::new(),
            copying: Fuel(20_000 + 2 * size),
            growth: Fuel(400 + size / 4),
            folding: Fuel(FOLDING_STEPS),
        }
    }

    fn function(&mut self, id: FunctionId, mut function: Function) -> Function {
        if !self.everything && !self.compiler.is_library(function.scope) {
            return function;
        }
        let hot = self.usage[&id].hot;
        self.improve(&mut function);
        if self.inline_calls(&mut function, hot) {
            self.improve(&mut function);
        }
        // The library is kept small instead.
        let for_speed = !self.compiler.is_library(function.scope);
        if for_speed {
            let changes = [
                self.remove_checks(&mut function, hot),
                self.hoist_invariants(&mut function),
                self.share_repeats(&mut function),
            ];
            if changes.contains(&true) {
                self.improve(&mut function);
            }
        }
        self.summaries.insert(id, self.summary(&function));
        if for_speed {
            self.use_windows(&mut function, hot);
            if self.duplicate_tails(&mut function, hot) {
                self.improve(&mut function);
            }
            self.multiply_by_reciprocals(&mut function, hot);
        }
        self.finish(&mut function);
        function
    }

    /// Repeats the passes that make work for each other.
    fn improve(&mut self, function: &mut Function) {
        for _ in 0..ROUNDS {
            let changes = [
                self.simplify(function),
                flow::tidy(function),
                self.propagate_copies(function),
                liveness::remove_dead_stores(function),
                shuffles::shorten(function),
            ];
            if !changes.contains(&true) {
                break;
            }
        }
    }

    fn summary(&self, function: &Function) -> Summary {
        // Only copies of one definition can call each other, and callees are done first.
        let mut callees = function.callees().map(|callee| self.summaries.get(&callee));
        let definition = |function: &Function| self.compiler.scopes[function.scope].definition;
        Summary {
            body: function.clone(),
            temporaries: self.temporaries_in(function),
            recursive: callees.any(|callee| {
                callee.is_none_or(|callee| definition(&callee.body) == definition(function))
            }),
        }
    }

    /// The first temporary that neither `function` nor its callees overwrite.
    fn temporaries_in(&self, function: &Function) -> u8 {
        let used = function.code.iter().filter_map(|step| match step.op {
            Op::Set(Place::Temporary(n)) => Some(n + 1),
            Op::Call(callee) => Some(self.temporaries_of(callee)),
            _ => None,
        });
        used.fold(SCRATCH, u8::max)
    }

    fn temporaries_of(&self, callee: FunctionId) -> u8 {
        self.summaries
            .get(&callee)
            .map_or(TEMPORARIES, |callee| callee.temporaries)
    }

    /// Whether `place` may hold something else after `op`, or be gone.
    fn disturbs(&self, op: Op, place: Place) -> bool {
        match (op, place) {
            (Op::Call(_), Place::Value(_)) => true,
            (Op::Call(callee), Place::Temporary(n)) => n < self.temporaries_of(callee),
            // The loops inside a loop have later ids.
            (Op::Unloop(index), Place::Local(local)) => local >= index,
            _ => op.writes() == Some(place),
        }
    }
}
