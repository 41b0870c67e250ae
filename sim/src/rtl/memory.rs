//! Main memory as the hardware holds it: byte `a` is word `a / 4` of lane `a % 4`.

/// The lanes of the smallest RAM that holds `memory`.
pub fn lanes(memory: &[u8]) -> [Vec<u8>; 4] {
    std::array::from_fn(|lane| {
        let mut words: Vec<_> = memory.chunks_exact(4).map(|word| word[lane]).collect();
        words.resize(words.len().next_power_of_two(), 0);
        words
    })
}
