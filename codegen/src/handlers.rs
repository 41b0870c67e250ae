//! Makes a program safe to interrupt between any two instructions, with nothing to save.
//!
//! Before the optimiser, the program's reads of what a handler writes become polls. After it, the
//! code that handlers run gets temporaries, views and library variables of its own. So whatever uses those,
//! and runs both in and out of handlers, is there twice.

use std::collections::{HashMap, HashSet};
use std::rc::Rc;

use hamblin_isa::{DESCRIPTORS, device};

use crate::constant::Constant;
use crate::ir::{Ending, Entry, Function, FunctionId, Instruction, Op, Place, TEMPORARIES, VIEWS};
use crate::module::{Functions, Module, drop_unused, reachable};
use crate::variable::{Role, Variable, VariableId};

fn ops(function: &Function) -> impl Iterator<Item = Op> {
    function.code.iter().map(|step| step.op)
}

/// The variable that `op` writes.
fn written(op: Op) -> Option<VariableId> {
    match (op, op.writes()) {
        (Op::Put(id), _) | (_, Some(Place::Value(id))) => Some(id),
        _ => None,
    }
}

/// The functions that run during an interrupt, and those that run otherwise. Some do both.
fn sides(functions: &Functions) -> [HashSet<FunctionId>; 2] {
    let entered = |wanted| {
        let all = functions.iter().flat_map(|(_, function)| ops(function));
        all.filter_map(move |op| op.function().filter(|&id| op == Op::Address(id, wanted)))
    };
    let callee = |op: Op| op.function().filter(|&id| op == Op::Call(id));
    let program = entered(Entry::Trap).chain(functions.last().map(|it| it.0));
    [
        reachable(functions, entered(Entry::Interrupt), callee),
        reachable(functions, program, callee),
    ]
}

/// The variables that `these` functions write: the library's, or else the user's.
fn written_by(
    module: &Module,
    functions: &Functions,
    these: &HashSet<FunctionId>,
    library: bool,
) -> HashSet<VariableId> {
    let all = functions
        .iter()
        .filter(|it| these.contains(&it.0))
        .flat_map(|it| ops(&it.1));
    all.filter_map(written)
        .filter(|&id| module.variables[id].library == library)
        .filter(|&id| !matches!(module.variables[id].role, Role::Window { .. }))
        .collect()
}

/// Hides from the optimiser each read that an interrupt may overtake.
pub fn poll_shared_variables(module: &Module, functions: &mut Functions) {
    let [in_handlers, in_program] = sides(functions);
    let mut shared = written_by(module, functions, &in_handlers, false);
    let mut handled = functions.iter().filter(|it| in_handlers.contains(&it.0));
    if handled.any(|it| ops(&it.1).any(|op| matches!(op, Op::Store(_)))) {
        // Such a store may reach any array that is ever pushed.
        let all = functions.iter().flat_map(|it| ops(&it.1));
        shared.extend(all.filter_map(|op| match op {
            Op::Array(id) => Some(id),
            _ => None,
        }));
    }
    for (_, function) in functions.iter_mut().filter(|it| in_program.contains(&it.0)) {
        for step in &mut function.code {
            step.op = match step.op {
                Op::Get(Place::Value(id), _) if shared.contains(&id) => Op::Poll(id),
                Op::Fetch(id) if shared.contains(&id) => Op::PollElement(id),
                other => other,
            };
        }
    }
}

/// Makes polls plain reads again, gives the handlers their own code, and gives each address that is
/// taken a function that ends as it must.
pub fn separate(module: &mut Module, functions: &mut Functions) {
    let mut addresses = Vec::new();
    for step in functions.iter_mut().flat_map(|it| &mut it.1.code) {
        match step.op {
            Op::Poll(id) => step.op = Op::Get(Place::Value(id), module.variables[id].ty()),
            Op::PollElement(id) => step.op = Op::Fetch(id),
            Op::Address(id, entry) => addresses.push((id, entry)),
            _ => {}
        }
    }
    if addresses.is_empty() {
        return;
    }
    let [in_handlers, in_program] = sides(functions);
    let scratch = written_by(module, functions, &in_handlers, true);
    let last = module.functions.keys().max().map_or(0, |id| id.0);
    let mut ids = (last + 1..).map(FunctionId);
    let private = private(module, functions, &scratch);
    let copied = functions.iter().map(|it| it.0).filter(|id| {
        in_handlers.contains(id) && (private.contains(id) || !in_program.contains(id))
    });
    let copies: HashMap<_, _> = copied.zip(&mut ids).collect();
    let entries: HashMap<_, _> = addresses.into_iter().zip(&mut ids).collect();

    let mut own = Own {
        module,
        scratch,
        copies: &copies,
        variables: HashMap::new(),
    };
    let mut all = Functions::new();
    for (id, function) in std::mem::take(functions) {
        all.extend(
            copies
                .get(&id)
                .map(|&copy| (copy, own.copy(&function, Ending::Return))),
        );
        all.extend(
            entries
                .get(&(id, Entry::Interrupt))
                .map(|&copy| (copy, own.copy(&function, Ending::Resume))),
        );
        all.extend(
            entries
                .get(&(id, Entry::Trap))
                .map(|&copy| (copy, rescue(&function))),
        );
        all.push((id, function));
    }
    for (id, function) in &mut all {
        for step in &mut function.code {
            if let Op::Address(target, entry) = &mut step.op {
                *target = entries[&(*target, *entry)];
            }
        }
        module
            .functions
            .entry(*id)
            .or_insert_with(|| Rc::new(function.clone()));
    }
    drop_unused(&mut all);
    *functions = all;
}

/// The functions that an interrupt would spoil by running them again.
fn private(
    module: &Module,
    functions: &Functions,
    scratch: &HashSet<VariableId>,
) -> HashSet<FunctionId> {
    // Variables that find no descriptor share one, which is set before each access.
    let may_share_descriptor =
        module.variables.len() * 2 + usize::from(TEMPORARIES + 2 * VIEWS) >= DESCRIPTORS - 2;
    let mut found = HashSet::new();
    // Copies of one routine may call each other in any order, so this goes on until it settles.
    loop {
        let before = found.len();
        for (id, function) in functions {
            let spoils = |op: Op| match (op, op.reads().or(op.writes())) {
                (Op::Call(callee), _) => found.contains(&callee),
                (Op::Load(_) | Op::Store(_), _) => true,
                (Op::Fetch(id) | Op::Put(id) | Op::Read(id, _) | Op::Write(id, _), _)
                | (_, Some(Place::Value(id))) => may_share_descriptor || scratch.contains(&id),
                (_, place) => matches!(place, Some(Place::Temporary(_))),
            };
            if ops(function).any(spoils) {
                found.insert(*id);
            }
        }
        if found.len() == before {
            return found;
        }
    }
}

/// What the handlers have of their own. They do not interrupt each other, so one set serves all.
struct Own<'a> {
    module: &'a mut Module,
    /// The library's variables that they write.
    scratch: HashSet<VariableId>,
    copies: &'a HashMap<FunctionId, FunctionId>,
    variables: HashMap<Place, VariableId>,
}

impl Own<'_> {
    fn copy(&mut self, function: &Function, ending: Ending) -> Function {
        let mut copy = Function {
            ending,
            in_handler: true,
            ..function.clone()
        };
        for step in &mut copy.code {
            match &mut step.op {
                Op::Call(callee) => *callee = self.copies.get(callee).copied().unwrap_or(*callee),
                Op::Fetch(id) | Op::Put(id) => {
                    *id = self.variable(Place::Value(*id)).unwrap_or(*id)
                }
                Op::Get(place, _) | Op::Set(place) | Op::Update(_, place) => {
                    *place = self.variable(*place).map_or(*place, Place::Value)
                }
                _ => {}
            }
        }
        copy
    }

    /// What stands for `place`, unless they share it with the program.
    fn variable(&mut self, place: Place) -> Option<VariableId> {
        let like = match place {
            Place::Temporary(_) => Variable::hidden(Constant::Int(0)),
            Place::Value(id) if self.scratch.contains(&id) => self.module.variables[id].clone(),
            _ => return None,
        };
        Some(
            *self
                .variables
                .entry(place)
                .or_insert_with(|| self.module.variables.push(like)),
        )
    }
}

/// `function` as a trap enters it: it fetches its own argument.
fn rescue(function: &Function) -> Function {
    let first = function.code[0];
    let cause = [Op::Push(Constant::Int(device::CAUSE.into())), Op::InDevice]
        .map(|op| Instruction { op, ..first });
    Function {
        ending: Ending::Halt,
        arguments: Vec::new(),
        code: [&cause, &function.code[..]].concat(),
        ..function.clone()
    }
}
