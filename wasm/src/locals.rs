//! Lets the locals of a function share cells where their lives do not meet.
//!
//! An instruction can name only 128 cells of the return stack, and code that was not optimised has
//! far more locals than that. Most are set, and then used only in the rest of the same block.

use std::collections::BTreeMap;

use wasmparser::Operator;

/// From which operator to which a local is in use.
#[derive(Clone, Copy, Debug)]
struct Life {
    first: usize,
    last: usize,
    /// The depth and the start of the block that sets it, while all its uses lie in the rest of that.
    home: Option<(usize, usize)>,
    /// The start of a loop that begins after `first` and uses it, to whose end it must last.
    in_loop: Option<usize>,
}

/// The slot of each local that is used and is no parameter. A slot holds values of one size.
pub fn slots<'a>(
    operators: impl Iterator<Item = &'a Operator<'a>>,
    parameters: u32,
    is_wide: impl Fn(u32) -> bool,
) -> BTreeMap<u32, usize> {
    let mut lives = Vec::from_iter(lives(operators).into_iter().filter(|it| it.0 >= parameters));
    lives.sort_by_key(|it| it.1.first);
    // For each slot, its size, and when it is free again.
    let mut slots: Vec<(bool, usize)> = Vec::new();
    let mut assign = |(local, life): (u32, Life)| {
        let (from, until) = if life.home.is_some() {
            (life.first, life.last)
        } else {
            (0, usize::MAX)
        };
        let free = slots
            .iter()
            .take(hamblin_isa::VARIABLES)
            .position(|&(wide, taken)| wide == is_wide(local) && taken < from);
        let slot = free.unwrap_or(slots.len());
        slots.resize(slots.len().max(slot + 1), (false, 0));
        slots[slot] = (is_wide(local), until);
        (local, slot)
    };
    lives.into_iter().map(&mut assign).collect()
}

fn lives<'a>(operators: impl Iterator<Item = &'a Operator<'a>>) -> BTreeMap<u32, Life> {
    let mut lives = BTreeMap::<u32, Life>::new();
    // Where each open block starts, the same for the loops among them, and where each loop ends.
    let (mut blocks, mut loops, mut ends) = (vec![0], Vec::new(), BTreeMap::new());
    for (at, operator) in (1..).zip(operators) {
        match *operator {
            Operator::Block { .. } | Operator::If { .. } => blocks.push(at),
            Operator::Loop { .. } => {
                blocks.push(at);
                loops.push(at);
            }
            Operator::Else => *blocks.last_mut().expect("an `if` is open") = at,
            Operator::End => {
                let start = blocks.pop();
                ends.extend(
                    loops
                        .pop_if(|it| Some(*it) == start)
                        .map(|start| (start, at)),
                );
            }
            Operator::LocalGet { local_index }
            | Operator::LocalSet { local_index }
            | Operator::LocalTee { local_index } => {
                let sets = !matches!(operator, Operator::LocalGet { .. });
                let home = sets.then(|| (blocks.len() - 1, blocks[blocks.len() - 1]));
                let life = lives.entry(local_index).or_insert(Life {
                    first: at,
                    last: at,
                    home,
                    in_loop: None,
                });
                life.home
                    .take_if(|(depth, start)| blocks.get(*depth) != Some(start));
                life.last = at;
                life.in_loop = loops
                    .get(loops.partition_point(|&start| start < life.first))
                    .copied();
            }
            _ => {}
        }
    }
    for life in lives.values_mut() {
        life.last = life.in_loop.map_or(life.last, |start| ends[&start]);
    }
    lives
}
