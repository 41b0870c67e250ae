//! What a program keeps beside its stacks: values, arrays and tables.

use hamblin_asm::{Span, Storage, Type};

use crate::constant::Constant;
use crate::id;

id! {
    /// Names a [`Variable`].
    VariableId
}

/// A value, an array or a table.
#[derive(Clone, Debug)]
pub struct Variable {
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
pub enum Role {
    /// The program.
    Ordinary,
    /// No one.
    Table,
    /// It has no memory of its own: its first element is the one at `offset` in `array`.
    Window { array: VariableId, offset: i32 },
}

impl Variable {
    /// A value of the compiler's own, which starts as `value`.
    pub fn hidden(value: Constant) -> Self {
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
    pub fn first_value(&self, index: usize) -> Constant {
        let bytes = self.contents.iter().skip(index * self.width());
        let bytes = bytes.take(self.width()).rev();
        Constant::from_cell(self.ty(), bytes.fold(0, |n, &b| n << 8 | u32::from(b)))
    }
}
