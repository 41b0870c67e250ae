//! A program whose addresses are still labels.

use std::ops::Add;

use hamblin_isa::{Op, Var};

use crate::{Home, SiteId, SourceMap, Storage, Variable};

/// An address that is known once the program is laid out.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Label(pub(crate) usize);

/// A 32-bit number that may depend on labels: an `i32`, a label, or `label + i32`.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Number {
    pub(crate) constant: i32,
    /// Each label's address is added this many times.
    pub(crate) terms: Box<[(Label, i32)]>,
}

impl From<i32> for Number {
    fn from(constant: i32) -> Self {
        Self {
            constant,
            terms: Box::default(),
        }
    }
}

impl From<Label> for Number {
    fn from(label: Label) -> Self {
        label + 0
    }
}

impl Add<i32> for Label {
    type Output = Number;

    fn add(self, constant: i32) -> Number {
        Number {
            constant,
            terms: Box::new([(self, 1)]),
        }
    }
}

/// An operation and its operands. The assembler chooses the instruction, or for a distant
/// target the instructions, that do it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Statement {
    /// The operation.
    pub op: Op,
    /// The variable that it names.
    pub var: Option<Var>,
    /// Its number.
    pub imm: Option<Number>,
    /// Its array's descriptor.
    pub array: Option<u8>,
    /// Where it branches to.
    pub target: Option<Label>,
}

impl Statement {
    /// The operation with no operands.
    pub fn new(op: Op) -> Self {
        Self {
            op,
            var: None,
            imm: None,
            array: None,
            target: None,
        }
    }

    /// Gives it a variable.
    #[must_use]
    pub fn var(self, var: Var) -> Self {
        Self {
            var: Some(var),
            ..self
        }
    }

    /// Gives it a number.
    #[must_use]
    pub fn imm(self, imm: impl Into<Number>) -> Self {
        Self {
            imm: Some(imm.into()),
            ..self
        }
    }

    /// Gives it an array.
    #[must_use]
    pub fn array(self, array: u8) -> Self {
        Self {
            array: Some(array),
            ..self
        }
    }

    /// Gives it a target.
    #[must_use]
    pub fn target(self, target: Label) -> Self {
        Self {
            target: Some(target),
            ..self
        }
    }
}

/// One line of a program.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Item {
    Label(Label),
    Statement(Statement),
    Bytes(Vec<u8>),
    Words(Vec<Number>),
    /// Zeros up to the next multiple of four bytes.
    Align,
}

/// A program whose addresses are still labels. It prints as text that parses back.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Assembly {
    /// The sources and sites that the statements name. Assembling adds the addresses.
    #[doc(hidden)]
    pub map: SourceMap,
    pub(crate) items: Vec<(Item, Option<SiteId>)>,
    /// The name of each label.
    pub(crate) names: Vec<String>,
    /// The label and size of each block of zeroed memory.
    pub(crate) zeroed: Vec<(Label, u32)>,
    /// The label of each variable in memory, by its index in the map.
    pub(crate) homes: Vec<(usize, Label)>,
}

#[doc(hidden)]
impl Assembly {
    /// A new label. Its name is for readers: it need not be unique or legal, and may be empty.
    pub fn label(&mut self, name: impl Into<String>) -> Label {
        self.names.push(name.into());
        Label(self.names.len() - 1)
    }

    /// Gives `label` the address of what comes next.
    pub fn place(&mut self, label: Label) {
        self.items.push((Item::Label(label), None));
    }

    /// Appends a statement, which was made from the word at `site`.
    pub fn push(&mut self, statement: Statement, site: Option<SiteId>) {
        self.items.push((Item::Statement(statement), site));
    }

    /// Its statements, each with its site.
    pub fn statements(&self) -> impl Iterator<Item = (&Statement, Option<SiteId>)> {
        self.items.iter().filter_map(|(item, site)| match item {
            Item::Statement(statement) => Some((statement, *site)),
            _ => None,
        })
    }

    /// Its blocks of zeroed memory, each with its size.
    pub fn zeroed_blocks(&self) -> Vec<(Label, u32)> {
        self.zeroed.clone()
    }

    /// Puts what `first` appends before all else, and what `each` appends in place of each statement.
    pub fn rewrite(
        &mut self,
        first: impl FnOnce(&mut Self),
        mut each: impl FnMut(&mut Self, Statement, Option<SiteId>),
    ) {
        let items = std::mem::take(&mut self.items);
        first(self);
        for (item, site) in items {
            match item {
                Item::Statement(statement) => each(self, statement, site),
                other => self.items.push((other, site)),
            }
        }
    }

    /// Appends constant bytes, at `label`.
    pub fn bytes(&mut self, label: Label, bytes: impl Into<Vec<u8>>) {
        self.place(label);
        self.items.push((Item::Bytes(bytes.into()), None));
    }

    /// Appends constant cells, at `label` and aligned.
    pub fn cells(&mut self, label: Label, cells: impl IntoIterator<Item = u32>) {
        let words = cells
            .into_iter()
            .map(|cell| cell.cast_signed().into())
            .collect();
        self.items
            .extend([Item::Align, Item::Label(label), Item::Words(words)].map(|it| (it, None)));
    }

    /// Reserves zeroed memory at `label`. It lies after all else, is aligned, and is not stored.
    pub fn zeroed(&mut self, label: Label, bytes: u32) {
        self.zeroed.push((label, bytes));
    }

    /// Tells the map of a variable at `label`: an array if it has a `length`.
    pub fn variable(&mut self, label: Label, name: &str, storage: Storage, length: Option<u32>) {
        self.homes.push((self.map.variables.len(), label));
        let (name, home) = (name.to_owned(), Home::Memory(0));
        self.map.add_variable(Variable {
            name,
            home,
            storage,
            length,
        });
    }
}
