//! Replaces calls by copies of their callees, whose locals become temporaries.

use std::collections::HashMap;
use std::mem;

use super::heat::hot_places;
use super::optimiser::{Optimiser, Summary};
use crate::ir::{
    Ending, Function, FunctionId, Instruction, Label, Local, LocalId, Op, Origin, Place, Scope,
    ScopeId, TEMPORARIES,
};
use crate::table::Table;

/// Operations in a callee that is no larger than its call and return.
const TINY: usize = 4;

/// The most operations in a callee that is copied because its call runs often.
const SMALL: usize = 48;

/// The most operations in a callee that is moved to its only call.
const LARGE: usize = 160;

/// The most operations in a definition that is copied into itself.
const RECURSIVE: usize = 32;

/// The most calls that are inlined into each other.
const DEEPEST: usize = 12;

impl Optimiser<'_> {
    /// Tells whether it changed anything.
    pub(super) fn inline_calls(&mut self, function: &mut Function, hot: bool) -> bool {
        let hot = hot_places(function, hot);
        let mut changed = false;
        for (step, hot) in mem::take(&mut function.code).into_iter().zip(hot) {
            match step.op {
                Op::Call(callee) if self.should_inline(callee, step.origin, hot) => {
                    let callee = &self.summaries[&callee];
                    Copier::new(function, callee, step.origin, &mut self.module.scopes).copy();
                    changed = true;
                }
                _ => function.code.push(step),
            }
        }
        changed
    }

    /// Replaces each call that a small definition makes of itself by a copy, which halves the
    /// calls. Locals would have to be released, which takes as long. Tells whether it changed anything.
    pub(super) fn inline_recursion(&mut self, id: FunctionId, function: &mut Function) -> bool {
        let size = function.code.len();
        if size > RECURSIVE
            || function
                .code
                .iter()
                .any(|step| matches!(step.op, Op::Bind(_)))
        {
            return false;
        }
        let old = mem::take(&mut function.code);
        for (at, &step) in old.iter().enumerate() {
            // A call before a return becomes a jump.
            let is_last = || {
                let mut rest = old[at + 1..].iter().map(|step| step.op);
                rest.find(|op| !matches!(op, Op::Label(_))) == Some(Op::Return)
            };
            if step.op == Op::Call(id) && !is_last() && self.unrolling.burn(size) {
                let callee = &self.summaries[&id];
                Copier::new(function, callee, step.origin, &mut self.module.scopes).copy();
            } else {
                function.code.push(step);
            }
        }
        function.code != old
    }

    fn should_inline(&mut self, id: FunctionId, call: Origin, hot: bool) -> bool {
        let Some(callee) = self.summaries.get(&id).filter(|callee| !callee.recursive) else {
            return false;
        };
        let size = callee.body.code.len();
        if size > LARGE
            || callee.body.ending != Ending::Return
            || usize::from(callee.temporaries) + named_locals(&callee.body).len()
                > TEMPORARIES.into()
        {
            return false;
        }
        let outwards = |origin: &Origin| self.module.scopes[origin.scope].inlined_at;
        let depth = |step: &Instruction| std::iter::successors(Some(step.origin), outwards).count();
        if callee.body.code.iter().any(|step| depth(step) > DEEPEST) {
            return false;
        }
        let in_library = self.module.is_library(callee.body.scope);
        if self.module.keeps_calls && !in_library {
            return false;
        }
        let is_only_call =
            self.usage[&id].calls == 1 && in_library == self.module.is_library(call.scope);
        let is_free = size <= TINY || is_only_call;
        let pays = is_free || (hot && !in_library && size <= SMALL && self.growth.burn(size));
        pays && self.copying.burn(size + callee.body.locals.len())
    }
}

/// The locals that `function` binds for the whole of a call.
fn named_locals(function: &Function) -> Vec<LocalId> {
    let bound = function.code.iter().filter_map(|step| match step.op {
        Op::Bind(local) if function.locals[local].name.is_some() => Some(local),
        _ => None,
    });
    bound.collect()
}

/// Appends a callee to a function, with labels, locals and scopes of the function's own.
struct Copier<'a> {
    function: &'a mut Function,
    callee: &'a Summary,
    call: Origin,
    named: Vec<LocalId>,
    first_label: u32,
    first_local: u32,
    scopes: &'a mut Table<ScopeId, Scope>,
    copied_scopes: HashMap<ScopeId, ScopeId>,
}

impl<'a> Copier<'a> {
    fn new(
        function: &'a mut Function,
        callee: &'a Summary,
        call: Origin,
        scopes: &'a mut Table<ScopeId, Scope>,
    ) -> Self {
        let (first_label, first_local) = (function.labels, function.locals.len() as u32);
        function.labels += callee.body.labels;
        for (_, local) in callee.body.locals.iter() {
            function.locals.push(Local {
                name: None,
                ..*local
            });
        }
        Self {
            function,
            callee,
            call,
            named: named_locals(&callee.body),
            first_label,
            first_local,
            scopes,
            copied_scopes: HashMap::new(),
        }
    }

    fn copy(mut self) {
        let end = self.function.new_label();
        for step in &self.callee.body.code {
            let (op, origin) = (self.op(step.op, end), self.origin(step.origin));
            self.function.code.push(Instruction { op, origin });
        }
        let (op, origin) = (Op::Label(end), self.call);
        self.function.code.push(Instruction { op, origin });
    }

    fn op(&self, mut op: Op, end: Label) -> Op {
        if let Op::Label(label) = &mut op {
            label.0 += self.first_label;
        } else if let Some(label) = op.target_mut() {
            label.0 += self.first_label;
        }
        match &mut op {
            Op::Return => return Op::Jump(end),
            Op::Bind(local) if self.named.contains(local) => return Op::Set(self.place(*local)),
            Op::Get(place, _) | Op::Set(place) => {
                if let Place::Local(local) = *place {
                    *place = self.place(local);
                }
            }
            Op::Bind(local) | Op::Restore(local) | Op::Unloop(local) => local.0 += self.first_local,
            Op::Do { index, .. } | Op::Loop { index, .. } => index.0 += self.first_local,
            _ => {}
        }
        op
    }

    /// Where the callee's `local` lives now: above the temporaries that the callee overwrites.
    fn place(&self, local: LocalId) -> Place {
        match self.named.iter().position(|&named| named == local) {
            Some(number) => Place::Temporary(self.callee.temporaries + number as u8),
            None => Place::Local(LocalId(local.0 + self.first_local)),
        }
    }

    /// `origin`, in a copy of its scope and of each scope between that one and the call.
    fn origin(&mut self, origin: Origin) -> Origin {
        let outwards = |scope: &ScopeId| Some(self.scopes[*scope].inlined_at?.scope);
        let new: Vec<ScopeId> = std::iter::successors(Some(origin.scope), outwards)
            .take_while(|scope| !self.copied_scopes.contains_key(scope))
            .collect();
        for scope in new.into_iter().rev() {
            let copied = |call: Origin| Origin {
                scope: self.copied_scopes[&call.scope],
                ..call
            };
            let inlined_at = Some(self.scopes[scope].inlined_at.map_or(self.call, copied));
            let copy = self.scopes.push(Scope {
                inlined_at,
                ..self.scopes[scope]
            });
            self.copied_scopes.insert(scope, copy);
        }
        Origin {
            scope: self.copied_scopes[&origin.scope],
            ..origin
        }
    }
}
