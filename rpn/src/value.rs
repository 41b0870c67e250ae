//! The content of a cell, with its type.

use std::fmt;

use hamblin_asm::Type;
use hamblin_codegen::Constant;

/// An int, a real or an array. Reals are kept as bits, so equal values are equal cells.
///
/// It prints as the final stack does, and parses from any of the language's numbers.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Value {
    /// A signed 32-bit integer.
    Int(i32),
    /// The bits of an IEEE 754 binary32 number.
    Real(u32),
    /// An array's descriptor: its length in bytes in the high half, and its address in the low.
    Array(u32),
}

impl Value {
    /// The value that a cell of type `ty` holds.
    pub const fn from_cell(ty: Type, cell: u32) -> Self {
        match ty {
            Type::Real => Self::Real(cell),
            Type::Array => Self::Array(cell),
            _ => Self::Int(cell as i32),
        }
    }

    /// The value's type.
    pub const fn ty(self) -> Type {
        match self {
            Self::Int(_) => Type::Int,
            Self::Real(_) => Type::Real,
            Self::Array(_) => Type::Array,
        }
    }

    /// The cell that holds the value.
    pub const fn bits(self) -> u32 {
        match self {
            Self::Int(int) => int as u32,
            Self::Real(bits) | Self::Array(bits) => bits,
        }
    }

    /// The value after it has met one of type `ty`: an int that meets a real is converted.
    pub(crate) fn meeting(self, ty: Type) -> Self {
        match (self, ty) {
            (Self::Int(int), Type::Real) => Self::Real((int as f32).to_bits()),
            _ => self,
        }
    }
}

#[doc(hidden)]
impl From<Constant> for Value {
    fn from(constant: Constant) -> Self {
        Self::from_cell(constant.ty(), constant.bits())
    }
}

#[doc(hidden)]
impl From<Value> for Constant {
    fn from(value: Value) -> Self {
        Self::from_cell(value.ty(), value.bits())
    }
}

impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let real = match *self {
            Self::Int(int) => return int.fmt(f),
            Self::Real(bits) => f32::from_bits(bits),
            Self::Array(bits) => {
                return f.pad(&format!("[{}B@{:#06x}]", bits >> 16, bits & 0xFFFF));
            }
        };
        // Rust's debug form is the shortest that reads back, with a point from 1e-4 up to 1e16.
        match real.is_nan() {
            true => f.pad("nan"),
            false => f.pad(&format!("{real:?}")),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn reals_print_as_the_shortest_decimal() {
        for text in [
            "3.5",
            "2.0",
            "-0.0",
            "0.0001",
            "9.999999e-5",
            "1e20",
            "1.5e-7",
            "1e16",
            "9999999000000000.0",
            "inf",
            "-inf",
            "nan",
            "-7",
        ] {
            assert_eq!(text.parse::<Value>().unwrap().to_string(), text);
        }
        assert!("seven".parse::<Value>().is_err());
    }
}
