//! Finds what each operation of a function has on the two stacks.

use hamblin_asm::{SourceMap, Type, Types};

use crate::ir::{Function, LocalId, Op};
use crate::module::Module;
use crate::table::Table;

/// The two stacks before an operation.
#[derive(Clone, Copy, Debug)]
pub(super) struct State {
    /// The types on the nest, from the function's first argument up.
    pub stack: Types,
    /// The cells above the return address.
    pub held: u32,
}

/// The stacks throughout one function.
pub(super) struct Frame {
    /// For each operation, unless no path leads to it.
    pub states: Vec<Option<State>>,
    /// Each local's cell above the return address. A loop's count lies just below its index.
    pub slots: Table<LocalId, Option<u32>>,
}

impl Frame {
    pub fn of(function: &Function, module: &Module, map: &mut SourceMap) -> Self {
        let mut frame = Self {
            states: vec![None; function.code.len()],
            slots: Table::filled(function.locals.len(), None),
        };
        let places = function.label_places();
        let stack = push(map, Types::default(), &function.arguments);
        let mut pending = vec![(0, State { stack, held: 0 })];
        while let Some((at, before)) = pending.pop() {
            if frame.states[at].is_some() {
                continue;
            }
            frame.states[at] = Some(before);
            let op = function.code[at].op;
            let after = State {
                stack: stack_after(op, before.stack, function, module, map),
                held: frame.held_after(op, before.held),
            };
            pending.extend(op.target().map(|label| (places[label], after)));
            pending.extend(op.goes_on().then_some((at + 1, after)));
        }
        frame
    }

    /// The cell of `local`, which has begun.
    pub fn slot(&self, local: LocalId) -> u32 {
        self.slots[local].expect("a local begins before it is used")
    }

    fn held_after(&mut self, op: Op, held: u32) -> u32 {
        let (local, slot) = match op {
            Op::Bind(local) => (local, held),
            Op::Do { index, .. } => (index, held + 1),
            Op::Restore(local) => return self.slot(local),
            Op::Unloop(index) => return self.slot(index) - 1,
            _ => return held,
        };
        self.slots[local] = Some(slot);
        slot + 1
    }
}

fn push(map: &mut SourceMap, below: Types, types: &[Type]) -> Types {
    types
        .iter()
        .fold(below, |stack, &ty| map.push_type(stack, ty))
}

/// `stack` without its top `count` cells.
pub(super) fn below(map: &SourceMap, stack: Types, count: usize) -> Types {
    (0..count).fold(stack, |stack, _| map.pop_type(stack).unwrap_or_default().0)
}

fn stack_after(
    op: Op,
    stack: Types,
    function: &Function,
    module: &Module,
    map: &mut SourceMap,
) -> Types {
    let (takes, leaves) = module.effect(op);
    let rest = below(map, stack, takes);
    let ty = match op {
        Op::Call(callee) => return push(map, rest, &module.functions[&callee].results),
        Op::Shuffle(shuffle) => {
            return shuffle.pattern().1.iter().fold(rest, |top, cell| {
                let from = map.pop_type(below(map, stack, takes - 1 - cell));
                map.push_type(top, from.unwrap_or_default().1)
            });
        }
        Op::Restore(local) => function.locals[local].ty,
        _ => module.result_type(op),
    };
    push(map, rest, &[ty; 2][..leaves])
}
