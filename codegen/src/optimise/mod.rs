//! Rewrites typed code so that it takes fewer cycles, bytes and cells.
//!
//! No rewrite changes a result's bits, the output, or whether and with which kind the program
//! traps, and none needs more of either stack. Functions are done one at a time, callees first.
//! Every pass is linear in the function's length, and each runs a bounded number of times.

mod algebra;
mod block;
mod bounded;
mod chains;
mod common_subexpressions;
mod cost;
mod division;
mod finish;
mod flow;
mod heat;
mod hoist;
mod inline;
mod joins;
mod liveness;
mod loops;
mod optimiser;
mod placement;
mod pool;
mod promote;
mod propagate;
mod ranges;
mod reload;
mod selections;
mod shuffles;
mod simplify;
mod sinking;
mod specialise;
mod tail_duplication;
#[cfg(test)]
mod tests;
mod views;

use crate::handlers;
use crate::ir::{Function, FunctionId};
use crate::module::{Functions, Module, drop_unused};
pub(crate) use block::mirrored;
use optimiser::Optimiser;

/// How often the passes may be repeated while they still find something.
const ROUNDS: usize = 6;

/// Optimises the library's functions among `functions`, and the user's too if `everything`.
/// The result is ready to be emitted.
pub fn optimise(module: &mut Module, mut functions: Functions, everything: bool) -> Functions {
    if everything {
        specialise::for_known_arrays(module, &mut functions);
    }
    handlers::poll_shared_variables(module, &mut functions);
    let mut optimiser = Optimiser::new(module, &functions, everything);
    let done = functions
        .into_iter()
        .map(|(id, function)| (id, optimiser.function(id, function)));
    let mut functions = done.collect();
    drop_unused(&mut functions);
    if everything && !module.keep_smallest {
        pool::keep_constants_in_globals(module, &mut functions);
    }
    views::describe_once(module, &mut functions, everything);
    handlers::separate(module, &mut functions);
    functions
}

impl Optimiser<'_> {
    fn function(&mut self, id: FunctionId, mut function: Function) -> Function {
        if !self.everything && !self.module.is_library(function.scope) {
            return function;
        }
        let hot = self.usage[&id].hot;
        self.improve(&mut function);
        if self.inline_calls(&mut function, hot) {
            self.improve(&mut function);
        }
        // The library is kept small instead.
        let for_speed = !self.module.is_library(function.scope);
        if for_speed {
            let changes = [
                self.change_only_if_chosen(&mut function),
                self.remove_checks(&mut function, hot),
                self.hoist_invariants(&mut function),
            ];
            if changes.contains(&true) {
                self.improve(&mut function);
            }
        }
        self.summaries.insert(id, self.summary(&function));
        if self.promote_locals(&mut function) {
            self.improve(&mut function);
        }
        if for_speed {
            if self.inline_recursion(id, &mut function) {
                self.improve(&mut function);
            }
            if self.store_before_joins(&mut function, hot) {
                self.improve(&mut function);
            }
            self.use_windows(&mut function, hot);
            let changes = [
                self.unroll(&mut function, hot),
                self.keep_compared_elements(&mut function),
                self.share_repeats(&mut function),
            ];
            if changes.contains(&true) {
                self.improve(&mut function);
            }
            self.sink_stores(&mut function, hot);
            if self.duplicate_tails(&mut function, hot) {
                self.improve(&mut function);
            }
            self.multiply_by_reciprocals(&mut function, hot);
            self.place_unlikely_code(&mut function, hot);
            self.chain_branches(&mut function, hot);
        }
        let overwritten = self.temporaries_in(&function);
        self.summaries
            .entry(id)
            .and_modify(|it| it.overwritten = overwritten);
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
}
