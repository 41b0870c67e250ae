//! The operations that may take several instructions.

use hamblin_asm::{Diagnostic, Statement};
use hamblin_isa::{self as isa, Binary, Test, VARIABLES, Width};

use super::memory::literal;
use super::selector::Selector;
use crate::ir::{LocalId, Place, Shuffle, Step, Way};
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
                let statement = self.element(value, in_memory);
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
    pub(super) fn element(&mut self, array: VariableId, access: fn(Width) -> isa::Op) -> Statement {
        let variable = &self.emitter.module.variables[array];
        let (descriptor, first) =
            self.emitter
                .layout
                .access(array, variable, self.function.in_handler);
        for statement in first {
            self.push_helper(statement);
        }
        Statement::new(access(self.width(array))).array(descriptor)
    }

    /// The last statement of an access to an element of the array that is the top cell.
    pub(super) fn element_of_top(&mut self, access: isa::Op) -> Statement {
        self.push_helper(Statement::new(isa::Op::Describe).array(self.scratch(None)));
        Statement::new(access).array(self.scratch(None))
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
