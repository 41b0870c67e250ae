//! The checked program: names are resolved and the stack's depth is known, but its types are not.

use std::collections::HashMap;
use std::rc::Rc;

use hamblin_asm::{Span, Storage, Type};

use crate::Value;
use crate::builtin::Builtin;
use crate::ir::{Label, LocalId, Shuffle};
use crate::library::File;
use crate::table::{Table, id};

id! {
    /// Names a [`Definition`]. One that is called has a lower id than its caller.
    DefinitionId
}
id! {
    /// Names a [`Variable`].
    VariableId
}
id! {
    /// Names what a `." …"` prints.
    TextId
}

/// Everything that has been defined, by the user and by the library.
#[derive(Clone, Debug, Default)]
pub(crate) struct Program {
    pub definitions: Table<DefinitionId, Rc<Definition>>,
    pub variables: Table<VariableId, Variable>,
    pub texts: Table<TextId, String>,
    pub names: HashMap<String, Global>,
    pub library_names: HashMap<String, Global>,
}

/// What a global name stands for, and where it was defined, unless by `--set`.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Global {
    pub item: Item,
    pub span: Option<Span>,
}

/// A thing that has a global name.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Item {
    Definition(DefinitionId),
    Constant(Value),
    Variable(VariableId),
}

/// A value, an array or a table.
#[derive(Clone, Debug)]
pub(crate) struct Variable {
    pub name: String,
    pub storage: Storage,
    /// The number of elements of an array or a table.
    pub length: Option<u32>,
    /// The bytes that it starts with; the rest are zero.
    pub contents: Vec<u8>,
    pub role: Role,
    /// Whether it is the library's or the compiler's own, which the user does not see.
    pub library: bool,
    /// Its name in the user's text.
    pub span: Option<Span>,
}

/// What sets a variable.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Role {
    /// The program.
    Ordinary,
    /// The program, after `--set` has given it this first value.
    Set(Value),
    /// No one.
    Table,
    /// It has no memory of its own: its first element is the one at `offset` in `array`.
    Window { array: VariableId, offset: i32 },
}

impl Variable {
    /// A value of the compiler's own, which starts as `value`.
    pub fn hidden(value: Value) -> Self {
        Self {
            name: String::new(),
            storage: Storage::Cells(value.ty()),
            length: None,
            contents: value.bits().to_le_bytes().to_vec(),
            role: Role::Ordinary,
            library: true,
            span: None,
        }
    }

    /// The bytes that it takes in memory.
    pub fn bytes(&self) -> u64 {
        u64::from(self.length.unwrap_or(1)) * self.width() as u64
    }

    /// The type of an element on the stack.
    pub fn ty(&self) -> Type {
        match self.storage {
            Storage::Bytes => Type::Int,
            Storage::Cells(ty) => ty,
        }
    }

    /// The bytes in one element.
    pub fn width(&self) -> usize {
        match self.storage {
            Storage::Bytes => 1,
            Storage::Cells(_) => 4,
        }
    }

    /// The element that it starts with at `index`.
    pub fn first_value(&self, index: usize) -> Value {
        let bytes = self.contents.iter().skip(index * self.width());
        let bytes = bytes.take(self.width()).rev();
        Value::from_cell(self.ty(), bytes.fold(0, |n, &b| n << 8 | u32::from(b)))
    }
}

/// A definition, the top level, or the words that give a constant.
#[derive(Clone, Debug, Default)]
pub(crate) struct Definition {
    /// Empty, unless the user or the library named it.
    pub name: String,
    /// The library's file that holds it, if it is not the user's.
    pub file: Option<&'static File>,
    pub takes: usize,
    /// `None` if it never returns, and no comment says otherwise.
    pub leaves: Option<usize>,
    /// Whether it uses no variable, array, input or output.
    pub pure: bool,
    /// Its locals' names, which its loops' indices follow as empty ones.
    pub locals: Table<LocalId, String>,
    /// How many of the locals are arguments.
    pub arguments: usize,
    /// Where each label stands in `words`.
    pub labels: Table<Label, usize>,
    pub words: Vec<Word>,
}

/// A word, or one of the steps that a word of control stands for.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Word {
    pub action: Action,
    pub span: Span,
}

/// What a word does. Those that share a name with an [`Op`](crate::ir::Op) mean the same.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Action {
    Push(Value),
    Shuffle(Shuffle),
    Builtin(&'static Builtin),
    Print(TextId),
    Call(DefinitionId),
    /// Calls the definition that it is in.
    Recurse,
    Bind(LocalId),
    Get(LocalId),
    /// With the place of the name.
    Set(LocalId, Span),
    /// Gives a value its type and its first value.
    Initialise(VariableId),
    Load(VariableId),
    /// With the place of the name.
    Store(VariableId, Span),
    Fetch(VariableId),
    Put(VariableId),
    Label(Label),
    Jump(Label),
    BranchUnless(Label),
    Do {
        index: LocalId,
        body: Label,
        done: Label,
    },
    Loop {
        index: LocalId,
        body: Label,
        stepped: bool,
    },
    Unloop(LocalId),
    Return,
}

impl Action {
    /// The labels and the local that it names.
    pub fn names_mut(&mut self) -> ([Option<&mut Label>; 2], Option<&mut LocalId>) {
        use Action::*;
        match self {
            Label(label) | Jump(label) | BranchUnless(label) => ([Some(label), None], None),
            Do { index, body, done } => ([Some(body), Some(done)], Some(index)),
            Loop { index, body, .. } => ([Some(body), None], Some(index)),
            Bind(local) | Get(local) | Set(local, _) | Unloop(local) => ([None, None], Some(local)),
            _ => ([None, None], None),
        }
    }
}
