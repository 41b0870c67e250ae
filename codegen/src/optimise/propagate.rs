//! Where a local is known to be a copy of a number or of another variable, reads that instead.
//!
//! This is what makes the arguments of an inlined definition free. A variable plus a small number is one
//! instruction too, so it can stand for a read that is only stored.

use hamblin_isa::Binary;

use super::block::is_atom;
use super::optimiser::Optimiser;
use crate::constant::Constant;
use crate::ir::{Function, Instruction, Label, Op, Place};
use crate::table::Table;

/// The most copies that are kept in mind.
const MOST_COPIES: usize = 16;

/// Passes after which the search gives up, which only a very deep nest of loops needs.
const PASSES: usize = 8;

/// An atom, and a number that is added to it.
type Sum = (Op, i8);

/// Places, each with what it holds.
type Copies = Vec<(Place, Sum)>;

/// The copies that hold on every path that is known to lead to each label.
type AtLabels = Table<Label, Option<Copies>>;

impl Optimiser<'_> {
    /// Tells whether it changed anything.
    pub(super) fn propagate_copies(&self, function: &mut Function) -> bool {
        if (1..=function.code.len()).all(|end| copy_made(&function.code[..end]).is_none()) {
            return false;
        }
        let mut at_labels = AtLabels::filled(function.labels as usize, None);
        for _ in 0..PASSES {
            if let Some(replacements) = self.follow_copies(function, &mut at_labels) {
                let mut pending = replacements.iter().peekable();
                for (at, step) in std::mem::take(&mut function.code).into_iter().enumerate() {
                    let (first, number) = pending
                        .next_if(|it| it.0 == at)
                        .map_or((step.op, 0), |it| it.1);
                    let ops = [
                        first,
                        Op::Push(Constant::Int(number.into())),
                        Op::Binary(Binary::AddWrap),
                    ];
                    let ops = &ops[..if number == 0 { 1 } else { 3 }];
                    function
                        .code
                        .extend(ops.iter().map(|&op| Instruction { op, ..step }));
                }
                return !replacements.is_empty();
            }
        }
        false
    }

    /// Goes through the code once. If no label learns anything too late, gives each read that
    /// a sum can replace.
    fn follow_copies(
        &self,
        function: &Function,
        at_labels: &mut AtLabels,
    ) -> Option<Vec<(usize, Sum)>> {
        let mut passed = Table::filled(function.labels as usize, false);
        let mut known = Some(Copies::new());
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
                && let Some(&(_, sum)) = copies.iter().find(|copy| copy.0 == place)
                && (sum.1 == 0 || matches!(function.code[at + 1].op, Op::Set(_)))
            {
                replacements.push((at, sum));
            }
            let disturbed = |place| self.disturbs(step.op, place);
            copies.retain(|&(place, (atom, _))| {
                !disturbed(place) && !atom.reads().is_some_and(disturbed)
            });
            copies.extend(copy_made(&function.code[..=at]).filter(|_| copies.len() < MOST_COPIES));
            if let Some(label) = step.op.target() {
                settled &= !(meet(&mut at_labels[label], copies) && passed[label]);
            }
            known = known.filter(|_| step.op.goes_on());
        }
        settled.then_some(replacements)
    }
}

/// The copy that the end of `code` makes.
fn copy_made(code: &[Instruction]) -> Option<(Place, Sum)> {
    let back = |count| code.iter().nth_back(count).map(|step| step.op);
    let place = match back(0)? {
        Op::Bind(local) => Place::Local(local),
        Op::Set(place @ (Place::Local(_) | Place::Temporary(_))) => place,
        _ => return None,
    };
    let (atom, number) = match (back(2), back(1)?) {
        (Some(Op::Push(Constant::Int(number))), Op::Binary(Binary::AddWrap)) => {
            (back(3)?, i8::try_from(number).ok()?)
        }
        (_, atom) => (atom, 0),
    };
    (is_atom(atom) && atom.reads() != Some(place)).then_some((place, (atom, number)))
}

/// Keeps only what also holds on a path with `copies`, and tells whether that was news.
pub(super) fn meet<T: Clone + PartialEq>(known: &mut Option<Vec<T>>, copies: &[T]) -> bool {
    let before = known.as_ref().map(Vec::len);
    let known = known.get_or_insert_with(|| copies.to_vec());
    known.retain(|copy| copies.contains(copy));
    before != Some(known.len())
}
