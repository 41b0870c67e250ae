//! What each instruction was compiled from, and what the cells that it finds mean.
//!
//! The map is a few flat tables that point into each other, so it grows linearly with the
//! program. A stack of types is a node in a tree that all the program's stacks share.

use std::fmt;

use crate::diagnostic::{Diagnostic, Source, Span};

/// The type of a cell.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Type {
    /// A signed 32-bit integer.
    #[default]
    Int,
    /// An IEEE 754 binary32 number.
    Real,
    /// An array's descriptor: its length in bytes in the high half, and its address in the low.
    Array,
    /// One of the two cells of a WebAssembly program's result of 64 bits, whose low half comes first.
    I64,
    /// The same for an IEEE 754 binary64 number.
    F64,
}

/// The name of the library that every WebAssembly program has, and of its routine that ends one
/// with a status on top of the stack.
pub const WASM_RUNTIME: &str = "runtime.wat";
pub const WASM_EXIT: &str = "exit";

impl fmt::Display for Type {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.pad(match self {
            Self::Int => "int",
            Self::Real => "real",
            Self::Array => "array",
            Self::I64 => "i64",
            Self::F64 => "f64",
        })
    }
}

/// Names a [`Source`] of a map.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct SourceId(pub u32);

/// Names a [`Scope`] of a map.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct ScopeId(pub(crate) u32);

/// Names a [`Site`] of a map.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct SiteId(pub(crate) u32);

/// Names a stack of types in a map. The default is the empty stack.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Types(pub(crate) u32);

/// The top level, one compiled copy of a definition, or one inlined copy.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Scope {
    /// The definition's name; empty for the top level.
    pub name: String,
    /// The text that the spans of its sites point into.
    pub source: SourceId,
    /// For an inlined copy, the call that it replaced: a site of an earlier scope.
    pub inlined_at: Option<SiteId>,
    /// Its locals.
    pub locals: Vec<Local>,
}

/// A local of a definition.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Local {
    /// Its name.
    pub name: String,
    /// Its type.
    pub ty: Type,
    /// Its cell on the return stack: 0 is the one just above the return address.
    pub slot: u32,
}

/// A word of the source as one instruction finds the machine.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Site {
    /// The definition that the word is in.
    pub scope: ScopeId,
    /// The word. For a fused instruction it is the word that can trap.
    pub span: Span,
    /// The types on the stack before the instruction, from the running call's first argument up.
    pub stack: Types,
    /// The cells of locals and loops that lie above the running call's return address.
    pub held: u32,
    /// For a call, how many cells of `stack` are its arguments.
    pub passes: u32,
}

/// How a variable's elements lie in memory.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Storage {
    /// One byte each.
    Bytes,
    /// One cell each, of this type.
    Cells(Type),
}

/// Where a variable is kept.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Home {
    /// In the processor's global with this number.
    Global(u8),
    /// In memory, from this address.
    Memory(u32),
}

/// A global variable, array or table.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Variable {
    /// Its name.
    pub name: String,
    /// Where it is kept.
    pub home: Home,
    /// The kind of its elements.
    pub storage: Storage,
    /// The number of elements of an array; `None` for a single value.
    pub length: Option<u32>,
}

/// Ties a program's addresses to its source.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct SourceMap {
    pub(crate) sources: Vec<Source>,
    pub(crate) scopes: Vec<Scope>,
    pub(crate) sites: Vec<Site>,
    /// Node `n - 1` is the stack `Types(n)`: the stack below its top, and the top's type.
    pub(crate) types: Vec<(Types, Type)>,
    /// Each instruction that has a site, by rising address.
    pub(crate) addresses: Vec<(u32, SiteId)>,
    pub(crate) variables: Vec<Variable>,
    /// The types of the final stack, from bottom to top. Cells beyond them are ints.
    pub result: Vec<Type>,
    /// The scopes that an interrupt enters, which return to the instruction that it put off.
    pub handlers: Vec<ScopeId>,
}

/// Appends `item` to `table`, and gives its index.
fn append<T>(table: &mut Vec<T>, item: T) -> u32 {
    table.push(item);
    table.len() as u32 - 1
}

impl SourceMap {
    /// Adds a text. The first is the user's program.
    pub fn add_source(&mut self, source: Source) -> SourceId {
        SourceId(append(&mut self.sources, source))
    }

    /// Adds a scope.
    pub fn add_scope(&mut self, scope: Scope) -> ScopeId {
        ScopeId(append(&mut self.scopes, scope))
    }

    /// Adds a site.
    pub fn add_site(&mut self, site: Site) -> SiteId {
        SiteId(append(&mut self.sites, site))
    }

    /// Adds a variable whose home is known.
    pub fn add_variable(&mut self, variable: Variable) {
        self.variables.push(variable);
    }

    /// Gives the user's program the name that reports call it by.
    pub fn name_program(&mut self, name: &str) {
        if let Some(source) = self.sources.iter_mut().find(|source| !source.library) {
            name.clone_into(&mut source.name);
        }
    }

    /// The stack that has `top` on top of `below`.
    pub fn push_type(&mut self, below: Types, top: Type) -> Types {
        Types(1 + append(&mut self.types, (below, top)))
    }

    /// The stack below the top of `stack`, and the top's type, unless it is empty.
    pub fn pop_type(&self, stack: Types) -> Option<(Types, Type)> {
        self.types.get(stack.0.checked_sub(1)? as usize).copied()
    }

    /// The types of `stack`, from bottom to top.
    pub fn types(&self, stack: Types) -> Vec<Type> {
        let nodes = std::iter::successors(self.pop_type(stack), |node| self.pop_type(node.0));
        let mut types: Vec<Type> = nodes.map(|(_, top)| top).collect();
        types.reverse();
        types
    }

    /// The site of the instruction that starts at `address`.
    pub fn site_at(&self, address: u32) -> Option<&Site> {
        Some(&self[self.site_id_at(address)?])
    }

    pub(crate) fn site_id_at(&self, address: u32) -> Option<SiteId> {
        let found = self
            .addresses
            .binary_search_by_key(&address, |&(start, _)| start)
            .ok()?;
        Some(self.addresses[found].1)
    }

    /// The address and site of each instruction that has one, by rising address.
    pub fn instructions(&self) -> impl Iterator<Item = (u32, &Site)> {
        self.addresses
            .iter()
            .map(|&(address, site)| (address, &self[site]))
    }

    /// The text that the span of `site` points into.
    pub fn source_of(&self, site: &Site) -> &Source {
        &self[self[site.scope].source]
    }

    /// The name of the file that `site` is in, if the program includes that file.
    pub fn included_file(&self, site: &Site) -> Option<&str> {
        let source = self.source_of(site);
        (self[site.scope].source != SourceId(0) && !source.library).then_some(&source.name)
    }

    /// `diagnostic`, placed at `site`.
    pub fn place(&self, mut diagnostic: Diagnostic, site: &Site) -> Diagnostic {
        diagnostic.span = Some(site.span);
        diagnostic.file = self
            .included_file(site)
            .map(|_| self.source_of(site).clone().into());
        diagnostic
    }

    /// The word at `site`, as it was written.
    pub fn word(&self, site: &Site) -> &str {
        site.span.of(&self.source_of(site).text)
    }

    /// `site`, then each call that it was inlined at, from the innermost outwards.
    pub fn inlined_calls<'a>(&'a self, site: &'a Site) -> impl Iterator<Item = &'a Site> {
        std::iter::successors(Some(site), |site| Some(&self[self[site.scope].inlined_at?]))
    }

    /// Whether the program was compiled from WebAssembly.
    pub fn is_webassembly(&self) -> bool {
        self.sources
            .iter()
            .any(|it| it.library && it.name == WASM_RUNTIME)
    }

    /// All the texts, in the order of their ids.
    pub fn sources(&self) -> &[Source] {
        &self.sources
    }

    /// The program's variables, arrays and tables.
    pub fn variables(&self) -> &[Variable] {
        &self.variables
    }
}

macro_rules! index_by {
    ($id:ty, $item:ty, $table:ident) => {
        impl std::ops::Index<$id> for SourceMap {
            type Output = $item;

            fn index(&self, id: $id) -> &$item {
                &self.$table[id.0 as usize]
            }
        }
    };
}

index_by!(SourceId, Source, sources);
index_by!(ScopeId, Scope, scopes);
index_by!(SiteId, Site, sites);
