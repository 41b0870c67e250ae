//! The operations that may take several instructions.

use hamblin_asm::{Diagnostic, Statement};
use hamblin_isa::{self as isa, Binary, Test, VARIABLES, Width};

use super::memory::literal;
use super::selector::Selector;
use crate::ir::{FunctionId, LocalId, Op, Place, Shuffle, Step, TEMPORARIES, Way};
use crate::variable::VariableId;

impl Selector<'_, '_> {
    /// The last statement of a read or a write of `place`: `direct`, or else `in_memory`.
    pub(super) fn access(
        &mut self,
        place: Place,
        direct: isa::Op,
        in_memory: fn(Width) -> isa::Op,
    ) -> Result<Statement, Diagnostic> {
        match (self.var(place), place) {
            (Some(var), _) => Ok(Statement::new(direct).var(var)),
            (None, Place::Value(value)) => {
                let statement = self.element(value, in_memory(Width::Word));
                self.push_helper(literal(0));
                Ok(statement)
            }
            (None, _) => {
                let message =
                    format!("this local lies more than {VARIABLES} cells down the return stack");
                Err(
                    Diagnostic::new(self.function.code[self.at].origin.span, message)
                        .hint("each local takes one cell, and each loop around this word two"),
                )
            }
        }
    }

    /// The last statement of an update that no instruction does.
    pub(super) fn update(
        &mut self,
        op: isa::Binary,
        place: Place,
    ) -> Result<Statement, Diagnostic> {
        let read = self.access(place, isa::Op::Get, isa::Op::Load)?;
        self.push(read);
        self.push(Statement::new(Shuffle::Swap.instruction()));
        self.push_helper(Statement::new(isa::Op::Binary(op)));
        self.access(place, isa::Op::Set, isa::Op::Store)
    }

    /// The last statement of an access to an element of `array`.
    pub(super) fn element(&mut self, array: VariableId, access: isa::Op) -> Statement {
        let variable = &self.emitter.module.variables[array];
        let (descriptor, first) =
            self.emitter
                .layout
                .access(array, variable, self.function.in_handler);
        for statement in first {
            self.push_helper(statement);
        }
        Statement::new(access).array(descriptor)
    }

    /// The last statement of an access to an element of the array that is the top cell.
    pub(super) fn element_of_top(&mut self, access: isa::Op) -> Statement {
        self.push_helper(Statement::new(isa::Op::Describe).array(self.scratch(None)));
        Statement::new(access).array(self.scratch(None))
    }

    pub(super) fn is_deep(&self, callee: FunctionId) -> bool {
        self.emitter
            .spiller
            .as_ref()
            .is_some_and(|it| it.is_deep(callee))
    }

    /// Calls a deep function. If that recurses, the cells below its arguments wait on the return
    /// stack, which can spill.
    pub(super) fn call_deep(&mut self, callee: FunctionId) {
        let Some(spiller) = &self.emitter.spiller else {
            return;
        };
        let (takes, leaves) = self.emitter.module.effect(Op::Call(callee));
        let may_move = spiller.recurses(callee)
            && takes.max(leaves) <= TEMPORARIES.into()
            && !self.function.in_handler;
        let cells = self.emitter.assembly.map.types(self.state.stack).len();
        let below = if may_move { cells - takes } else { 0 };
        let [count, uncount] =
            spiller.counting(self.function.ending, self.state.held + below as u32);
        self.beneath(takes, below, isa::Op::Save);
        count.into_iter().for_each(|it| self.push(it));
        self.push(Statement::new(isa::Op::Call).target(self.emitter.entries[&callee]));
        self.state.stack = Default::default();
        uncount.into_iter().for_each(|it| self.push(it));
        self.beneath(leaves, below, isa::Op::Restore);
    }

    /// Does `op` so many `times` beneath the `top` cells, at a moment when no temporary is in use.
    fn beneath(&mut self, top: usize, times: usize, op: isa::Op) {
        let temporaries = (0..top as u8).filter(|_| times > 0).map(Place::Temporary);
        let temporaries = Vec::from_iter(temporaries.filter_map(|it| self.var(it)));
        for &var in &temporaries {
            self.push_helper(Statement::new(isa::Op::Set).var(var));
        }
        (0..times).for_each(|_| self.push_helper(Statement::new(op)));
        for &var in temporaries.iter().rev() {
            self.push_helper(Statement::new(isa::Op::Get).var(var));
        }
    }

    /// The last statement of a counted loop's start, but for its target.
    pub(super) fn begin_loop(&mut self, way: Way) -> Statement {
        use isa::Op::{Branch, Do, Dup, Save, Third};
        let skips = match way {
            Way::Up => return Statement::new(Do),
            Way::Down => Test::Gt,
            Way::DownUnlessEqual => Test::Ge,
        };
        // The count is the distance down to the limit.
        for op in [
            Dup,
            Third,
            isa::Op::Binary(Binary::SubWrap),
            Save,
            Dup,
            Save,
        ] {
            self.push_helper(Statement::new(op));
        }
        Statement::new(Branch(skips))
    }

    /// The last statement of a counted loop's turn, but for its target.
    pub(super) fn end_turn(&mut self, index: LocalId, step: Step) -> Result<Statement, Diagnostic> {
        if let Step::Down(by) = step {
            // The processor only counts up, so the index first goes down by twice the step.
            let back = by.wrapping_mul(-2);
            let update = isa::Op::Update(Binary::AddWrap);
            let update = self.access(Place::Local(index), update, isa::Op::Store)?;
            if i8::try_from(back).is_ok() {
                self.push(update.imm(back));
            } else {
                self.push_helper(literal(back));
                self.push_helper(update);
            }
            if by > 1 {
                self.push_helper(literal(by));
            }
        }
        Ok(Statement::new(match step {
            Step::One | Step::Down(1) => isa::Op::Loop,
            Step::Popped | Step::Down(_) => isa::Op::StepLoop,
        }))
    }
}
