//! Where a local is known to be a copy of a number or of another variable, reads that instead.
//!
//! This is what makes the arguments of an inlined definition free.

use super::block::is_atom;
use super::optimiser::Optimiser;
use crate::ir::{Function, Label, Op, Place};
use crate::table::Table;

/// The most copies that are kept in mind.
const MOST_COPIES: usize = 16;

/// Passes after which the search gives up, which only a very deep nest of loops needs.
const PASSES: usize = 8;

/// Places, each with an atom that gives what it holds.
type Copies = Vec<(Place, Op)>;

/// The copies that hold on every path that is known to lead to each label.
type AtLabels = Table<Label, Option<Copies>>;

impl Optimiser<'_> {
    /// Tells whether it changed anything.
    pub(super) fn propagate_copies(&self, function: &mut Function) -> bool {
        if !function
            .code
            .windows(2)
            .any(|pair| copy_made(pair[0].op, pair[1].op).is_some())
        {
            return false;
        }
        let mut at_labels = AtLabels::filled(function.labels as usize, None);
        for _ in 0..PASSES {
            if let Some(replacements) = self.follow_copies(function, &mut at_labels) {
                for &(at, atom) in &replacements {
                    function.code[at].op = atom;
                }
                return !replacements.is_empty();
            }
        }
        false
    }

    /// Goes through the code once. If no label learns anything too late, gives each read that
    /// an atom can replace.
    fn follow_copies(
        &self,
        function: &Function,
        at_labels: &mut AtLabels,
    ) -> Option<Vec<(usize, Op)>> {
        let mut passed = Table::filled(function.labels as usize, false);
        let (mut known, mut previous) = (Some(Copies::new()), Op::Return);
        let (mut replacements, mut settled) = (Vec::new(), true);
        for (at, step) in function.code.iter().enumerate() {
            if let Op::Label(label) = step.op {
                if let Some(copies) = &known {
                    meet(&mut at_labels[label], copies);
                }
                (known, passed[label]) = (at_labels[label].clone(), true);
            }
            let Some(copies) = &mut known else { continue };
            if let Op::Get(place, _) = step.op
                && let Some(&(_, atom)) = copies.iter().find(|copy| copy.0 == place)
            {
                replacements.push((at, atom));
            }
            let disturbed = |place| self.disturbs(step.op, place);
            copies
                .retain(|&(place, atom)| !disturbed(place) && !atom.reads().is_some_and(disturbed));
            copies.extend(copy_made(previous, step.op).filter(|_| copies.len() < MOST_COPIES));
            if let Some(label) = step.op.target() {
                settled &= !(meet(&mut at_labels[label], copies) && passed[label]);
            }
            previous = step.op;
            known = known.filter(|_| step.op.goes_on());
        }
        settled.then_some(replacements)
    }
}

/// The copy that `first` and then `second` make.
fn copy_made(first: Op, second: Op) -> Option<(Place, Op)> {
    let place = match second {
        Op::Bind(local) => Place::Local(local),
        Op::Set(place @ (Place::Local(_) | Place::Temporary(_))) => place,
        _ => return None,
    };
    (is_atom(first) && first.reads() != Some(place)).then_some((place, first))
}

/// Keeps only what also holds on a path with `copies`, and tells whether that was news.
pub(super) fn meet<T: Clone + PartialEq>(known: &mut Option<Vec<T>>, copies: &[T]) -> bool {
    let before = known.as_ref().map(Vec::len);
    let known = known.get_or_insert_with(|| copies.to_vec());
    known.retain(|copy| copies.contains(copy));
    before != Some(known.len())
}
