//! Removes stores to locals and temporaries that nothing reads, or only the next operation.

use std::mem;

use super::block::DROP;
use crate::ir::{Function, Instruction, Label, LocalId, Op, Place, TEMPORARIES};
use crate::table::Table;

/// Passes after which the search gives up, which only a very deep nest of loops needs.
const PASSES: usize = 8;

/// Places that may be read before they are written, one bit each.
pub(super) type Live = u128;

/// The bit of `place`. Those that have none count as always live.
fn bit(place: Place) -> Live {
    let number = match place {
        Place::Temporary(n) => u32::from(n),
        Place::Local(local) => u32::from(TEMPORARIES) + local.0,
        Place::Value(_) => return 0,
    };
    Live::checked_shl(1, number).unwrap_or(0)
}

/// The places that are live after each operation of a function.
pub(super) struct Liveness(Vec<Live>);

impl Liveness {
    pub fn of(function: &Function) -> Option<Self> {
        let before = |at: usize, live: Live| match function.code[at].op {
            Op::Set(place) => live & !bit(place),
            Op::Bind(local) => live & !bit(Place::Local(local)),
            op => live | op.reads().map_or(0, bit),
        };
        live_after(function, before).map(Self)
    }

    pub fn is_dead_after(&self, at: usize, place: Place) -> bool {
        bit(place) & !self.0[at] != 0
    }
}

/// Tells whether it changed anything.
pub(super) fn remove_dead_stores(function: &mut Function) -> bool {
    let is_store = |step: &Instruction| {
        matches!(
            step.op,
            Op::Bind(_) | Op::Set(Place::Local(_) | Place::Temporary(_))
        )
    };
    if !function.code.iter().any(is_store) {
        return false;
    }
    let Some(liveness) = Liveness::of(function) else {
        return false;
    };
    let is_dead = |place, at| liveness.is_dead_after(at, place);
    let stored_again = stored_again(function);
    let old = mem::take(&mut function.code);
    let mut steps = old.iter().enumerate();
    while let Some((at, &step)) = steps.next() {
        let stored = match step.op {
            Op::Set(place) => Some(place),
            Op::Bind(local) if !stored_again[local] => Some(Place::Local(local)),
            _ => None,
        };
        match (stored, old.get(at + 1).map(|next| next.op)) {
            (Some(place), _) if is_dead(place, at) => {
                function.code.push(Instruction { op: DROP, ..step })
            }
            (Some(place), Some(Op::Get(read, _))) if read == place && is_dead(place, at + 1) => {
                _ = steps.next()
            }
            _ => function.code.push(step),
        }
    }
    function.code != old
}

/// Which locals need their cell on the return stack even if their first value is never read.
fn stored_again(function: &Function) -> Table<LocalId, bool> {
    let mut stored = Table::filled(function.locals.len(), false);
    for step in &function.code {
        if let Op::Set(Place::Local(local)) = step.op {
            stored[local] = true;
        }
    }
    stored
}

/// What is live after each operation. `before` gives what is live before one, from what is after it.
pub(super) fn live_after(
    function: &Function,
    before: impl Fn(usize, Live) -> Live,
) -> Option<Vec<Live>> {
    let mut at_labels = Table::<Label, Live>::filled(function.labels as usize, 0);
    let mut after = vec![0; function.code.len()];
    for _ in 0..PASSES {
        let (mut live, mut settled) = (0, true);
        for (at, step) in function.code.iter().enumerate().rev() {
            live = if step.op.goes_on() { live } else { 0 };
            live |= step.op.target().map_or(0, |label| at_labels[label]);
            after[at] = live;
            match step.op {
                Op::Label(label) => settled &= mem::replace(&mut at_labels[label], live) == live,
                _ => live = before(at, live),
            }
        }
        if settled {
            return Some(after);
        }
    }
    None
}
