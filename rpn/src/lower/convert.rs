//! Where types meet: converts an int that must be a real, and refuses what does not fit.

use hamblin_asm::{Diagnostic, Span};
use hamblin_isa::Real;

use super::lowering::{Lowered, Lowering};
use crate::limits;
use crate::ty::Ty;
use crate::types::Stack;
use hamblin_codegen::VariableId;
use hamblin_codegen::ir::{Label, LocalId, Op, Place, Shuffle};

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
        let instance = &self.compiler.typer.instances[self.id];
        let (ty, name) = (
            instance.locals[local],
            instance.definition.locals[local].clone(),
        );
        let hint = match (
            instance.definition.first_stores.contains_key(&local),
            self.compiler.typer.stacks.top(stack),
        ) {
            (true, _) => "a scratch local has the type of what is first stored in it",
            (false, Ty::Real) if ty.kind().is_none() => {
                "a local keeps its argument's type; pass a real, such as `0.0`"
            }
            (false, _) => {
                "a local keeps its argument's type; a scratch one may have another: `{: a | t :}`"
            }
        };
        self.assign(stack, &[ty], |found| {
            misfit(
                at,
                found,
                format!("the local `{name}` is {}", ty.described()),
            )
            .hint(hint)
        })?;
        Ok(Op::Set(Place::Local(local)))
    }

    pub(super) fn store(&mut self, id: VariableId, stack: Stack, at: Span) -> Lowered<Op> {
        let variable = &self.compiler.program.module.variables[id];
        let (name, ty) = (variable.name.clone(), variable.ty().into());
        self.assign(stack, &[ty], |found| match found {
            Ty::Real => {
                let hint = format!("a value has the type of its first value: `0.0 value {name}`");
                misfit(at, found, format!("the value `{name}` is an int")).hint(hint)
            }
            _ => misfit(at, found, "a value holds a number".to_owned())
                .hint("pass the array as an argument, or give it a name with `: name … ;`"),
        })?;
        Ok(Op::Set(Place::Value(id)))
    }

    pub(super) fn put(&mut self, id: VariableId, stack: Stack) -> Lowered<Op> {
        self.require_ints(stack, 1, "an index")?;
        let array = &self.compiler.program.module.variables[id];
        let (name, at, ty) = (array.name.clone(), self.span, array.ty());
        self.assign(stack, &[Ty::Int, ty.into()], |found| {
            misfit(at, found, format!("the array `{name}` holds {ty}s")).hint(match found {
                Ty::Real => "define it with `reals`, or make an int with `round` or `trunc`",
                _ => "`copy` copies all the elements of an array",
            })
        })?;
        Ok(Op::Put(id))
    }

    /// Converts the top cells to `wanted`, top first, or refuses one with the `error` for its type.
    fn assign(&mut self, stack: Stack, wanted: &[Ty], error: impl Fn(Ty) -> Diagnostic) -> Lowered {
        let found = self.compiler.typer.stacks.downwards(stack);
        if let Some((found, _)) = found
            .zip(wanted)
            .find(|&(found, &wanted)| wanted != Ty::Clash && !found.fits(wanted))
        {
            return Err(error(found));
        }
        self.convert(stack, wanted.iter().copied())
    }

    pub(super) fn require_ints(&self, stack: Stack, count: usize, what: &str) -> Lowered {
        let mut found = self.compiler.typer.stacks.downwards(stack).take(count);
        match found.find(|ty| !ty.fits(Ty::Int)) {
            Some(Ty::Real) => Err(self.real_for_int(&format!("{what} cannot be a real"))),
            Some(_) => Err(self.array_for_number(&format!("{what} cannot be an array"))),
            None => Ok(()),
        }
    }

    pub(super) fn array_for_number(&self, message: &str) -> Diagnostic {
        Diagnostic::new(self.span, message)
            .hint("`3 a @` fetches an element, `a length` counts them, and `a start n slice` gives a part")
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
        self.convert(stack, std::iter::repeat_n(Ty::Int, above).chain(wanted))
    }

    /// Converts each int of `stack` that `wanted`, from the top down, has as a real.
    pub(super) fn convert(&mut self, stack: Stack, wanted: impl Iterator<Item = Ty>) -> Lowered {
        let found = self.compiler.typer.stacks.downwards(stack);
        let cells: Vec<(Ty, Ty)> = found.map(Ty::settled).zip(wanted).collect();
        if let Some((found, _)) = cells.iter().find(|(found, wanted)| !found.fits(*wanted)) {
            let message = format!(
                "one path comes here with {} in a cell, and another with a different type",
                found.described()
            );
            return Err(Diagnostic::new(self.span, message)
                .hint("an array can only meet an array of its own kind; a table of numbers from 0 to 255 holds bytes"));
        }
        let Some(deepest) = cells.iter().rposition(|&cell| cell == (Ty::Int, Ty::Real)) else {
            return Ok(());
        };
        limits::check(&mut self.compiler.typer.fuel, 3 * deepest, self.span)?;
        // The top three cells can be rotated to the top; any above those wait in locals.
        let mut waiting = Vec::new();
        for (depth, &(found, wanted)) in cells[..=deepest].iter().enumerate() {
            if (found, wanted) == (Ty::Int, Ty::Real) {
                self.float(depth - waiting.len());
            }
            if depth + 2 < deepest {
                waiting.push(self.function.new_local(found.join(wanted).plain()));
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

fn misfit(span: Span, found: Ty, reason: String) -> Diagnostic {
    Diagnostic::new(
        span,
        format!("cannot store {} here: {reason}", found.described()),
    )
}
