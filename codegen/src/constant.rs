//! A number in the code, with its type.

use hamblin_asm::Type;

/// The one NaN that arithmetic gives.
const NAN: u32 = 0x7FC0_0000;

/// An int, or the bits of a real.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Constant {
    Int(i32),
    Real(u32),
}

impl Constant {
    /// What a cell of type `ty` holds.
    pub fn from_cell(ty: Type, cell: u32) -> Self {
        if ty == Type::Real {
            Self::Real(cell)
        } else {
            Self::Int(cell as i32)
        }
    }

    /// A real as arithmetic gives it: all NaNs are the same one.
    pub const fn real(real: f32) -> Self {
        Self::Real(if real.is_nan() { NAN } else { real.to_bits() })
    }

    pub fn ty(self) -> Type {
        if matches!(self, Self::Real(_)) {
            Type::Real
        } else {
            Type::Int
        }
    }

    /// The cell that holds it.
    pub fn bits(self) -> u32 {
        match self {
            Self::Int(int) => int as u32,
            Self::Real(bits) => bits,
        }
    }
}
