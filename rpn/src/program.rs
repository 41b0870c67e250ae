//! The checked program: names are resolved and the stack's depth is known, but its types are not.

use std::collections::{HashMap, HashSet};
use std::path::PathBuf;
use std::rc::Rc;

use hamblin_asm::Span;
use hamblin_codegen::{Module, VariableId};

use crate::Value;
use crate::builtin::Builtin;
use crate::devices::Access;
use crate::signature::Signature;
use hamblin_codegen::LibraryFile;
use hamblin_codegen::ir::{Label, LocalId, Shuffle, Step, Way};
use hamblin_codegen::{Table, id};

id! {
    /// Names a [`Definition`]. One that is called has a lower id than its caller.
    DefinitionId
}
id! {
    /// Names what a `." …"` prints.
    TextId
}

/// Everything that has been defined, by the user and by the library.
#[derive(Clone, Debug, Default)]
pub(crate) struct Program {
    pub definitions: Table<DefinitionId, Rc<Definition>>,
    /// The variables, and the typed code that this compilation has needed so far.
    pub module: Module,
    /// The first value that `--set` has given a variable, whatever the program gives it.
    pub presets: HashMap<VariableId, Value>,
    /// Whether a value that starts as a constant is a preset too.
    pub keeps_values: bool,
    pub texts: Table<TextId, String>,
    pub names: HashMap<String, Global>,
    pub library_names: HashMap<String, Global>,
    /// The files and the libraries that have been included.
    pub files: HashSet<PathBuf>,
    pub libraries: HashSet<&'static str>,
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

/// A definition, the top level, or the words that give a constant.
#[derive(Clone, Debug, Default)]
pub(crate) struct Definition {
    /// Empty, unless the user or the library named it.
    pub name: String,
    /// The library's file that holds it, if it is not the user's.
    pub file: Option<&'static LibraryFile>,
    pub takes: usize,
    /// `None` if it never returns, and no comment says otherwise.
    pub leaves: Option<usize>,
    /// Whether it uses no variable, array, input or output.
    pub pure: bool,
    /// Its locals' names, which its loops' indices follow as empty ones.
    pub locals: Table<LocalId, String>,
    /// How many of the locals are arguments.
    pub arguments: usize,
    /// For each of the other locals, where in `words` the store stands that gives it its type.
    pub first_stores: HashMap<LocalId, usize>,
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

/// What a word does. Those that share a name with an [`Op`](hamblin_codegen::ir::Op) mean the same.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Action {
    Push(Value),
    Shuffle(Shuffle),
    Builtin(&'static Builtin),
    Signature(&'static Signature),
    /// With the definition that it names, unless that is the one that it is in.
    Device(Access, Option<DefinitionId>),
    Print(TextId),
    Call(DefinitionId),
    /// Calls the definition that it is in.
    Recurse,
    Bind(LocalId),
    /// Begins a local that is no argument, as zero.
    Scratch(LocalId),
    Get(LocalId),
    /// With the place of the name.
    Set(LocalId, Span),
    /// Gives a value its type and its first value.
    Initialise(VariableId),
    Load(VariableId),
    /// With the place of the name.
    Store(VariableId, Span),
    Array(VariableId),
    Fetch(VariableId),
    Put(VariableId),
    Label(Label),
    Jump(Label),
    BranchUnless(Label),
    Do {
        index: LocalId,
        body: Label,
        done: Label,
        way: Way,
    },
    Loop {
        index: LocalId,
        body: Label,
        step: Step,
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
            Do {
                index, body, done, ..
            } => ([Some(body), Some(done)], Some(index)),
            Loop { index, body, .. } => ([Some(body), None], Some(index)),
            Bind(local) | Get(local) | Set(local, _) | Unloop(local) => ([None, None], Some(local)),
            _ => ([None, None], None),
        }
    }
}
