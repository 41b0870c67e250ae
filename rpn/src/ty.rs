//! The types of cells, as the checker knows them.

use std::fmt;

use hamblin_asm::{Storage, Type};
use hamblin_codegen::{Role, Variable};

/// What an array holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Kind {
    Bytes,
    Ints,
    Reals,
}

impl Kind {
    pub fn storage(self) -> Storage {
        match self {
            Self::Bytes => Storage::Bytes,
            Self::Ints => Storage::Cells(Type::Int),
            Self::Reals => Storage::Cells(Type::Real),
        }
    }

    /// The type of an element on the stack.
    pub fn element(self) -> Ty {
        if self == Self::Reals {
            Ty::Real
        } else {
            Ty::Int
        }
    }
}

/// The type of a cell. While types are found, it can only move down this list.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Ty {
    /// No path has given it a type yet. If none ever does, it is an int.
    Unknown,
    Int,
    Real,
    Array {
        kind: Kind,
        writable: bool,
    },
    /// Paths give it types that do not meet. That is refused where they join, and nowhere else.
    Clash,
}

impl Ty {
    /// The type that the name of the array `variable` pushes.
    pub fn of_array(variable: &Variable) -> Self {
        let kind = match variable.storage {
            Storage::Bytes => Kind::Bytes,
            Storage::Cells(Type::Real) => Kind::Reals,
            Storage::Cells(_) => Kind::Ints,
        };
        Self::Array {
            kind,
            writable: variable.role != Role::Table,
        }
    }

    /// The narrowest type that holds both.
    pub fn join(self, other: Self) -> Self {
        use Ty::*;
        match (self, other) {
            _ if self == other => self,
            (Unknown, known) | (known, Unknown) => known,
            (Int, Real) | (Real, Int) => Real,
            (Array { kind, .. }, Array { kind: same, .. }) if kind == same => Array {
                kind,
                writable: false,
            },
            _ => Clash,
        }
    }

    /// The type, once all have been found.
    pub fn settled(self) -> Self {
        if self == Self::Unknown {
            Self::Int
        } else {
            self
        }
    }

    /// Whether a cell of this type may be put where `wanted` is, perhaps after a conversion.
    pub fn fits(self, wanted: Self) -> bool {
        let wanted = wanted.settled();
        self == Self::Clash || (wanted != Self::Clash && self.settled().join(wanted) == wanted)
    }

    /// What it holds, if it is an array.
    pub fn kind(self) -> Option<Kind> {
        match self {
            Self::Array { kind, .. } => Some(kind),
            _ => None,
        }
    }

    /// The type in the typed code.
    pub fn plain(self) -> Type {
        match self {
            Self::Real => Type::Real,
            Self::Array { .. } => Type::Array,
            Self::Unknown | Self::Int | Self::Clash => Type::Int,
        }
    }

    /// The type as a sentence names it.
    pub fn described(self) -> String {
        match self {
            Self::Array { kind, writable } => {
                let which = if writable { "an" } else { "a read-only" };
                format!("{which} array of {}", format!("{kind:?}").to_lowercase())
            }
            Self::Real => "a real".to_owned(),
            _ => "an int".to_owned(),
        }
    }
}

impl From<Type> for Ty {
    /// The type of a number.
    fn from(ty: Type) -> Self {
        if ty == Type::Real {
            Self::Real
        } else {
            Self::Int
        }
    }
}

impl fmt::Display for Ty {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self.kind() {
            Some(kind) => f.pad(&format!("{kind:?}").to_lowercase()),
            None => self.plain().fmt(f),
        }
    }
}

/// The types of `cells` in the typed code.
pub(crate) fn plain(cells: &[Ty]) -> Vec<Type> {
    cells.iter().map(|ty| ty.plain()).collect()
}

/// Real if any of `cells` is, and else int.
pub(crate) fn widest_number(mut cells: impl Iterator<Item = Ty>) -> Type {
    if cells.any(|ty| ty == Ty::Real) {
        Type::Real
    } else {
        Type::Int
    }
}
