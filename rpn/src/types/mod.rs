//! Types: finds the type of every cell, and turns checked words into typed code.
//!
//! Inference is a data-flow analysis over all copies of all definitions at once. A cell's type
//! can only widen, so it ends. It reports no errors of type, because what
//! it sees on the way may not last; `lower` reports those of the copies that are really used.

mod stack;
#[cfg(test)]
mod tests;

use std::collections::{BTreeSet, HashMap};
use std::rc::Rc;

use hamblin_asm::{Diagnostic, Span, Storage};

use crate::limits;
use crate::program::{Action, Definition, DefinitionId, Program, Word};
use crate::ty::{self, Ty};
use hamblin_codegen::Fuel;
use hamblin_codegen::Table;
use hamblin_codegen::ir::{FunctionId, Label, LocalId};
pub(crate) use stack::Stack;
use stack::Stacks;

/// Copies of one definition that inference may try, of which most will not last.
const TRIAL_COPIES: usize = 16 * limits::COPIES;

/// A definition with one list of argument types.
#[derive(Debug)]
pub(crate) struct Instance {
    pub id: DefinitionId,
    pub definition: Rc<Definition>,
    pub arguments: Vec<Ty>,
    pub results: Vec<Ty>,
    pub locals: Table<LocalId, Ty>,
    /// The reads of scratch locals, whose types may still change.
    readers: Vec<Place>,
    /// The stack before each word that a path leads to.
    pub stacks: Vec<Option<Stack>>,
    /// The calls that depend on `results`, while those may still change.
    callers: Vec<Place>,
}

/// A word of an instance. The order puts callees before their callers, and words as written.
type Place = (DefinitionId, FunctionId, usize);

/// The types that have been found so far.
pub(crate) struct Typer {
    pub stacks: Stacks,
    pub instances: Table<FunctionId, Instance>,
    by_arguments: HashMap<DefinitionId, HashMap<Vec<Ty>, FunctionId>>,
    /// The words whose stack has changed since they were last looked at.
    pending: BTreeSet<Place>,
    pub fuel: Fuel,
}

impl Typer {
    pub fn new() -> Self {
        Self {
            stacks: Stacks::new(),
            instances: Table::default(),
            by_arguments: HashMap::new(),
            pending: BTreeSet::new(),
            fuel: Fuel(limits::CHECKING_STEPS),
        }
    }

    /// The copy of `definition` for `arguments`, with the types in it and in all that it calls.
    pub fn infer(
        &mut self,
        program: &mut Program,
        definition: DefinitionId,
        arguments: &[Ty],
    ) -> Result<FunctionId, Diagnostic> {
        let (function, _) = self.instance(program, definition, arguments, Span::default())?;
        while let Some(place) = self.pending.pop_first() {
            self.visit(program, place)?;
        }
        Ok(function)
    }

    /// Counts `steps` of other work towards the limit on checking.
    pub fn spend(&mut self, steps: usize) -> Result<(), Diagnostic> {
        limits::check(&mut self.fuel, steps, Span::default())
    }

    /// The types that `function` leaves.
    pub fn results(&self, function: FunctionId) -> &[Ty] {
        &self.instances[function].results
    }

    /// The copy of `id` for `arguments`, called at `span`, and whether it is new.
    fn instance(
        &mut self,
        program: &Program,
        id: DefinitionId,
        arguments: &[Ty],
        span: Span,
    ) -> Result<(FunctionId, bool), Diagnostic> {
        let copies = self.by_arguments.entry(id).or_default();
        if let Some(&function) = copies.get(arguments) {
            return Ok((function, false));
        }
        let definition = program.definitions[id].clone();
        if copies.len() == TRIAL_COPIES {
            return Err(limits::too_many_copies(&definition.name, span));
        }
        limits::check(&mut self.fuel, definition.words.len(), span)?;
        let bound = &arguments[arguments.len() - definition.arguments..];
        let mut locals = Table::default();
        for (local, _) in definition.locals.iter() {
            let scratch = definition.first_stores.get(&local).map(|_| Ty::Unknown);
            locals.push(
                bound
                    .get(locals.len())
                    .copied()
                    .or(scratch)
                    .unwrap_or(Ty::Int),
            );
        }
        let function = self.instances.push(Instance {
            id,
            arguments: arguments.to_vec(),
            locals,
            readers: Vec::new(),
            results: vec![Ty::Unknown; definition.leaves.unwrap_or(0)],
            stacks: vec![None; definition.words.len()],
            callers: Vec::new(),
            definition,
        });
        copies.insert(arguments.to_vec(), function);
        let entry = self.stacks.push(Stack::EMPTY, arguments.iter().copied());
        self.reach((id, function, 0), entry)?;
        Ok((function, true))
    }

    /// Notes that a path leads to `place` with `stack`. At a label, it meets the other paths.
    fn reach(&mut self, place: Place, mut stack: Stack) -> Result<(), Diagnostic> {
        let instance = &mut self.instances[place.1];
        let (word, known) = (instance.definition.words[place.2], instance.stacks[place.2]);
        if let (Action::Label(_), Some(known)) = (word.action, known) {
            let widest = self.stacks.widest(known, stack);
            limits::check(&mut self.fuel, widest.len(), word.span)?;
            let same = self.stacks.below(stack, widest.len());
            stack = self.stacks.push(same, widest.into_iter().rev());
        }
        if known != Some(stack) {
            instance.stacks[place.2] = Some(stack);
            self.pending.insert(place);
        }
        Ok(())
    }

    fn reach_label(&mut self, from: Place, label: Label, stack: Stack) -> Result<(), Diagnostic> {
        let position = self.instances[from.1].definition.labels[label];
        self.reach((from.0, from.1, position), stack)
    }

    /// Passes the stack before the word at `place` on to each word that can follow it.
    fn visit(&mut self, program: &mut Program, place: Place) -> Result<(), Diagnostic> {
        let instance = &self.instances[place.1];
        let Word { action, span } = instance.definition.words[place.2];
        let before = instance.stacks[place.2].expect("a pending word has been reached");
        limits::check(&mut self.fuel, 1, span)?;
        let after = match action {
            Action::Call(callee) => return self.call(program, place, callee, before, span),
            Action::Recurse => return self.call(program, place, place.0, before, span),
            Action::Jump(label) => return self.reach_label(place, label, before),
            Action::Return => return self.finish(place.1, before, span),
            Action::BranchUnless(label) => {
                let after = self.stacks.below(before, 1);
                self.reach_label(place, label, after)?;
                after
            }
            Action::Do { done, .. } => {
                let after = self.stacks.below(before, 2);
                self.reach_label(place, done, after)?;
                after
            }
            Action::Loop { body, step, .. } => {
                let after = self.stacks.below(before, step.takes());
                self.reach_label(place, body, after)?;
                after
            }
            Action::Initialise(variable) => {
                let preset = program.presets.get(&variable);
                let variable = &mut program.module.variables[variable];
                let ty = variable
                    .ty()
                    .max(ty::widest_number(self.stacks.downwards(before).take(1)));
                variable.storage = Storage::Cells(ty);
                if let Some(value) = preset {
                    variable.contents = value.meeting(ty).bits().to_le_bytes().to_vec();
                }
                self.stacks.below(before, 1)
            }
            Action::Get(local) | Action::Set(local, _) => {
                self.type_scratch(place, local, before);
                self.after(program, place.1, action, before)
            }
            _ => self.after(program, place.1, action, before),
        };
        self.reach((place.0, place.1, place.2 + 1), after)
    }

    /// Follows a use of `local` at `place`. If it is a scratch local, its first store gives its type.
    fn type_scratch(&mut self, place: Place, local: LocalId, stack: Stack) {
        let instance = &mut self.instances[place.1];
        match instance.definition.first_stores.get(&local) {
            Some(&first) if first == place.2 => {
                let ty = instance.locals[local].join(self.stacks.top(stack));
                if std::mem::replace(&mut instance.locals[local], ty) != ty {
                    self.pending.extend(instance.readers.drain(..));
                }
            }
            Some(_) => instance.readers.push(place),
            None => {}
        }
    }

    /// The stack after `action`, which only goes on to the next word.
    pub fn after(
        &mut self,
        program: &Program,
        of: FunctionId,
        action: Action,
        stack: Stack,
    ) -> Stack {
        let (takes, leaves) = match action {
            Action::Shuffle(shuffle) => {
                let (takes, leaves) = shuffle.pattern();
                let taken = self.stacks.tops(stack, takes);
                let below = self.stacks.below(stack, takes);
                return self
                    .stacks
                    .push(below, leaves.iter().map(|&cell| taken[cell]));
            }
            Action::Builtin(builtin) => {
                let widest = ty::widest_number(self.stacks.downwards(stack).take(builtin.takes));
                let results = builtin.form(widest).0.results;
                let below = self.stacks.below(stack, builtin.takes);
                return self.stacks.push(below, results.iter().map(|&ty| ty.into()));
            }
            Action::Push(value) => (0, Some(value.ty().into())),
            Action::Signature(word) => (
                word.takes.len(),
                word.result(&self.stacks.tops(stack, word.takes.len())),
            ),
            Action::Array(array) => (0, Some(Ty::of_array(&program.module.variables[array]))),
            Action::Get(local) => (0, Some(self.instances[of].locals[local])),
            Action::Load(variable) => (0, Some(program.module.variables[variable].ty().into())),
            Action::Fetch(array) => (1, Some(program.module.variables[array].ty().into())),
            Action::Bind(_) | Action::Set(..) | Action::Store(..) => (1, None),
            Action::Put(_) => (2, None),
            Action::Device(access, _) => (
                access.effect().0,
                (access.effect().1 > 0).then_some(Ty::Int),
            ),
            _ => (0, None),
        };
        self.stacks.push(self.stacks.below(stack, takes), leaves)
    }

    fn call(
        &mut self,
        program: &Program,
        place: Place,
        callee: DefinitionId,
        before: Stack,
        span: Span,
    ) -> Result<(), Diagnostic> {
        let Definition { takes, leaves, .. } = *program.definitions[callee];
        limits::check(&mut self.fuel, takes + leaves.unwrap_or(0), span)?;
        let arguments = self.stacks.tops(before, takes);
        let (function, is_new) = self.instance(program, callee, &arguments, span)?;
        let instance = &mut self.instances[function];
        if callee == place.0 {
            instance.callers.push(place);
        } else if is_new {
            // The callee comes first in the order, so its results are final by the next visit.
            self.pending.insert(place);
            return Ok(());
        }
        if leaves.is_none() {
            return Ok(());
        }
        let below = self.stacks.below(before, takes);
        let after = self.stacks.push(below, instance.results.iter().copied());
        self.reach((place.0, place.1, place.2 + 1), after)
    }

    /// Widens the results of `function` to those of a path that returns with `stack`.
    fn finish(&mut self, function: FunctionId, stack: Stack, span: Span) -> Result<(), Diagnostic> {
        let instance = &mut self.instances[function];
        limits::check(&mut self.fuel, instance.results.len(), span)?;
        let found = self.stacks.downwards(stack);
        for (result, found) in instance.results.iter_mut().rev().zip(found) {
            if found.join(*result) != *result {
                *result = found.join(*result);
                self.pending.extend(instance.callers.drain(..));
            }
        }
        Ok(())
    }
}
