//! Turns the copies of definitions that a program uses into typed code, or finds their type errors.

mod arrays;
mod convert;
mod lowering;
mod words;

use std::collections::HashSet;
use std::rc::Rc;

use hamblin_asm::{Diagnostic, Span};
use hamblin_codegen::ir::{Function, FunctionId};

use crate::compiler::Compiler;
use crate::ty::Ty;
use crate::{library, limits};
use lowering::Lowering;

/// Lowers `root` and all that it leads to, and lists them, each after those that it refers to (but
/// for recursion).
pub(crate) fn reachable(
    compiler: &mut Compiler,
    root: FunctionId,
) -> Result<Vec<FunctionId>, Diagnostic> {
    let mut seen = HashSet::from([root]);
    let mut order = Vec::new();
    let mut path = vec![(root, function(compiler, root, Span::default())?, 0)];
    while let Some((id, caller, next)) = path.last_mut() {
        let Some(&instruction) = caller.code.get(*next) else {
            order.push(*id);
            compiler.typer.spend(*next / 8)?;
            path.pop();
            continue;
        };
        *next += 1;
        if let Some(callee) = instruction.op.function().filter(|&it| seen.insert(it)) {
            path.push((
                callee,
                function(compiler, callee, instruction.origin.span)?,
                0,
            ));
        }
    }
    Ok(order)
}

/// Refuses an array among what `function` leaves, with `message`.
pub(crate) fn require_numbers(
    compiler: &Compiler,
    function: FunctionId,
    message: &str,
) -> Result<(), Diagnostic> {
    let instance = &compiler.typer.instances[function];
    let Some(depth) = instance.results.iter().position(|ty| ty.kind().is_some()) else {
        return Ok(());
    };
    // The culprit is the last word before which the cell held no array.
    let stacks = &compiler.typer.stacks;
    let lacks = |stack| {
        let types = Vec::from_iter(stacks.downwards(stack));
        types
            .iter()
            .nth_back(depth)
            .is_none_or(|ty| ty.kind().is_none())
    };
    let words = instance.definition.words.iter().zip(&instance.stacks);
    let mut recent = words
        .rev()
        .take(16)
        .filter_map(|(word, stack)| Some((word.span, (*stack)?)));
    let end = instance.definition.words.last().map(|word| word.span);
    let span = recent.find(|it| lacks(it.1)).map(|it| it.0).or(end);
    Err(Diagnostic::new(span.unwrap_or_default(), message)
        .hint("`3 a @` fetches an element, `x 3 a !` stores one, and `type` prints text"))
}

/// The code of `id`, for a call at `span`.
pub(crate) fn function(
    compiler: &mut Compiler,
    id: FunctionId,
    span: Span,
) -> Result<Rc<Function>, Diagnostic> {
    if let Some(function) = compiler.program.module.functions.get(&id) {
        return Ok(function.clone());
    }
    let instance = &compiler.typer.instances[id];
    let definition = instance.definition.clone();
    let copies = compiler.copies.entry(instance.id).or_default();
    *copies += 1;
    if *copies > limits::COPIES {
        return Err(limits::too_many_copies(&definition.name, span));
    }
    let function =
        Lowering::new(compiler, id)
            .run(&definition)
            .map_err(|error| match definition.file {
                Some(file) => library::fault(file, error),
                None if definition.name.is_empty() => error,
                None => {
                    let types = Vec::from_iter(
                        compiler.typer.instances[id]
                            .arguments
                            .iter()
                            .map(Ty::to_string),
                    );
                    error.note(
                        span,
                        format!(
                            "`{}` is called here with ( {} )",
                            definition.name,
                            types.join(" ")
                        ),
                    )
                }
            })?;
    Ok(compiler
        .program
        .module
        .functions
        .entry(id)
        .or_insert(function.into())
        .clone())
}
