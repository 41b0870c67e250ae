//! Spends bytes on innermost loops: writes a short one out turn by turn, and gives a longer one a
//! fast copy.

mod fast;
mod indices;
mod polynomial;
mod shape;

use std::ops::Range as Places;

use hamblin_isa::Binary;

use super::cost::cycles;
use super::heat::hot_places;
use super::hoist::innermost_loops;
use super::optimiser::Optimiser;
use super::ranges::Range;
use crate::constant::Constant;
use crate::ir::{Function, Instruction, Label, Op};
use fast::{Fast, Plan};
use indices::{Indices, MOST_TURNS, Stride};
use shape::{Control, Shape};

/// The most operations in all the turns that are written out for one loop.
const LONGEST: usize = 128;

/// The turns that a loop is taken to have if nothing shows that it has fewer.
const USUAL_TURNS: i64 = 64;

/// A rewrite must save one cycle in so many. In a loop that is begun once, while others in the program
/// are begun often, it must save more.
const WORTH: i64 = 20;
const WORTH_IN_MINOR_LOOP: i64 = 7;

/// Code that takes the place of some of a function's.
type Edit = (Places<usize>, Vec<Instruction>);

impl Optimiser<'_> {
    /// Tells whether it changed anything.
    pub(super) fn unroll(&mut self, function: &mut Function, hot: bool) -> bool {
        let loops = innermost_loops(function);
        if loops.is_empty() {
            return false;
        }
        let (hot, ranges) = (hot_places(function, hot), self.operand_ranges(function));
        let code = &function.code;
        let mut shapes = Vec::from_iter(loops.into_iter().filter_map(|it| Shape::of(code, it)));
        // The budget goes first to the loops that are themselves begun often.
        let is_hot = |shape: &Shape| hot[shape.start.saturating_sub(1)];
        shapes.sort_by_key(|shape| !is_hot(shape));
        let mut unroller = Unroller {
            temporaries: Self::own_temporaries(function),
            labels: function.labels,
            optimiser: self,
            code,
            ranges: &ranges,
            edits: Vec::new(),
        };
        for shape in &shapes {
            let is_minor = !is_hot(shape) && unroller.optimiser.has_nested_loops;
            if !is_hot(shape) || unroller.write_out(shape).is_none() {
                unroller.add_fast_copy(shape, if is_minor { WORTH_IN_MINOR_LOOP } else { WORTH });
            }
        }
        let (labels, mut edits) = (unroller.labels, unroller.edits);
        edits.sort_by_key(|edit| (edit.0.start, edit.0.end));
        let (mut new, mut copied) = (Vec::new(), 0);
        for (places, replacement) in &edits {
            new.extend(code[copied..places.start].iter().chain(replacement));
            copied = places.end;
        }
        new.extend(&code[copied..]);
        (function.code, function.labels) = (new, labels);
        !edits.is_empty()
    }
}

struct Unroller<'a, 'b> {
    optimiser: &'a mut Optimiser<'b>,
    code: &'a [Instruction],
    ranges: &'a [[Range; 2]],
    /// The first label and the first temporary that are free.
    labels: u32,
    temporaries: u8,
    edits: Vec<Edit>,
}

impl Unroller<'_, '_> {
    /// Replaces a counted loop between two numbers by its turns.
    fn write_out(&mut self, shape: &Shape) -> Option<()> {
        let places = shape.start.checked_sub(2)?..shape.end + 3;
        let whole = self.code.get(places.clone())?;
        let ops = Vec::from_iter(whole.iter().map(|step| step.op));
        let [
            Op::Push(Constant::Int(limit)),
            Op::Push(Constant::Int(first)),
            Op::Do { index, done, way },
            ..,
            Op::Label(after),
            Op::Unloop(ended),
        ] = ops[..]
        else {
            return None;
        };
        let turns = limit.abs_diff(first) as usize + usize::from(shape.step < 0);
        let size = turns.saturating_mul(shape.body.len());
        if (after, ended) != (done, index) || !way.has_turns(limit, first) || size > LONGEST {
            return None;
        }
        let (mut new, mut labels) = (shape.preparation.to_vec(), self.labels..);
        for turn in 0..turns as i32 {
            let body = shape.relabelled(|| Label(labels.next().unwrap_or_default()));
            for mut step in body.into_iter().filter(|step| !shape.is_own_end(step.op)) {
                if step.op.reads() == Some(shape.variable) {
                    step.op = Op::Push(Constant::Int(first + turn * shape.step));
                }
                new.push(step);
            }
        }
        let before = cycles(whole) + (turns - 1) * self.turn_cycles(shape);
        let pays = is_worth(before as i64, cycles(&new) as i64, WORTH);
        (pays && self.optimiser.unrolling.burn(size)).then(|| {
            self.labels = labels.start;
            self.edits.push((places, new));
        })
    }

    /// Puts the best fast copy before the loop, if any pays.
    fn add_fast_copy(&mut self, shape: &Shape, worth: i64) -> Option<()> {
        // A call may change any variable, and a division leaves the rest little to save.
        let is_slow = |step: &Instruction| {
            matches!(step.op, Op::Call(_) | Op::Binary(Binary::Div | Binary::Mod))
        };
        let room = self.optimiser.unrolling.0.min(LONGEST);
        if shape.body.len() > room || shape.body.iter().any(is_slow) {
            return None;
        }
        let choices =
            [false, true].map(|assumes| Indices::of(self.optimiser, shape, self.ranges, assumes));
        let plans = choices.iter().flatten().flat_map(|indices| {
            [1, 2, MOST_TURNS].map(|turns| Plan {
                shape,
                indices,
                turns,
                labels: self.labels,
                temporaries: self.temporaries,
                origin: self.code[shape.end].origin,
            })
        });
        let turns = choices
            .iter()
            .flatten()
            .map(|it| self.likely_turns(shape, it))
            .min()?;
        let each = self.turn_cycles(shape) as i64;
        let fitting = plans.filter(|plan| plan.turns as usize * shape.body.len() <= room);
        let costs = fitting.filter_map(|plan| {
            // A trial makes no window, but counts on those that are likely.
            let mut windows = |array, offset, least| {
                (offset >= -1 && least + i64::from(offset) >= 0).then_some(array)
            };
            let Fast {
                entry, pass, exit, ..
            } = plan.write(&mut windows)?;
            let (passes, left) = (turns / i64::from(plan.turns), turns % i64::from(plan.turns));
            let once = cycles(&entry) + cycles(&exit);
            Some((
                once as i64 + passes * cycles(&pass) as i64 + left * each,
                plan,
            ))
        });
        let (after, plan) = costs.min_by_key(|it| it.0)?;
        if !is_worth(turns * each, after, worth) {
            return None;
        }
        let mut windows = |array, offset, least| {
            let ranges = [Range::new(least, least), Range::only(offset)];
            self.optimiser.window(array, offset, ranges)
        };
        let fast = plan.write(&mut windows)?;
        let copy = [fast.entry, fast.pass, fast.exit].concat();
        let budget = &mut self.optimiser.unrolling.0;
        *budget = budget.saturating_sub(copy.len() + fast.stubs.len());
        self.labels = fast.labels;
        self.edits.push((shape.end + 1..shape.end + 1, fast.stubs));
        self.edits.push((shape.start..shape.start, copy));
        Some(())
    }

    /// The cycles of one turn as it is.
    fn turn_cycles(&self, shape: &Shape) -> usize {
        match shape.control {
            Control::Counted(_) => cycles(&self.code[shape.body_start..=shape.end]),
            // Its test will be moved to the bottom, in place of the jump.
            Control::Tested(_) => cycles(&self.code[shape.start..shape.end]),
        }
    }

    /// No more than its bounds allow, nor than the arrays that it walks through have room for.
    fn likely_turns(&self, shape: &Shape, indices: &Indices) -> i64 {
        let by_bounds = match shape.step {
            1 => indices.bound.high - indices.first.low,
            _ => indices.first.high - indices.bound.low + 1,
        };
        let by_arrays = indices.all.iter().filter_map(|index| {
            let length = self.optimiser.module.variables[index.array?].length?;
            match indices.families[index.family].1 {
                Stride::Number(stride) => length.checked_div(stride.unsigned_abs()),
                // It is likely to go down a column of a square.
                Stride::Variable(_) => Some(length.isqrt()),
            }
        });
        by_arrays
            .map(i64::from)
            .fold(by_bounds.clamp(0, USUAL_TURNS), i64::min)
    }
}

fn is_worth(before: i64, after: i64, worth: i64) -> bool {
    (before - after) * worth >= before.max(1)
}
