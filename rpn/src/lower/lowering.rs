//! One typed copy of a definition, while its words are turned into operations.

use hamblin_asm::{Diagnostic, Span};
use hamblin_codegen::ir::{
    Ending, Function, FunctionId, Instruction, Local, Op, Origin, RoutineId, Scope,
};
use hamblin_codegen::{Routine, Table};

use crate::compiler::Compiler;
use crate::program::Definition;
use crate::ty;

pub(super) type Lowered<T = ()> = Result<T, Diagnostic>;

/// One copy, while its words are turned into operations.
pub(super) struct Lowering<'a> {
    pub compiler: &'a mut Compiler,
    pub id: FunctionId,
    pub function: Function,
    /// The word that is being lowered.
    pub span: Span,
}

impl<'a> Lowering<'a> {
    pub fn new(compiler: &'a mut Compiler, id: FunctionId) -> Self {
        let instance = &compiler.typer.instances[id];
        let (module, routine) = (&mut compiler.program.module, RoutineId(instance.id.0));
        let Definition {
            name, file, pure, ..
        } = &*instance.definition;
        module.routines.insert(
            routine,
            Routine {
                name: name.clone(),
                file: *file,
                pure: *pure,
            },
        );
        let scope = module.scopes.push(Scope {
            routine,
            inlined_at: None,
        });
        let mut locals = Table::default();
        for (local, name) in instance.definition.locals.iter() {
            locals.push(Local {
                ty: instance.locals[local].plain(),
                name: (!name.is_empty()).then(|| name.clone()),
            });
        }
        let function = Function {
            arguments: ty::plain(&instance.arguments),
            results: ty::plain(&instance.results),
            locals,
            labels: instance.definition.labels.len() as u32,
            ..Function::new(
                scope,
                if name.is_empty() {
                    Ending::Halt
                } else {
                    Ending::Return
                },
            )
        };
        Self {
            compiler,
            id,
            function,
            span: Span::default(),
        }
    }

    pub fn emit(&mut self, op: Op) {
        let origin = Origin {
            scope: self.function.scope,
            span: self.span,
        };
        self.function.code.push(Instruction { op, origin });
    }

    pub fn emit_all(&mut self, ops: impl IntoIterator<Item = Op>) {
        ops.into_iter().for_each(|op| self.emit(op));
    }
}
