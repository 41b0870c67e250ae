//! Puts a program into the block RAMs of a design that is already routed.
//!
//! The design is built with random bytes in its memory, so that its logic and its timing are the
//! same for every program. Where those bytes turn up in the routed design shows where each bit has
//! gone, whatever way the tools chose to lay the memory out.

use std::collections::HashMap;

use bitvec::prelude::*;

use crate::board::Family;

/// The bits that are matched at a time.
const RUN: usize = 64;
/// The distances at which a block RAM may keep successive bits of a column, and those between
/// their words in memory.
const STRIDES: [usize; 9] = [1, 2, 4, 8, 9, 16, 18, 32, 36];
const STEPS: [usize; 5] = [1, 2, 4, 8, 16];

/// The bytes that a design is built with.
pub fn placeholder(bytes: usize) -> Vec<u8> {
    let mut state = 1_u64;
    let mut next = |_| {
        state = state.wrapping_mul(0x5851_f42d_4c95_7f2d).wrapping_add(1);
        (state >> 56) as u8
    };
    (0..bytes).map(&mut next).collect()
}

/// A bit of a block RAM: the offset of its digit in the text, and its weight in that digit.
type Place = (usize, u32);

/// `routed`, which holds the [`placeholder`], with `ram` in its place; `None` if some of it is not found.
pub fn with_ram(routed: &str, family: Family, ram: &[u8]) -> Option<String> {
    let (old, new) = (
        BitVec::<u8>::from_vec(placeholder(ram.len())),
        ram.view_bits::<Lsb0>(),
    );
    // A run is one bit of each of 64 words, by the numbers of those bits in memory.
    let run = |first: usize, step: usize| (0..RUN).map(move |n| first + 32 * step * n);
    let mut runs = HashMap::new();
    for step in STEPS {
        for first in (0..old.len())
            .step_by(32 * step * RUN)
            .flat_map(|it| it..it + 32 * step)
        {
            runs.insert(word(run(first, step).map(|bit| old[bit])), (first, step));
        }
    }
    let (mut text, mut found) = (routed.as_bytes().to_vec(), bitvec![0; old.len()]);
    let digit = |byte: u8| char::from(byte).to_digit(16).unwrap_or(0);
    for places in block_rams(routed, family) {
        for stride in STRIDES {
            for start in (0..places.len())
                .step_by(stride * RUN)
                .flat_map(|it| it..it + stride)
            {
                let places = places.iter().skip(start).step_by(stride).take(RUN);
                let held = word(
                    places
                        .clone()
                        .map(|&(at, weight)| digit(routed.as_bytes()[at]) & weight != 0),
                );
                for (&(at, weight), bit) in runs
                    .get(&held)
                    .into_iter()
                    .flat_map(|&(first, step)| places.clone().zip(run(first, step)))
                {
                    let value = digit(text[at]) & !weight | if new[bit] { weight } else { 0 };
                    text[at] = char::from_digit(value, 16)? as u8;
                    found.set(bit, true);
                }
            }
        }
    }
    found.all().then(|| String::from_utf8(text).ok())?
}

fn word(bits: impl Iterator<Item = bool>) -> u64 {
    bits.fold(0, |word, bit| word << 1 | u64::from(bit))
}

/// The bits of each block RAM, from its first.
fn block_rams(routed: &str, family: Family) -> Vec<Vec<Place>> {
    let offset = |part: &str| part.as_ptr() as usize - routed.as_ptr() as usize;
    // The bits of a number with `bits` to a digit, from its lowest.
    let number = |digits: &str, bits: u32| {
        let places = (offset(digits)..offset(digits) + digits.len()).rev();
        Vec::from_iter(places.flat_map(|at| (0..bits).map(move |bit| (at, 1 << bit))))
    };
    let is_digits = |word: &&str| word.bytes().all(|it| it.is_ascii_hexdigit());
    let sections = |heading| {
        routed.split(heading).skip(1).map(|it: &str| {
            it.lines()
                .skip(1)
                .flat_map(str::split_whitespace)
                .take_while(is_digits)
        })
    };
    match family {
        Family::Ice40 => sections(".ram_data")
            .map(|rows| rows.flat_map(|row| number(row, 4)).collect())
            .collect(),
        // Its narrow forms do not use the ninth bit of each word.
        Family::Ecp5 => [8, 9]
            .into_iter()
            .flat_map(|used| {
                sections(".bram_init").map(move |words| {
                    words
                        .flat_map(|it| number(it, 4).into_iter().take(used))
                        .collect()
                })
            })
            .collect(),
        Family::Gowin | Family::Xilinx7 => routed
            .split("\"parameters\"")
            .map(|cell| {
                let mut rows = Vec::from_iter(
                    cell.split("\"INIT_RAM_")
                        .skip(1)
                        .filter_map(|it| Some((it.get(..2)?, it.split('"').nth(2)?))),
                );
                rows.sort_unstable();
                rows.into_iter()
                    .flat_map(|(_, row)| number(row, 1))
                    .collect()
            })
            .collect(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The iCE40's text for a memory in which each block RAM holds half of each of 256 words.
    fn routed(ram: &[u8]) -> String {
        let block = |(words, half): (&[u8], usize)| {
            let row = |row: &[u8]| {
                String::from_iter(
                    row.chunks(4)
                        .rev()
                        .map(|it| format!("{:02x}{:02x}", it[half + 1], it[half])),
                )
            };
            format!(
                ".ram_data 1 2\n{}\n",
                Vec::from_iter(words.chunks(64).map(row)).join("\n")
            )
        };
        ram.chunks(1024)
            .flat_map(|words| [(words, 0), (words, 2)])
            .map(block)
            .collect()
    }

    #[test]
    fn every_bit_goes_where_the_placeholders_was_or_none_does() {
        let program = Vec::from_iter((0..8192_u32).map(|n| (n * n / 7) as u8));
        let built = routed(&placeholder(8192));
        assert!(with_ram(&built, Family::Ice40, &program) == Some(routed(&program)));
        assert!(with_ram(&built[1..], Family::Ice40, &program).is_none());
    }
}
