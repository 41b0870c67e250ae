//! The state that the phases share.
//!
//! They cannot simply follow each other: the parser needs the value of a constant, which needs
//! typed code, which may need more of the library to be parsed.

use std::collections::HashMap;
use std::rc::Rc;

use hamblin_asm::Type;

use crate::arithmetic::real_result;
use crate::ir::{Function, FunctionId, Op, Scope, ScopeId, Unary};
use crate::limits::{self, Fuel};
use crate::program::{Definition, DefinitionId, Program, TextId};
use crate::table::Table;
use crate::types::Typer;

/// One compilation.
pub(crate) struct Compiler {
    pub program: Program,
    pub typer: Typer,
    /// The typed code of each copy that has been needed so far, as it was written.
    pub functions: HashMap<FunctionId, Rc<Function>>,
    /// How many of `functions` each definition has.
    pub copies: HashMap<DefinitionId, usize>,
    pub scopes: Table<ScopeId, Scope>,
    /// Where each text that is printed starts in the library's array of them.
    pub text_places: HashMap<TextId, usize>,
    /// Whether the text ended inside a definition, a table, a branch or a loop.
    pub unfinished: bool,
    /// What constants may still spend.
    pub constant_fuel: Fuel,
}

impl Compiler {
    /// A compilation that goes on from `program`.
    pub fn new(program: Program) -> Self {
        Self {
            program,
            typer: Typer::new(),
            functions: HashMap::new(),
            copies: HashMap::new(),
            scopes: Table::default(),
            text_places: HashMap::new(),
            unfinished: false,
            constant_fuel: Fuel(limits::CONSTANT_STEPS),
        }
    }

    /// Whether `scope` is a copy of one of the library's definitions.
    pub fn is_library(&self, scope: ScopeId) -> bool {
        self.definition_of(scope).file.is_some()
    }

    /// How many cells `op` takes and leaves.
    pub fn effect(&self, op: Op) -> (usize, usize) {
        match op {
            Op::Call(callee) => {
                let (arguments, results) = self.typer.signature(callee);
                (arguments.len(), results.len())
            }
            _ => op.effect().unwrap_or_default(),
        }
    }

    /// The type of what `op` computes, if it is neither a shuffle, a call nor a `Restore`.
    pub fn result_type(&self, op: Op) -> Type {
        match op {
            Op::Push(value) => value.ty(),
            Op::Get(_, ty) | Op::Unary(Unary::Retype(ty)) => ty,
            Op::Real(op) => real_result(op),
            Op::Fetch(array) => self.program.variables[array].ty(),
            _ => Type::Int,
        }
    }

    /// The definition that `scope` is a copy of.
    pub fn definition_of(&self, scope: ScopeId) -> &Definition {
        &self.program.definitions[self.scopes[scope].definition]
    }
}

impl Default for Compiler {
    fn default() -> Self {
        Self::new(Program::default())
    }
}
