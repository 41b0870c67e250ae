//! What a program needs of the machine that it is compiled for.

use std::collections::HashSet;

use hamblin_asm::{Diagnostic, Span, Type};
use hamblin_codegen::ir::{FunctionId, Instruction, Op, Unary};
use hamblin_codegen::{Constant, Module};

use crate::compiler::Compiler;
use crate::library::CLOCKS;
use crate::lower;

/// Makes `top_level` end by printing its stack, from the bottom up.
pub(crate) fn print_final_stack(
    compiler: &mut Compiler,
    top_level: FunctionId,
) -> Result<(), Diagnostic> {
    let mut function = (*lower::function(compiler, top_level, Span::default())?).clone();
    let types = std::mem::take(&mut function.results);
    let Some((&top, below)) = types.split_last() else {
        return Ok(());
    };
    // A top level that never ends has nothing to print.
    let Some(end) = function.code.pop_if(|end| end.op == Op::Return) else {
        return Ok(());
    };
    let waiting = compiler.library_array("final-stack")?;
    compiler.program.module.variables[waiting].length = Some(below.len() as u32);
    let index = |index: usize| Op::Push(Constant::Int(index as i32));
    // The top cell goes first, to make room for an index even on a full stack.
    let last = function.new_local(top);
    let mut ops = vec![Op::Bind(last)];
    for at in (0..below.len()).rev() {
        ops.extend([index(at), Op::Put(waiting)]);
    }
    for (at, &ty) in below.iter().enumerate() {
        ops.extend([
            index(at),
            Op::Fetch(waiting),
            Op::Unary(Unary::Retype(ty)),
            print_call(compiler, ty)?,
        ]);
    }
    ops.extend([Op::Restore(last), print_call(compiler, top)?, Op::Return]);
    function
        .code
        .extend(ops.into_iter().map(|op| Instruction { op, ..end }));
    compiler
        .program
        .module
        .functions
        .insert(top_level, function.into());
    Ok(())
}

fn print_call(compiler: &mut Compiler, ty: Type) -> Result<Op, Diagnostic> {
    compiler.library_call(["print-int", "print-real"][ty as usize], &[ty.into()], &[])
}

/// Refuses the user's first word that needs the floating-point unit.
pub(crate) fn refuse_fpu(module: &Module, functions: &[FunctionId]) -> Result<(), Diagnostic> {
    first_needing(module, functions, |op| matches!(op, Op::Real(_))).map_or(Ok(()), |span| {
        let message = "this word needs the floating-point unit, which the processor lacks";
        Err(Diagnostic::new(span, message)
            .hint("compute with ints (`div` divides them), or use a processor with an FPU"))
    })
}

/// Refuses the user's first word that reaches outside the processor.
pub(crate) fn refuse_io(module: &Module, functions: &[FunctionId]) -> Result<(), Diagnostic> {
    let is_io = |op| matches!(op, Op::In | Op::Out | Op::InDevice | Op::OutDevice);
    first_needing(module, functions, is_io).map_or(Ok(()), |span| {
        let message = "a block has no console, pins, LEDs, clock or interrupts, and this word needs one of them";
        Err(Diagnostic::new(span, message)
            .hint("leave a block's results on the stack; --fit makes a whole system for one program"))
    })
}

/// Refuses the user's first word whose timing is that of its fused instructions.
pub(crate) fn refuse_timed(module: &Module, functions: &[FunctionId]) -> Result<(), Diagnostic> {
    let is_timed = |op: Op| {
        let routine = op
            .function()
            .map(|id| module.routine_of(module.functions[&id].scope));
        routine.is_some_and(|it| it.file.is_some() && CLOCKS.iter().any(|timed| timed.0 == it.name))
    };
    first_needing(module, functions, is_timed).map_or(Ok(()), |span| {
        let message = "this word cannot keep its timing without fused instructions";
        Err(Diagnostic::new(span, message).hint("use -O in place of --pure"))
    })
}

/// The user's first word that leads to an operation that is `wanted`, among `functions` as
/// [`lower::reachable`] lists them.
fn first_needing(
    module: &Module,
    functions: &[FunctionId],
    wanted: impl Fn(Op) -> bool,
) -> Option<Span> {
    let mut library_needing = HashSet::new();
    let mut first: Option<Span> = None;
    for id in functions {
        let function = &module.functions[id];
        let needing = function.code.iter().find(|step| match step.op {
            Op::Call(callee) if library_needing.contains(&callee) => true,
            op => wanted(op),
        });
        let Some(needing) = needing else { continue };
        if module.is_library(function.scope) {
            library_needing.insert(*id);
        } else {
            first = first.into_iter().chain([needing.origin.span]).min();
        }
    }
    first
}
