//! What the three machines have in common.

use std::collections::HashMap;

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
    /// Its cycles, with those inside the functions that it calls.
    pub cycles: u64,
    /// The result.
    pub cell: u32,
}

/// The lowest register or temporary that holds no node.
pub fn lowest_free<Id>(held: &HashMap<Id, usize>) -> usize {
    let is_free = |place: &usize| !held.values().any(|taken| taken == place);
    (0..held.len()).find(is_free).unwrap_or(held.len())
}
