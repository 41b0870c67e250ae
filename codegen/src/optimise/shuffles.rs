//! Replaces a run of shuffles by the quickest one or two that move the cells in the same way.

use std::mem;
use std::sync::LazyLock;

use hamblin_isa::Operands;

use crate::ir::{Function, Instruction, Op, Shuffle};

/// The longest run that is looked at.
const LONGEST: usize = 5;

/// Enough cells for any run of that length to reach into.
const CELLS: u8 = 3 * LONGEST as u8;

/// What a run of shuffles does and costs.
struct Outcome {
    cells: Vec<u8>,
    /// The least and the most cells that the stack has on the way.
    lowest: usize,
    highest: usize,
    /// Its cycles, and then its bytes.
    cost: (u32, usize),
}

impl Outcome {
    fn of(run: &[Shuffle]) -> Self {
        let mut cells = Vec::from_iter(0..CELLS);
        let (mut lowest, mut highest) = (cells.len(), cells.len());
        for shuffle in run {
            lowest = lowest.min(cells.len() - shuffle.pattern().0);
            shuffle.apply(&mut cells);
            highest = highest.max(cells.len());
        }
        let cost = (run.iter().map(|&shuffle| cycles(shuffle)).sum(), run.len());
        Self {
            cells,
            lowest,
            highest,
            cost,
        }
    }

    fn is_better_than(&self, other: &Self) -> bool {
        let fits = self.lowest >= other.lowest && self.highest <= other.highest;
        self.cost < other.cost && fits && self.cells == other.cells
    }
}

fn cycles(shuffle: Shuffle) -> u32 {
    let instruction =
        hamblin_isa::Instruction::shortest(shuffle.instruction(), Operands::default());
    instruction.expect("it is one").row.cycles.into()
}

/// Every run of up to two shuffles, the cheapest first.
static CANDIDATES: LazyLock<Vec<(Vec<Shuffle>, Outcome)>> = LazyLock::new(|| {
    let each = Shuffle::INSTRUCTIONS;
    let twos = each.map(|first| each.map(|second| vec![first, second]));
    let runs = twos
        .into_iter()
        .flatten()
        .chain(each.map(|only| vec![only]))
        .chain([vec![]]);
    let mut all: Vec<_> = runs.map(|run| (run.clone(), Outcome::of(&run))).collect();
    all.sort_by_key(|(_, outcome)| outcome.cost);
    all
});

/// Tells whether it changed anything.
pub(super) fn shorten(function: &mut Function) -> bool {
    let mut changed = false;
    for step in mem::take(&mut function.code) {
        function.code.push(step);
        while let Some((length, better)) = better_ending(&function.code) {
            function.code.truncate(function.code.len() - length);
            let ops = better.iter().map(|&shuffle| Op::Shuffle(shuffle));
            function
                .code
                .extend(ops.map(|op| Instruction { op, ..step }));
            changed = true;
        }
    }
    changed
}

/// The length of a run that `code` ends with, and a better one.
fn better_ending(code: &[Instruction]) -> Option<(usize, &'static [Shuffle])> {
    let shuffles = code
        .iter()
        .rev()
        .take(LONGEST)
        .map_while(|step| match step.op {
            Op::Shuffle(shuffle) => Some(shuffle),
            _ => None,
        });
    let mut run: Vec<Shuffle> = shuffles.collect();
    run.reverse();
    (2..=run.len()).rev().find_map(|length| {
        let outcome = Outcome::of(&run[run.len() - length..]);
        let (better, _) = CANDIDATES
            .iter()
            .find(|(_, other)| other.is_better_than(&outcome))?;
        Some((length, better.as_slice()))
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_cheaper_run_is_no_better_if_it_needs_more_room() {
        let (drop, dup) = (Shuffle::Drop, Shuffle::Dup);
        let level = Outcome::of(&[Shuffle::Swap; 4]);
        assert!(Outcome::of(&[]).is_better_than(&level));
        assert!(!Outcome::of(&[dup, drop]).is_better_than(&level));
    }
}
