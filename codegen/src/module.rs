//! A whole program in typed code.

use std::collections::{HashMap, HashSet};
use std::rc::Rc;
use std::sync::Arc;

use hamblin_asm::{Source, Span, Storage, Type};

use crate::arithmetic::real_result;
use crate::ir::{Function, FunctionId, Op, RoutineId, Scope, ScopeId, Through, Unary};
use crate::table::Table;
use crate::variable::{Variable, VariableId};

/// A text of a library that is built into a front end.
#[derive(Debug, PartialEq, Eq, Hash)]
pub struct LibraryFile {
    pub name: &'static str,
    pub text: &'static str,
}

/// A further text of the user's. Its spans count from `start`, beyond those of all earlier texts.
#[derive(Clone, Debug)]
pub struct Included {
    pub start: u32,
    pub source: Arc<Source>,
}

/// What the functions that are copies of one routine have in common.
#[derive(Clone, Debug)]
pub struct Routine {
    /// Empty, unless the user or a library named it.
    pub name: String,
    /// The file that holds it, if it is not the user's. A library is always optimised, and for size.
    pub file: Option<&'static LibraryFile>,
    /// Whether it uses no variable, array, input or output.
    pub pure: bool,
}

/// What a front end fills in.
#[derive(Clone, Debug, Default)]
pub struct Module {
    pub variables: Table<VariableId, Variable>,
    /// By rising start.
    pub included: Vec<Included>,
    pub routines: HashMap<RoutineId, Routine>,
    pub scopes: Table<ScopeId, Scope>,
    /// The code as it was written.
    pub functions: HashMap<FunctionId, Rc<Function>>,
    /// Whether the optimiser is to unroll nothing.
    pub keep_small: bool,
    /// Whether no other rewrite may make the code larger for the sake of speed either.
    pub keep_smallest: bool,
    /// Whether the user's routines are never inlined.
    pub keeps_calls: bool,
    /// Whether locals may move to globals, where the debugger does not see them.
    pub promotes_locals: bool,
    /// Whether a library's routines may change what the program sees, so that no call is folded.
    pub library_has_effects: bool,
    /// Whether the code may have branches that the first release's processor lacks.
    pub may_branch_unsigned: bool,
    /// Set if calls may nest deeper than the stacks do.
    pub spill: Option<Spill>,
}

/// The variables with which the return stack is kept in memory. They must be among a module's
/// first, so that each has a global or a descriptor of its own.
#[derive(Clone, Copy, Debug)]
pub struct Spill {
    /// A value: the depth of the return stack.
    pub depth: VariableId,
    /// A value: how many cells of `array` are in use.
    pub top: VariableId,
    pub array: VariableId,
}

/// The functions of a program, each after those that it refers to. The last is the top level.
pub type Functions = Vec<(FunctionId, Function)>;

impl Module {
    /// The routine that `scope` is a copy of.
    pub fn routine_of(&self, scope: ScopeId) -> &Routine {
        &self.routines[&self.scopes[scope].routine]
    }

    /// Whether `scope` is a copy of one of a library's routines.
    pub fn is_library(&self, scope: ScopeId) -> bool {
        self.routine_of(scope).file.is_some()
    }

    /// The included text that a `span` of the user's is in, if any, and the span within its text.
    pub fn locate(&self, span: Span) -> (Option<&Included>, Span) {
        let after = self.included.partition_point(|it| it.start <= span.start);
        let file = self.included[..after].last();
        let base = file.map_or(0, |it| it.start);
        (
            file,
            Span {
                start: span.start - base,
                end: span.end - base,
            },
        )
    }

    /// How many cells `op` takes and leaves.
    pub fn effect(&self, op: Op) -> (usize, usize) {
        match op {
            Op::Call(callee) => (
                self.functions[&callee].arguments.len(),
                self.functions[&callee].results.len(),
            ),
            _ => op.effect().unwrap_or_default(),
        }
    }

    /// The type of what `op` computes, if it is neither a shuffle, a call nor a `Restore`.
    pub fn result_type(&self, op: Op) -> Type {
        match op {
            Op::Push(value) => value.ty(),
            Op::Get(_, ty) | Op::Unary(Unary::Retype(ty)) => ty,
            Op::Real(op) => real_result(op),
            Op::Fetch(id) | Op::Poll(id) | Op::PollElement(id) => self.variables[id].ty(),
            Op::Array(_) => Type::Array,
            Op::Load(Through {
                storage: Storage::Cells(ty),
                ..
            }) => ty,
            _ => Type::Int,
        }
    }
}

/// `roots`, and all of `functions` that they lead to along the operations that `follow` names one in.
pub(crate) fn reachable(
    functions: &Functions,
    roots: impl IntoIterator<Item = FunctionId>,
    follow: impl Fn(Op) -> Option<FunctionId>,
) -> HashSet<FunctionId> {
    let by_id: HashMap<FunctionId, &Function> =
        functions.iter().map(|(id, it)| (*id, it)).collect();
    let (mut pending, mut found) = (Vec::from_iter(roots), HashSet::new());
    while let Some(id) = pending.pop() {
        if found.insert(id) {
            pending.extend(by_id[&id].code.iter().filter_map(|step| follow(step.op)));
        }
    }
    found
}

/// Leaves out the functions that the top level no longer leads to.
pub(crate) fn drop_unused(functions: &mut Functions) {
    let used = reachable(functions, functions.last().map(|it| it.0), Op::function);
    functions.retain(|(id, _)| used.contains(id));
}
