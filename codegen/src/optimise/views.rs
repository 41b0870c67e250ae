//! Describes an array once, as it is stored in a local, and not before each access to it.
//!
//! Each local that is indexed gets a view, above all that the function's callees use. So only a
//! recursion spoils a view, and it is described again after one.

use std::collections::HashMap;
use std::mem;

use hamblin_asm::Type;

use super::liveness::{Live, live_after};
use crate::ir::{Function, Instruction, Op, Place, RoutineId, Through, VIEWS};
use crate::module::{Functions, Module};

/// Rewrites the library's functions, and the user's too if `everything`.
pub(super) fn describe_once(module: &Module, functions: &mut Functions, everything: bool) {
    let routine = |function: &Function| module.scopes[function.scope].routine;
    // The first view that no copy of a routine overwrites.
    let mut used = HashMap::<RoutineId, u8>::new();
    for (_, function) in functions {
        let own = routine(function);
        let callees = function.callees().map(|id| routine(&module.functions[&id]));
        let others = callees.filter(|&callee| callee != own);
        // A callee that comes later leads back here, and may overwrite any.
        let mut top = others
            .map(|callee| *used.get(&callee).unwrap_or(&VIEWS))
            .max()
            .unwrap_or(0);
        if everything || module.is_library(function.scope) {
            let recurses =
                |op| matches!(op, Op::Call(id) if routine(&module.functions[&id]) == own);
            top += use_views(module, function, top, recurses);
        }
        let most = used.entry(own).or_default();
        *most = top.max(*most);
    }
}

/// The place whose array the operation at `at` pushes, only for the next one to index it.
fn indexed(code: &[Instruction], at: usize) -> Option<Place> {
    match (code[at].op, code.get(at + 1)?.op) {
        (Op::Get(place, _), Op::Load(_) | Op::Store(_)) => Some(place),
        _ => None,
    }
}

/// Gives out views from `first` on, and tells how many.
fn use_views(
    module: &Module,
    function: &mut Function,
    first: u8,
    recurses: impl Fn(Op) -> bool,
) -> u8 {
    let mut places = Vec::new();
    for place in (0..function.code.len()).filter_map(|at| indexed(&function.code, at)) {
        if places.len() < usize::from(VIEWS - first) && !places.contains(&place) {
            places.push(place);
        }
    }
    if places.is_empty() {
        return 0;
    }
    let number = |place: Option<Place>| places.iter().position(|&it| Some(it) == place);
    let bit = |place| number(place).map_or(0, |number| 1 << number);
    let spoilt = |op: Op| {
        if recurses(op) {
            Live::MAX
        } else {
            bit(op.writes())
        }
    };
    let code = &function.code;
    let before = |at: usize, live: Live| live & !spoilt(code[at].op) | bit(indexed(code, at));
    let Some(live) = live_after(function, before) else {
        return 0;
    };
    let old = mem::take(&mut function.code);
    let mut steps = old.iter().copied().enumerate();
    while let Some((at, step)) = steps.next() {
        if let Some(number) = number(indexed(&old, at))
            && let Some((_, mut access)) = steps.next()
        {
            if let Op::Load(Through { view, .. }) | Op::Store(Through { view, .. }) = &mut access.op
            {
                *view = Some(first + number as u8);
            }
            function.code.push(access);
            continue;
        }
        let stale = live[at] & spoilt(step.op);
        let views = places
            .iter()
            .zip(first..)
            .filter(|it| stale & bit(Some(*it.0)) != 0);
        let describe = |(&place, view)| [Op::Get(place, Type::Array), Op::Describe(view)];
        let mut ops = Vec::from_iter(views.flat_map(describe));
        // Where a call's results may fill the stack, the top one makes room.
        if let (Op::Call(callee), false) = (step.op, ops.is_empty())
            && let Function {
                arguments, results, ..
            } = &*module.functions[&callee]
            && let Some(&top) = results.last().filter(|_| results.len() >= arguments.len())
        {
            ops.insert(0, Op::Set(Place::Temporary(0)));
            ops.push(Op::Get(Place::Temporary(0), top));
        }
        function.code.push(step);
        function
            .code
            .extend(ops.into_iter().map(|op| Instruction { op, ..step }));
    }
    places.len() as u8
}
