//! An assembled program.

use crate::SourceMap;

/// An assembled program: the start of memory, and what is known about it.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Image {
    /// Instructions and constants, from the address where a run starts.
    pub bytes: Vec<u8>,
    /// How many bytes after them must be zero when the program starts.
    pub zeroed: u32,
    /// Whether any instruction needs the floating-point unit.
    pub needs_fpu: bool,
    /// What the bytes were made from; empty for raw bytes.
    pub map: SourceMap,
}

impl Image {
    /// The bytes of memory that the program needs.
    pub fn memory_bytes(&self) -> u64 {
        self.bytes.len() as u64 + u64::from(self.zeroed)
    }
}
