//! Gives values their globals, and arrays their memory and descriptors.
//!
//! A value that finds no global left is an array of one cell. Arrays that find no descriptor left
//! share the last one, which is set before each access. The views lie below it. If there are
//! handlers, each of these is there twice.

use std::cmp::Reverse;
use std::collections::{BTreeMap, HashSet};

use hamblin_asm::{self as asm, Assembly, Diagnostic, Home, Label, Statement, Storage};
use hamblin_isa::{self as isa, DESCRIPTORS, MAX_MEMORY, Var};

use crate::constant::Constant;
use crate::ir::{Op, Place, TEMPORARIES, VALUE_GLOBALS};
use crate::module::Functions;
use crate::module::Module;
use crate::variable::{Role, Variable, VariableId};

/// What the back end needs to know besides the code.
pub struct Settings<'a> {
    pub source: &'a str,
    /// Whether an instruction may stand for several of the user's words.
    pub fuse: bool,
    /// Whether only pushes, pops, jumps and calls may name anything, also in a library.
    pub pure: bool,
    /// The cells that the top level starts with.
    pub stack: &'a [Given],
    /// Arrays from this one on take their memory even if no code uses them.
    pub first_new_variable: VariableId,
}

/// A cell that is on the stack before the program starts.
#[derive(Clone, Copy, Debug)]
pub enum Given {
    Number(Constant),
    /// So many `bytes` of `array`, from the byte `start` on.
    Slice {
        array: VariableId,
        start: u16,
        bytes: u16,
    },
}

/// Where a variable is.
#[derive(Clone, Copy, Debug)]
enum Seat {
    Global(u8),
    /// The descriptor is `None` if it has none of its own.
    Memory(Label, Option<u8>),
}

/// Where every variable of the image is.
pub(super) struct Layout {
    seats: BTreeMap<VariableId, Seat>,
    /// The globals that the temporaries use.
    temporaries: [u8; TEMPORARIES as usize],
    has_handlers: bool,
}

impl Layout {
    pub fn new(
        module: &Module,
        functions: &Functions,
        settings: &Settings,
        spills: bool,
        assembly: &mut Assembly,
    ) -> Result<Self, Diagnostic> {
        let mut uses = Uses::in_code(functions);
        for it in module.spill.iter().filter(|_| spills) {
            uses.variables
                .extend([it.depth, it.top, it.array].map(|id| (id, 0)));
        }
        for given in settings.stack {
            if let Given::Slice { array, .. } = given {
                uses.pushed.insert(*array);
            }
        }
        let is_value = |id: &VariableId| module.variables[*id].length.is_none();
        let values = uses
            .variables
            .keys()
            .copied()
            .filter(is_value)
            .take(VALUE_GLOBALS);
        let mut layout = Self::with_globals(values, &uses);
        layout.has_handlers = functions.iter().any(|(_, function)| function.in_handler);
        let mut descriptors = 0..layout.scratch(uses.last_view, layout.has_handlers);
        for (id, variable) in module.variables.iter() {
            let is_used = uses.variables.contains_key(&id);
            let is_new_array = id >= settings.first_new_variable
                && !is_value(&id)
                && variable.role == Role::Ordinary
                && !variable.library;
            if (is_used || is_new_array || uses.pushed.contains(&id))
                && !layout.seats.contains_key(&id)
            {
                let descriptor = is_used.then(|| descriptors.next()).flatten();
                let owner = match variable.role {
                    Role::Window { array, .. } => array,
                    _ => id,
                };
                let label = layout.label(owner, module, assembly);
                layout.seats.insert(id, Seat::Memory(label, descriptor));
            }
        }
        layout.check_size(module)?;
        Ok(layout)
    }

    /// The label of the memory of `array`, which gets a seat now if it has none.
    fn label(&mut self, array: VariableId, module: &Module, assembly: &mut Assembly) -> Label {
        if let Some(&Seat::Memory(label, _)) = self.seats.get(&array) {
            return label;
        }
        let label = assembly.label(&module.variables[array].name);
        self.seats.insert(array, Seat::Memory(label, None));
        label
    }

    /// Numbers the globals. The first few are read by shorter instructions, so the most read of
    /// the values and the temporaries come first.
    fn with_globals(values: impl Iterator<Item = VariableId>, uses: &Uses) -> Self {
        let values = values.map(|id| (Place::Value(id), uses.variables[&id]));
        let temporaries = (0..TEMPORARIES).map(Place::Temporary).zip(uses.temporaries);
        let mut places: Vec<(Place, usize)> = values.chain(temporaries).collect();
        places.sort_by_key(|&(_, reads)| Reverse(reads));
        let mut layout = Self {
            seats: BTreeMap::new(),
            temporaries: [0; TEMPORARIES as usize],
            has_handlers: false,
        };
        for (global, (place, _)) in (0..).zip(places) {
            match place {
                Place::Value(id) => _ = layout.seats.insert(id, Seat::Global(global)),
                Place::Temporary(n) => layout.temporaries[usize::from(n)] = global,
                Place::Local(_) => {}
            }
        }
        layout
    }

    /// Refuses data that no memory holds. The code's own size is known only to the assembler.
    fn check_size(&self, module: &Module) -> Result<(), Diagnostic> {
        let in_memory = self
            .seats
            .iter()
            .filter(|(_, seat)| matches!(seat, Seat::Memory(..)));
        let variables: Vec<&Variable> = in_memory
            .map(|(&id, _)| &module.variables[id])
            .filter(|variable| has_memory(variable))
            .collect();
        let needed: u64 = variables.iter().map(|variable| variable.bytes()).sum();
        if needed < MAX_MEMORY as u64 {
            return Ok(());
        }
        let message = format!(
            "the program needs {needed} bytes for its data, and more for its code, \
             but the largest memory has {MAX_MEMORY} bytes"
        );
        let largest = variables.iter().max_by_key(|variable| variable.bytes());
        let mut error = Diagnostic::unplaced(message);
        error.span = largest.and_then(|variable| variable.span);
        Err(error.hint("an int or a real takes four bytes; `bytes` take one each"))
    }

    /// The global that is `place`, if it is in one.
    pub fn global(&self, place: Place) -> Option<Var> {
        match place {
            Place::Temporary(n) => Some(Var::Global(self.temporaries[usize::from(n)])),
            Place::Value(id) => match self.seats[&id] {
                Seat::Global(global) => Some(Var::Global(global)),
                Seat::Memory(..) => None,
            },
            Place::Local(_) => None,
        }
    }

    /// The descriptor that `id` has to itself.
    pub fn descriptor(&self, id: VariableId) -> Option<u8> {
        match self.seats[&id] {
            Seat::Memory(_, descriptor) => descriptor,
            Seat::Global(_) => None,
        }
    }

    /// The descriptor that is `view`, or else the one that is set before each access.
    pub fn scratch(&self, view: Option<u8>, in_handler: bool) -> u8 {
        let below = view.map_or(0, |view| view + 1) << u8::from(self.has_handlers);
        (DESCRIPTORS - 1) as u8 - below - u8::from(in_handler)
    }

    /// The statement that pushes so many `bytes` of `array`, from the byte `start` on.
    pub fn push(&self, array: VariableId, start: i32, bytes: u64) -> Statement {
        match self.seats[&array] {
            Seat::Memory(label, _) => word(label, start, bytes),
            Seat::Global(_) => unreachable!("an array is in memory"),
        }
    }

    /// The descriptor for an access to `id`, and the statements that must come first.
    pub fn access(
        &self,
        id: VariableId,
        variable: &Variable,
        in_handler: bool,
    ) -> (u8, Vec<Statement>) {
        let shared = self.scratch(None, in_handler);
        match self.seats[&id] {
            Seat::Memory(_, Some(descriptor)) => (descriptor, Vec::new()),
            Seat::Memory(label, None) => (shared, describe(label, variable, shared).into()),
            Seat::Global(_) => unreachable!("a global is not accessed through memory"),
        }
    }

    /// Appends the code that sets the descriptors, and the values that no word sets first.
    pub fn set_up(&self, module: &Module, assembly: &mut Assembly) {
        for (&id, &seat) in &self.seats {
            let variable = &module.variables[id];
            let statements = match seat {
                Seat::Memory(label, Some(descriptor)) => describe(label, variable, descriptor),
                Seat::Global(global) if variable.library || !variable.contents.is_empty() => {
                    let set = Statement::new(isa::Op::Set).var(Var::Global(global));
                    [literal(variable.first_value(0).bits() as i32), set]
                }
                _ => continue,
            };
            for statement in statements {
                assembly.push(statement, None);
            }
        }
    }

    /// Appends the data, tells the map of the user's variables, and lists those in its order.
    pub fn append_data(&self, module: &Module, assembly: &mut Assembly) -> Vec<VariableId> {
        self.append_arrays(module, assembly);
        let mut listed = Vec::new();
        for (&id, &seat) in &self.seats {
            let variable = &module.variables[id];
            let Variable {
                name,
                storage,
                length,
                library: false,
                ..
            } = variable
            else {
                continue;
            };
            match seat {
                Seat::Memory(label, _) => assembly.variable(label, name, *storage, *length),
                Seat::Global(global) => assembly.map.add_variable(asm::Variable {
                    name: name.clone(),
                    home: Home::Global(global),
                    storage: *storage,
                    length: None,
                }),
            }
            listed.push(id);
        }
        listed
    }

    /// One array of cells may have contents for only its start. It lies where the stored bytes end
    /// and the zeroed ones begin.
    fn append_arrays(&self, module: &Module, assembly: &mut Assembly) {
        let arrays = self.seats.iter().filter_map(|(&id, &seat)| match seat {
            Seat::Memory(label, _) => Some((label, &module.variables[id])),
            Seat::Global(_) => None,
        });
        let rest = |it: &Variable| it.bytes() as u32 - it.contents.len() as u32;
        let (begun, others): (Vec<_>, Vec<_>) = arrays
            .filter(|it| has_memory(it.1))
            .partition(|it| !is_blank(it.1) && rest(it.1) > 0);
        assert!(
            begun.len() <= 1,
            "only one array can lie across the end of the image"
        );
        for (_, variable) in &begun {
            let label = assembly.label("");
            assembly.zeroed(label, rest(variable));
        }
        for (label, variable) in others.into_iter().chain(begun) {
            append_contents(label, variable, assembly);
        }
    }
}

fn is_blank(variable: &Variable) -> bool {
    variable.contents.iter().all(|&byte| byte == 0)
}

fn has_memory(variable: &Variable) -> bool {
    !matches!(variable.role, Role::Window { .. })
}

fn describe(label: Label, variable: &Variable, descriptor: u8) -> [Statement; 2] {
    let start = match variable.role {
        Role::Window { offset, .. } => offset * variable.width() as i32,
        _ => 0,
    };
    [
        word(label, start, variable.bytes()),
        Statement::new(isa::Op::Describe).array(descriptor),
    ]
}

/// The statement that pushes a descriptor of so many `bytes`, from `start` bytes after `label` on.
fn word(label: Label, start: i32, bytes: u64) -> Statement {
    match bytes {
        // An empty array can start at 64 KiB, and that address would carry into its length.
        0 => literal(0),
        _ => literal(label + start.wrapping_add((bytes << 16) as i32)),
    }
}

fn append_contents(label: Label, variable: &Variable, assembly: &mut Assembly) {
    if is_blank(variable) {
        assembly.zeroed(label, variable.bytes() as u32);
    } else if variable.storage == Storage::Bytes {
        assembly.bytes(label, variable.contents.clone());
    } else {
        let cells = variable.contents.as_chunks().0.iter();
        assembly.cells(label, cells.map(|&cell| u32::from_le_bytes(cell)));
    }
}

/// The variables that the code names, and how often it reads each of them and each temporary.
#[derive(Default)]
struct Uses {
    variables: BTreeMap<VariableId, usize>,
    temporaries: [usize; TEMPORARIES as usize],
    /// The arrays whose descriptors it pushes.
    pushed: HashSet<VariableId>,
    last_view: Option<u8>,
}

impl Uses {
    fn in_code(functions: &Functions) -> Self {
        let mut uses = Self::default();
        for step in functions.iter().flat_map(|(_, function)| &function.code) {
            match step.op {
                Op::Array(id) => _ = uses.pushed.insert(id),
                Op::Describe(view) => uses.last_view = uses.last_view.max(Some(view)),
                _ => {}
            }
            let count = match (step.op.array(), step.op.reads().or(step.op.writes())) {
                (Some(id), _) | (_, Some(Place::Value(id))) => {
                    uses.variables.entry(id).or_default()
                }
                (_, Some(Place::Temporary(n))) => &mut uses.temporaries[usize::from(n)],
                _ => continue,
            };
            *count += usize::from(step.op.reads().is_some());
        }
        uses
    }
}

pub(super) fn literal(number: impl Into<hamblin_asm::Number>) -> Statement {
    Statement::new(isa::Op::Lit).imm(number)
}
