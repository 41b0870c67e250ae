//! Main memory as the hardware holds it: byte `a` is word `a / 4` of lane `a % 4`.

use crate::LoadError;

/// The size of a memory in KiB, which is the hardware's unit.
pub fn kib(memory: &[u8]) -> Result<u64, LoadError> {
    let bytes = memory.len();
    if bytes.is_multiple_of(1024) && (1..=64).contains(&(bytes / 1024)) {
        return Ok(bytes as u64 / 1024);
    }
    Err(LoadError::Settings(format!(
        "memory must be a whole number of KiB from 1 to 64, not {bytes} bytes"
    )))
}

/// The lanes of the smallest RAM that holds `memory`.
pub fn lanes(memory: &[u8]) -> [Vec<u8>; 4] {
    std::array::from_fn(|lane| {
        let mut words: Vec<_> = memory.chunks_exact(4).map(|word| word[lane]).collect();
        words.resize(words.len().next_power_of_two(), 0);
        words
    })
}
