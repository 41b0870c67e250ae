//! Guesses which code runs often.

use std::collections::HashMap;

use crate::ir::{Entry, Function, FunctionId, Op};
use crate::module::Functions;

/// How a function is used.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Usage {
    /// How many operations name it.
    pub calls: usize,
    /// Whether a loop, a recursion or an interrupt leads to it.
    pub hot: bool,
}

/// How each of `functions` is used.
pub(super) fn usage(functions: &Functions) -> HashMap<FunctionId, Usage> {
    let mut usage: HashMap<FunctionId, Usage> = HashMap::new();
    for (id, function) in functions.iter().rev() {
        let own = usage.entry(*id).or_default();
        own.hot |= function.callees().any(|callee| callee == *id);
        for (step, hot) in function.code.iter().zip(hot_places(function, own.hot)) {
            if let Some(callee) = step.op.function() {
                let callee = usage.entry(callee).or_default();
                callee.calls += 1;
                callee.hot |= hot || matches!(step.op, Op::Address(_, Entry::Interrupt));
            }
        }
    }
    usage
}

/// Whether a function that is itself `hot` or not has a loop that is begun often.
pub(super) fn has_hot_loop(function: &Function, hot: bool) -> bool {
    let (places, hot) = (function.label_places(), hot_places(function, hot));
    function.code.iter().enumerate().any(|(at, step)| {
        let start = step.op.target().map(|label| places[label]);
        start.is_some_and(|start| start < at && hot[start.saturating_sub(1)])
    })
}

/// For each operation of a function that is itself `hot` or not, whether it runs often.
pub(super) fn hot_places(function: &Function, hot: bool) -> Vec<bool> {
    let places = function.label_places();
    // How many loops start at each operation, less those that end just before it.
    let mut changes = vec![0; function.code.len() + 1];
    for (at, step) in function.code.iter().enumerate() {
        if let Some(start) = step.op.target().map(|label| places[label])
            && start < at
        {
            changes[start] += 1;
            changes[at + 1] -= 1;
        }
    }
    let depths = changes.into_iter().scan(0, |depth, change| {
        *depth += change;
        Some(*depth)
    });
    depths.map(|depth| hot || depth > 0).collect()
}
