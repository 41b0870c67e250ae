//! Finds the code that a program uses, and what that code needs of the processor.

use std::collections::{HashMap, HashSet};

use hamblin_asm::{Diagnostic, Span, Type};

use crate::Value;
use crate::compiler::Compiler;
use crate::ir::{Function, FunctionId, Instruction, Op, Unary};

/// The functions of a program, each after those that it calls. The last is the top level.
pub(crate) type Functions = Vec<(FunctionId, Function)>;

/// Leaves out the functions that the top level no longer leads to.
pub(crate) fn without_unused(mut functions: Functions) -> Functions {
    let by_id: HashMap<FunctionId, &Function> = functions.iter().map(|(id, f)| (*id, f)).collect();
    let mut pending = Vec::from_iter(functions.last().map(|(id, _)| *id));
    let mut used = HashSet::new();
    while let Some(id) = pending.pop() {
        if used.insert(id) {
            pending.extend(by_id[&id].callees());
        }
    }
    functions.retain(|(id, _)| used.contains(id));
    functions
}

impl Compiler {
    /// Lowers `root` and all that it can call, and lists them, each after those that it calls
    /// (but for recursion).
    pub fn reachable(&mut self, root: FunctionId) -> Result<Vec<FunctionId>, Diagnostic> {
        let mut seen = HashSet::from([root]);
        let mut order = Vec::new();
        let mut path = vec![(root, self.function(root, Span::default())?, 0)];
        while let Some((id, function, next)) = path.last_mut() {
            let Some(&instruction) = function.code.get(*next) else {
                order.push(*id);
                self.typer.spend(*next / 8)?;
                path.pop();
                continue;
            };
            *next += 1;
            if let Op::Call(callee) = instruction.op
                && seen.insert(callee)
            {
                path.push((callee, self.function(callee, instruction.origin.span)?, 0));
            }
        }
        Ok(order)
    }

    /// Makes `top_level` end by printing its stack, from the bottom up.
    pub fn print_final_stack(&mut self, top_level: FunctionId) -> Result<(), Diagnostic> {
        let mut function = (*self.function(top_level, Span::default())?).clone();
        let types = std::mem::take(&mut function.results);
        let Some((&top, below)) = types.split_last() else {
            return Ok(());
        };
        // A top level that never ends has nothing to print.
        let Some(end) = function.code.pop_if(|end| end.op == Op::Return) else {
            return Ok(());
        };
        let waiting = self.library_array("final-stack")?;
        self.program.variables[waiting].length = Some(below.len() as u32);
        let index = |index: usize| Op::Push(Value::Int(index as i32));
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
                self.print_call(ty)?,
            ]);
        }
        ops.extend([Op::Restore(last), self.print_call(top)?, Op::Return]);
        function
            .code
            .extend(ops.into_iter().map(|op| Instruction { op, ..end }));
        self.functions.insert(top_level, function.into());
        Ok(())
    }

    fn print_call(&mut self, ty: Type) -> Result<Op, Diagnostic> {
        self.library_call(["print-int", "print-real"][ty as usize], &[ty], &[])
    }

    /// Refuses the user's first word that needs the floating-point unit, among `functions` as
    /// [`Self::reachable`] lists them.
    pub fn refuse_fpu(&self, functions: &[FunctionId]) -> Result<(), Diagnostic> {
        let mut library_needing = HashSet::new();
        let mut first: Option<Span> = None;
        for id in functions {
            let function = &self.functions[id];
            let needing = function.code.iter().find(|step| match step.op {
                Op::Real(_) => true,
                Op::Call(callee) => library_needing.contains(&callee),
                _ => false,
            });
            let Some(needing) = needing else { continue };
            if self.is_library(function.scope) {
                library_needing.insert(*id);
            } else {
                first = first.into_iter().chain([needing.origin.span]).min();
            }
        }
        first.map_or(Ok(()), |span| {
            let message = "this word needs the floating-point unit, which the processor lacks";
            Err(Diagnostic::new(span, message)
                .hint("compute with ints (`div` divides them), or use a processor with an FPU"))
        })
    }
}
