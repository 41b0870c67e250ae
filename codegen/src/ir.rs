//! Typed code: what the optimiser rewrites, the evaluator runs and the back end emits.
//!
//! It is a flat list of stack operations with labels. Every conversion is explicit, and a loop's
//! index is a local like any other.

use hamblin_asm::{Span, Storage, Type};
use hamblin_isa::{Binary, Real, Test, Trap, Width};

use crate::constant::Constant;
use crate::id;
pub use crate::shuffle::Shuffle;
use crate::table::Table;
use crate::variable::VariableId;

id! {
    /// Names one typed copy of a definition.
    FunctionId
}
id! {
    /// Names a place in one function.
    Label
}
id! {
    /// Names a local or a loop's index in one function.
    LocalId
}
id! {
    /// Names what a front end calls a definition or a procedure, of which each function is a copy.
    RoutineId
}
id! {
    /// Names a [`Scope`].
    ScopeId
}

/// One compiled or inlined copy of a definition.
#[derive(Clone, Copy, Debug)]
pub struct Scope {
    pub routine: RoutineId,
    /// The call that an inlined copy replaced.
    pub inlined_at: Option<Origin>,
}

/// The word that an instruction comes from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Origin {
    pub scope: ScopeId,
    pub span: Span,
}

/// An operation on one cell that does not need the floating-point unit.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Unary {
    Negate,
    Abs,
    Invert,
    Bits,
    /// Gives the same bits another type. It has no instruction.
    Retype(Type),
}

/// A cell that has a name.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Place {
    /// On the return stack.
    Local(LocalId),
    /// In one of the [`TEMPORARIES`] globals that the compiler keeps. Any call may overwrite it,
    /// unless the callee is known not to.
    Temporary(u8),
    Value(VariableId),
}

/// How many temporaries there are.
pub const TEMPORARIES: u8 = 24;
/// How many globals that leaves for values.
pub const VALUE_GLOBALS: usize = hamblin_isa::VARIABLES - TEMPORARIES as usize;

/// Why the processor enters a function by itself.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Entry {
    /// For an interrupt. The function takes and leaves nothing.
    Interrupt,
    /// After a trap. The function takes the trap's code, and the program ends when it returns.
    Trap,
}

/// What a function's [`Op::Return`] does.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Ending {
    Return,
    Halt,
    /// Goes on with the code that was interrupted.
    Resume,
}

/// How an element is reached of an array that is known only as the program runs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Through {
    pub storage: Storage,
    /// The view that [`Op::Describe`] has set to the array. With none, the array is the top cell.
    pub view: Option<u8>,
}

/// How many views there are: descriptors that the compiler keeps for such arrays.
pub const VIEWS: u8 = 16;

/// Which indices a counted loop has.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Way {
    /// From the start to just below the limit.
    Up,
    /// From the start down to the limit itself.
    Down,
    /// The same, but none if the start is the limit.
    DownUnlessEqual,
}

impl Way {
    /// Whether a loop has a first turn.
    pub fn has_turns(self, limit: i32, start: i32) -> bool {
        match self {
            Self::Up => start < limit,
            Self::Down => start >= limit,
            Self::DownUnlessEqual => start > limit,
        }
    }
}

/// What a counted loop does to its index after a turn.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Step {
    One,
    /// Adds a cell that it pops.
    Popped,
    /// Takes away this number, which is above 0.
    Down(i32),
}

impl Step {
    /// How many cells it takes.
    pub fn takes(self) -> usize {
        usize::from(self == Self::Popped)
    }
}

/// One operation.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Op {
    Push(Constant),
    Shuffle(Shuffle),
    Unary(Unary),
    Binary(Binary),
    Flag(Test),
    Real(Real),
    WideMultiply {
        signed: bool,
    },
    /// Pops the top cell into a new local.
    Bind(LocalId),
    /// Pushes the newest local, and ends it.
    Restore(LocalId),
    Get(Place, Type),
    Set(Place),
    /// Pops a right operand, and works on the place.
    Update(Binary, Place),
    /// Reads an array: `index -- element`.
    Fetch(VariableId),
    /// Writes an array: `element index --`.
    Put(VariableId),
    /// The same for so many bytes, from any byte of an array. The optimiser neither moves, repeats
    /// nor drops these.
    Read(VariableId, Width),
    Write(VariableId, Width),
    /// Pushes an array's descriptor.
    Array(VariableId),
    /// Like [`Op::Fetch`] and [`Op::Put`], for any array. The optimiser neither moves, repeats nor
    /// drops these.
    Load(Through),
    Store(Through),
    /// Pops an array into a view.
    Describe(u8),
    /// Reads the I/O region: `address -- cell`.
    In,
    /// Writes the I/O region: `cell address --`.
    Out,
    /// The same two for a register of the pins, the timer or the interrupts.
    InDevice,
    OutDevice,
    /// Read a value, or an element of an array, that a handler may change at any moment. The
    /// optimiser neither moves, repeats nor drops these.
    Poll(VariableId),
    PollElement(VariableId),
    Call(FunctionId),
    /// Pushes the address at which the processor can enter a function by itself.
    Address(FunctionId, Entry),
    Label(Label),
    Jump(Label),
    /// Pops a flag, and jumps if its truth is `when`.
    Branch {
        when: bool,
        to: Label,
    },
    /// Pops a limit and a start, begins a loop, and jumps to `done` if it has no turns.
    Do {
        index: LocalId,
        done: Label,
        way: Way,
    },
    /// Steps the index, and jumps to `body` if a turn is left.
    Loop {
        index: LocalId,
        body: Label,
        step: Step,
    },
    /// Ends a loop, and any inside it.
    Unloop(LocalId),
    /// Ends the locals, and then the function as its [`Ending`] says. No loop is left.
    Return,
    /// Traps as `domain` or `bounds`, or as `overflow` if the top cell is above 0. It takes two
    /// operands, only so that the trap shows them.
    Fail(Trap),
    /// Follows a call that never returns.
    Unreachable,
}

impl Op {
    /// How many cells it takes and leaves, unless it is a call.
    pub fn effect(self) -> Option<(usize, usize)> {
        Some(match self {
            Op::Push(_) | Op::Get(..) | Op::Restore(_) | Op::Poll(_) | Op::Address(..) => (0, 1),
            Op::Shuffle(shuffle) => shuffle.effect(),
            Op::Unary(_) | Op::Fetch(_) | Op::PollElement(_) | Op::In | Op::InDevice => (1, 1),
            Op::Read(..) => (1, 1),
            Op::Write(..) => (2, 0),
            Op::Real(op) if op.is_unary() => (1, 1),
            Op::Binary(_) | Op::Flag(_) | Op::Real(_) => (2, 1),
            Op::WideMultiply { .. } => (2, 2),
            Op::Bind(_) | Op::Set(_) | Op::Update(..) | Op::Branch { .. } => (1, 0),
            Op::Put(_) | Op::Out | Op::OutDevice | Op::Do { .. } | Op::Fail(_) => (2, 0),
            Op::Loop { step, .. } => (step.takes(), 0),
            Op::Array(_) => (0, 1),
            Op::Load(through) => (1 + usize::from(through.view.is_none()), 1),
            Op::Store(through) => (2 + usize::from(through.view.is_none()), 0),
            Op::Describe(_) => (1, 0),
            Op::Label(_) | Op::Jump(_) | Op::Unloop(_) => (0, 0),
            Op::Return | Op::Unreachable => (0, 0),
            Op::Call(_) => return None,
        })
    }

    /// The label that it may jump to.
    pub fn target(mut self) -> Option<Label> {
        self.target_mut().copied()
    }

    /// Like [`Self::target`], to change it.
    pub fn target_mut(&mut self) -> Option<&mut Label> {
        match self {
            Op::Jump(to) | Op::Branch { to, .. } => Some(to),
            Op::Do { done: to, .. } | Op::Loop { body: to, .. } => Some(to),
            _ => None,
        }
    }

    /// The array that it names to load or store an element, unless it is a poll.
    pub fn array(self) -> Option<VariableId> {
        match self {
            Op::Fetch(id) | Op::Put(id) | Op::Read(id, _) | Op::Write(id, _) => Some(id),
            _ => None,
        }
    }

    /// The function that it calls, or takes the address of.
    pub fn function(self) -> Option<FunctionId> {
        match self {
            Op::Call(function) | Op::Address(function, _) => Some(function),
            _ => None,
        }
    }

    /// Whether the next operation can follow it.
    pub fn goes_on(self) -> bool {
        !matches!(self, Op::Jump(_) | Op::Return | Op::Unreachable)
    }

    /// The place that it reads.
    pub fn reads(self) -> Option<Place> {
        match self {
            Op::Get(place, _) | Op::Update(_, place) => Some(place),
            Op::Restore(local) => Some(Place::Local(local)),
            _ => None,
        }
    }

    /// The place that it writes or ends; a call may write others.
    pub fn writes(self) -> Option<Place> {
        match self {
            Op::Set(place) | Op::Update(_, place) => Some(place),
            Op::Bind(local) | Op::Restore(local) | Op::Unloop(local) => Some(Place::Local(local)),
            Op::Do { index, .. } | Op::Loop { index, .. } => Some(Place::Local(index)),
            _ => None,
        }
    }
}

/// An operation and the word that it comes from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Instruction {
    pub op: Op,
    pub origin: Origin,
}

/// A local, a loop's index or a temporary of the compiler's.
#[derive(Clone, Debug)]
pub struct Local {
    pub ty: Type,
    /// Its name, if it is one of the function's own arguments.
    pub name: Option<String>,
}

/// The code of one typed copy of a definition.
#[derive(Clone, Debug)]
pub struct Function {
    pub scope: ScopeId,
    pub ending: Ending,
    /// Whether it runs only during an interrupt.
    pub in_handler: bool,
    pub arguments: Vec<Type>,
    pub results: Vec<Type>,
    pub locals: Table<LocalId, Local>,
    /// How many labels have been given out.
    pub labels: u32,
    pub code: Vec<Instruction>,
}

impl Function {
    /// A function with no code, which takes and leaves nothing.
    pub fn new(scope: ScopeId, ending: Ending) -> Self {
        let (arguments, results, locals, code) = Default::default();
        Self {
            scope,
            ending,
            in_handler: false,
            arguments,
            results,
            locals,
            labels: 0,
            code,
        }
    }

    /// A label that the code does not use yet.
    pub fn new_label(&mut self) -> Label {
        self.labels += 1;
        Label(self.labels - 1)
    }

    /// A local with no name that the code does not use yet.
    pub fn new_local(&mut self, ty: Type) -> LocalId {
        self.locals.push(Local { ty, name: None })
    }

    /// Where each label stands in the code.
    pub fn label_places(&self) -> Table<Label, usize> {
        let mut places = Table::filled(self.labels as usize, 0);
        for (place, instruction) in self.code.iter().enumerate() {
            if let Op::Label(label) = instruction.op {
                places[label] = place;
            }
        }
        places
    }

    /// Each function that the code calls, or takes the address of.
    pub fn references(&self) -> impl Iterator<Item = FunctionId> {
        self.code.iter().filter_map(|step| step.op.function())
    }

    /// The callee of each call in the code.
    pub fn callees(&self) -> impl Iterator<Item = FunctionId> {
        self.code.iter().filter_map(|step| match step.op {
            Op::Call(callee) => Some(callee),
            _ => None,
        })
    }
}
