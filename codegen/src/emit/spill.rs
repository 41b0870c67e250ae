//! Lets calls nest deeper than the two stacks do.
//!
//! A function is *deep* if it and its callees may need much of the return stack. Only deep functions
//! call deep ones, so a count that is kept around just those calls is the stack's exact depth. A
//! deep function that finds too little room moves the whole return stack to an array, calls itself,
//! and moves it back. When the array is full, the return stack overflows as usual.

use std::collections::HashMap;

use hamblin_asm::{Assembly, Label, SiteId, SourceMap, Statement};
use hamblin_isa::Op::{
    Branch, Call, Drop, Dup, Get, Load, Peek, Restore, Return, Save, Set, Store, Update,
};
use hamblin_isa::{Binary, RETURN_CELLS, Test, Var, Width};

use super::frame::Frame;
use super::memory::{Layout, literal};
use crate::ir::{self, Ending, Function, FunctionId, Place};
use crate::module::{Functions, Module, Spill, reachable};

/// The most cells that a function and its callees need if it is not deep.
const SHALLOW: u32 = 96;
/// The most cells that are kept free for an interrupt's handler, which never spills.
const FOR_HANDLERS: u32 = 64;
/// The need of a function that leads to a recursion.
const ENDLESS: u32 = u32::MAX;
/// The count of an empty stack. From here, every depth is a number of one byte.
const EMPTY: i32 = -128;
/// Added to the count while a handler runs, so that no function finds the stack full.
const NEVER_FULL: i32 = -4096;

/// How many cells of the return stack the functions of a program need.
pub(super) struct Needs {
    /// With all their callees.
    whole: HashMap<FunctionId, u32>,
    /// With the callees that are not deep.
    own: HashMap<FunctionId, u32>,
    for_handlers: u32,
    /// The most that one level of a recursion takes.
    level: u32,
}

impl Needs {
    /// `None` unless the module may spill, and the return stack may be too small for it.
    pub fn of(module: &Module, functions: &Functions) -> Option<Self> {
        module.spill?;
        let (whole, own, for_handlers, level) = Default::default();
        let mut needs = Self {
            whole,
            own,
            for_handlers,
            level,
        };
        for (id, function) in functions {
            let level = needs.add(*id, function, module);
            if level > needs.level
                && reachable(functions, function.callees(), ir::Op::function).contains(id)
            {
                needs.level = level;
            }
        }
        let most = needs.whole.values().max()?;
        (most.saturating_add(needs.for_handlers) > RETURN_CELLS as u32).then_some(needs)
    }

    /// Returns the most cells that the function holds during a call that leads to a recursion.
    fn add(&mut self, id: FunctionId, function: &Function, module: &Module) -> u32 {
        let mut map = SourceMap::default();
        let frame = Frame::of(function, module, &mut map);
        let (mut whole, mut own, mut level) = (0, 0, 0);
        for (step, state) in function.code.iter().zip(frame.states) {
            let Some(state) = state else { continue };
            let (held, beyond) = match step.op {
                ir::Op::Call(callee) => {
                    // Callees come first, but for those of a recursion.
                    let need = self.whole.get(&callee).copied().unwrap_or(ENDLESS);
                    let mut held = state.held + 1;
                    if need == ENDLESS {
                        held += (map.types(state.stack).len() - module.effect(step.op).0) as u32;
                        level = level.max(held);
                    }
                    (held, need)
                }
                _ => (state.held, 0),
            };
            whole = whole.max(held.saturating_add(beyond));
            // A deep callee needs one cell to spill the others.
            own = own.max(held + if beyond > SHALLOW { 1 } else { beyond });
        }
        if function.ending == Ending::Resume {
            self.for_handlers = self.for_handlers.max(whole.min(FOR_HANDLERS) + 1);
        }
        self.whole.insert(id, whole);
        self.own.insert(id, own);
        level
    }
}

/// If `functions` may spill, the most cells that a level of recursion takes, which is 0 with none.
pub fn cells_per_level(module: &Module, functions: &Functions) -> Option<u32> {
    Needs::of(module, functions).map(|needs| needs.level)
}

/// Writes the code that counts and spills.
pub(super) struct Spiller {
    needs: Needs,
    depth: Var,
    top: Var,
    array: u8,
    capacity: i32,
    spill: Label,
    fill: Label,
}

impl Spiller {
    pub fn new(
        needs: Needs,
        module: &Module,
        layout: &Layout,
        assembly: &mut Assembly,
    ) -> Option<Self> {
        let Spill { depth, top, array } = module.spill?;
        Some(Self {
            needs,
            depth: layout.global(Place::Value(depth))?,
            top: layout.global(Place::Value(top))?,
            array: layout.descriptor(array)?,
            capacity: module.variables[array].length? as i32,
            spill: assembly.label("spill"),
            fill: assembly.label("fill"),
        })
    }

    pub fn is_deep(&self, function: FunctionId) -> bool {
        self.needs.whole[&function] > SHALLOW
    }

    /// Whether a call of `function` leads to a recursion, and so must leave the nest empty.
    pub fn recurses(&self, function: FunctionId) -> bool {
        self.needs.whole[&function] == ENDLESS
    }

    /// What goes before and after a call of a deep function, from one that holds `held` cells.
    pub fn counting(&self, caller: Ending, held: u32) -> [Vec<Statement>; 2] {
        let cells = if caller == Ending::Resume {
            NEVER_FULL
        } else {
            held as i32 + 1
        };
        let add = Statement::new(Update(Binary::Add)).var(self.depth);
        [cells, -cells].map(|cells| match i8::try_from(cells) {
            Ok(_) => vec![add.clone().imm(cells)],
            Err(_) => vec![literal(cells), add.clone()],
        })
    }

    /// Appends the start of the function `id`, which the processor enters at `entry`.
    pub fn enter(
        &self,
        id: FunctionId,
        ending: Ending,
        entry: Option<Label>,
        site: SiteId,
        assembly: &mut Assembly,
    ) {
        let (plain, body) = (Statement::new, assembly.label(""));
        let statements = match (ending, entry) {
            (Ending::Halt, _) => vec![
                literal(EMPTY),
                plain(Set).var(self.depth),
                literal(0),
                plain(Set).var(self.top),
            ],
            (Ending::Return, Some(entry)) if self.is_deep(id) => {
                let room = (RETURN_CELLS as u32)
                    .saturating_sub(self.needs.own[&id] + self.needs.for_handlers);
                let most = EMPTY + room.clamp(1, 255) as i32;
                let calls = [self.spill, entry, self.fill].map(|it| plain(Call).target(it));
                let test = plain(Branch(Test::Le))
                    .var(self.depth)
                    .imm(most)
                    .target(body);
                [&[test][..], &calls, &[plain(Return).var(Var::Local(0))]].concat()
            }
            _ => return,
        };
        statements
            .into_iter()
            .for_each(|it| assembly.push(it, Some(site)));
        assembly.place(body);
    }

    /// Appends the two routines. Each keeps its own return address on the nest, and the number of
    /// cells lies in the array after them.
    pub fn append_routines(&self, assembly: &mut Assembly) {
        let plain = Statement::new;
        let add = |number: i32| plain(hamblin_isa::Op::Binary(Binary::Add)).imm(number);
        let step = |by: i32| plain(Update(Binary::Add)).var(self.top).imm(by);
        let [store, load] =
            [Store, Load].map(|op| plain(op(Width::Word)).var(self.top).array(self.array));
        let again = |label| plain(Peek(Test::Ne)).imm(0).target(label);
        let [depth, set_depth] = [Get, Set].map(|op| plain(op).var(self.depth));
        let ret = plain(Return).var(Var::Local(0));
        let [out, back, full] = ["", "", ""].map(|name| assembly.label(name));
        let blocks = [
            (
                self.spill,
                vec![
                    depth.clone(),
                    plain(hamblin_isa::Op::Binary(Binary::Add)).var(self.top),
                    literal(self.capacity + EMPTY),
                    plain(Branch(Test::Ge)).target(full),
                    plain(Restore),
                    depth,
                    add(-EMPTY),
                    plain(Dup),
                ],
            ),
            (
                out,
                vec![
                    plain(Restore),
                    store.clone(),
                    step(1),
                    add(-1),
                    again(out),
                    plain(Drop),
                    store,
                    step(1),
                    literal(EMPTY + 1),
                    set_depth.clone(),
                    plain(Save),
                ],
            ),
            (full, vec![ret.clone()]),
            (
                self.fill,
                vec![
                    plain(Restore),
                    step(-1),
                    load.clone(),
                    plain(Dup),
                    add(EMPTY),
                    set_depth,
                ],
            ),
            (
                back,
                vec![
                    step(-1),
                    load,
                    plain(Save),
                    add(-1),
                    again(back),
                    plain(Drop),
                    plain(Save),
                    ret,
                ],
            ),
        ];
        for (label, statements) in blocks {
            assembly.place(label);
            statements
                .into_iter()
                .for_each(|it| assembly.push(it, None));
        }
    }
}
