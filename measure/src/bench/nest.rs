//! A nest that holds only the top few cells of the stack, with the rest in memory.

use hamblin_isa::Effect;

/// The B5000 had two cells, HP's calculators four, and the KDF9 sixteen.
pub const NEST_SIZES: [u8; 4] = [2, 4, 8, 16];

/// It moves a cell only when it must, and one at a time.
#[derive(Clone, Copy)]
pub struct Nest {
    pub cells: u8,
    held: u8,
    /// The cells that went to memory to make room.
    pub spills: u64,
    /// The cells that came back, since an instruction took them.
    pub fills: u64,
}

impl Nest {
    pub(super) fn new(cells: u8) -> Self {
        Self {
            cells,
            held: 0,
            spills: 0,
            fills: 0,
        }
    }

    /// Follows one instruction.
    pub(super) fn apply(&mut self, Effect { takes, leaves }: Effect) {
        let after = self.held.saturating_sub(takes) + leaves;
        self.fills += u64::from(takes.saturating_sub(self.held));
        self.spills += u64::from(after.saturating_sub(self.cells));
        self.held = after.min(self.cells);
    }

    pub(super) fn empty(&mut self) {
        self.held = 0;
    }

    /// Its accesses to memory.
    pub fn traffic(&self) -> u64 {
        self.spills + self.fills
    }
}
