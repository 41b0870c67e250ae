//! Which locals hold a multiple of 4, so that a word at their address needs no test.
//!
//! A loop is first translated in the hope that what holds before it holds in every turn. Where a
//! branch back shows that to be wrong, the function is translated again with that doubt.

use std::collections::HashMap;

use hamblin_codegen::ir::LocalId;

/// After so many tries, nothing is hoped of any loop.
const TRIES: usize = 4;

/// A set of a function's locals, of which there are fewer than 128.
#[derive(Clone, Copy, Debug, Default)]
pub struct Aligned(u128);

impl Aligned {
    /// What holds where no path leads.
    pub const ALL: Self = Self(u128::MAX);

    pub fn has(self, local: LocalId) -> bool {
        self.0 >> (local.0 % 128) & 1 == 1
    }

    pub fn set(&mut self, local: LocalId, is_aligned: bool) {
        let bit = local.0 % 128;
        self.0 = self.0 & !(1 << bit) | u128::from(is_aligned) << bit;
    }

    /// Keeps what also holds on `another` path.
    pub fn meet(&mut self, another: Self) {
        self.0 &= another.0;
    }
}

/// What the tries at one function have shown. A loop is known by its place among the operators.
#[derive(Default)]
pub struct Doubts {
    lost_in_loop: HashMap<usize, u128>,
    tries: usize,
    has_grown: bool,
}

impl Doubts {
    /// What is hoped of each turn of a loop, given what holds `before` it.
    pub fn hope(&self, at: usize, before: Aligned) -> Aligned {
        let lost = self.lost_in_loop.get(&at).copied().unwrap_or(0);
        Aligned(if self.tries < TRIES {
            before.0 & !lost
        } else {
            0
        })
    }

    /// Notes a branch back to a loop's start.
    pub fn check(&mut self, at: usize, hoped: Aligned, found: Aligned) {
        let lost = hoped.0 & !found.0;
        *self.lost_in_loop.entry(at).or_default() |= lost;
        self.has_grown |= lost != 0;
    }

    /// Ends a try, and tells whether its code is right.
    pub fn are_settled(&mut self) -> bool {
        self.tries += 1;
        !std::mem::take(&mut self.has_grown)
    }
}
