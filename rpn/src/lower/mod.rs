//! Turns the copies of definitions that a program uses into typed code, or finds their type errors.

mod convert;
mod lowering;
mod words;

use std::collections::HashSet;
use std::rc::Rc;

use hamblin_asm::{Diagnostic, Span, Type};
use hamblin_codegen::ir::{Function, FunctionId};

use crate::compiler::Compiler;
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
                    let types =
                        Vec::from_iter(compiler.typer.signature(id).0.iter().map(Type::to_string));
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
