//! Where types meet: converts an int that must be a real, and refuses a real that must be an int.

use hamblin_asm::{Diagnostic, Span, Type};
use hamblin_isa::Real;

use super::lowering::{Lowered, Lowering};
use crate::limits;
use crate::types::Stack;
use hamblin_codegen::VariableId;
use hamblin_codegen::ir::{Label, Local, LocalId, Op, Place, Shuffle};

impl Lowering<'_> {
    pub(super) fn initialise(&mut self, id: VariableId, stack: Stack) -> Lowered {
        let op = match self.compiler.program.presets.contains_key(&id) {
            true => Op::Shuffle(Shuffle::Drop),
            false => self.store(id, stack, self.span)?,
        };
        self.emit(op);
        Ok(())
    }

    pub(super) fn set(&mut self, local: LocalId, stack: Stack, at: Span) -> Lowered<Op> {
        let Local { ty, name } = self.function.locals[local].clone();
        let name = name.unwrap_or_default();
        self.assign(stack, &[ty], || {
            let hint = "a local keeps its argument's type; pass a real, such as `0.0`";
            misfit(at, format!("the local `{name}` is an int")).hint(hint)
        })?;
        Ok(Op::Set(Place::Local(local)))
    }

    pub(super) fn store(&mut self, id: VariableId, stack: Stack, at: Span) -> Lowered<Op> {
        let variable = &self.compiler.program.module.variables[id];
        let name = variable.name.clone();
        self.assign(stack, &[variable.ty()], || {
            let hint = format!("a value has the type of its first value: `0.0 value {name}`");
            misfit(at, format!("the value `{name}` is an int")).hint(hint)
        })?;
        Ok(Op::Set(Place::Value(id)))
    }

    pub(super) fn put(&mut self, id: VariableId, stack: Stack) -> Lowered<Op> {
        self.require_ints(stack, 1, "an index")?;
        let array = &self.compiler.program.module.variables[id];
        let (name, at) = (array.name.clone(), self.span);
        self.assign(stack, &[Type::Int, array.ty()], || {
            let hint = "define it with `reals`, or make an int with `round` or `trunc`";
            misfit(at, format!("the array `{name}` holds ints")).hint(hint)
        })?;
        Ok(Op::Put(id))
    }

    /// Converts the top cells to `wanted`, top first, or refuses a real with `error`.
    fn assign(&mut self, stack: Stack, wanted: &[Type], error: impl Fn() -> Diagnostic) -> Lowered {
        let found = self.compiler.typer.stacks.downwards(stack);
        if found.zip(wanted).any(|(found, &wanted)| found > wanted) {
            return Err(error());
        }
        self.convert(stack, wanted.iter().copied())
    }

    pub(super) fn require_ints(&self, stack: Stack, count: usize, what: &str) -> Lowered {
        let found = self.compiler.typer.stacks.downwards(stack);
        match found.take(count).max() {
            Some(Type::Real) => Err(self.real_for_int(&format!("{what} cannot be a real"))),
            _ => Ok(()),
        }
    }

    pub(super) fn real_for_int(&self, message: &str) -> Diagnostic {
        Diagnostic::new(self.span, message)
            .hint("`trunc`, `floor`, `ceil` and `round` make an int; `div` divides ints")
    }

    pub(super) fn stack_at(&self, label: Label) -> Stack {
        let instance = &self.compiler.typer.instances[self.id];
        instance.stacks[instance.definition.labels[label]].expect("a path leads to the label")
    }

    /// Converts `stack`, but for its top `above` ints, to the types at `label`.
    pub(super) fn convert_for(&mut self, label: Label, stack: Stack, above: usize) -> Lowered {
        let stacks = &self.compiler.typer.stacks;
        let wanted = stacks.widest(stacks.below(stack, above), self.stack_at(label));
        self.convert(stack, std::iter::repeat_n(Type::Int, above).chain(wanted))
    }

    /// Converts each int of `stack` that `wanted`, from the top down, has as a real.
    pub(super) fn convert(&mut self, stack: Stack, wanted: impl Iterator<Item = Type>) -> Lowered {
        let found = self.compiler.typer.stacks.downwards(stack);
        let cells: Vec<(Type, Type)> = found.zip(wanted).collect();
        let Some(deepest) = cells.iter().rposition(|(found, wanted)| found < wanted) else {
            return Ok(());
        };
        limits::check(&mut self.compiler.typer.fuel, 3 * deepest, self.span)?;
        // The top three cells can be rotated to the top; any above those wait in locals.
        let mut waiting = Vec::new();
        for (depth, &(found, wanted)) in cells[..=deepest].iter().enumerate() {
            if found < wanted {
                self.float(depth - waiting.len());
            }
            if depth + 2 < deepest {
                waiting.push(self.function.new_local(found.max(wanted)));
                self.emit(Op::Bind(waiting[depth]));
            }
        }
        self.emit_all(waiting.into_iter().rev().map(Op::Restore));
        Ok(())
    }

    /// Converts the int that is `depth` cells below the top, which is at most 2.
    fn float(&mut self, depth: usize) {
        let float = Op::Real(Real::FromInt);
        let (up, down) = match depth {
            0 => return self.emit(float),
            1 => (Shuffle::Swap, Shuffle::Swap),
            2 => (Shuffle::Rot, Shuffle::RotBack),
            _ => unreachable!("the cells above those wait in locals"),
        };
        self.emit_all([Op::Shuffle(up), float, Op::Shuffle(down)]);
    }
}

fn misfit(span: Span, reason: String) -> Diagnostic {
    Diagnostic::new(span, format!("cannot store a real here: {reason}"))
}
