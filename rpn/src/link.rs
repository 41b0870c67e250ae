//! Finds the code that a program uses, and what that code needs of the processor.

use std::collections::HashSet;

use hamblin_asm::{Diagnostic, Span};

use crate::compiler::Compiler;
use crate::ir::{FunctionId, Op};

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
            if self.definition_of(function.scope).file.is_some() {
                library_needing.insert(*id);
            } else {
                first = first.into_iter().chain([needing.origin.span]).min();
            }
        }
        first.map_or(Ok(()), |span| {
            let message = "this word needs the floating-point unit, which the processor lacks";
            Err(Diagnostic::new(span, message)
                .hint("leave out `--no-fpu`, or compute with ints: `div` divides them"))
        })
    }
}
