//! What the three machines have in common.

use std::collections::HashMap;

use super::graph::Id;

/// What a machine did with the formula.
#[derive(Default)]
pub struct Run {
    /// Its instructions, each of which ran once.
    pub listing: Vec<String>,
    /// The bytes of instructions and constants.
    pub code_bytes: usize,
    /// Its reads and writes of variables, constants and temporaries.
    pub data_accesses: usize,
    /// The cells that it worked in: of the stack, the accumulator and memory, or registers.
    pub temporaries: usize,
    /// The result.
    pub cell: u32,
}

/// The lowest register or temporary that holds no node.
pub fn lowest_free(held: &HashMap<Id, usize>) -> usize {
    let is_free = |place: &usize| !held.values().any(|taken| taken == place);
    (0..held.len()).find(is_free).unwrap_or(held.len())
}
