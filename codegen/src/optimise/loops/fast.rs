//! Writes the fast copy of a loop, which goes before the loop itself.
//!
//! The copy makes several turns in each pass, with one test. It keeps each family of indices in a
//! temporary that it adds to, and reaches the elements of later turns through windows. The loop
//! itself then makes the turns that are left over, or all of them if a test before the copy fails.

use hamblin_asm::Type;
use hamblin_isa::{Binary, Test};

use super::indices::{Index, Indices, SMALL_BITS, Stride};
use super::polynomial::Polynomial;
use super::shape::{Control, Shape};
use crate::constant::Constant;
use crate::ir::{Instruction, Label, Op, Origin, Place, TEMPORARIES};
use crate::optimise::ranges::Range;
use crate::variable::VariableId;

/// Gives a window on an array at an offset, for an index with this least value.
pub(super) type Windows<'a> = dyn FnMut(VariableId, i32, i64) -> Option<VariableId> + 'a;

/// The code of a fast copy.
#[derive(Default)]
pub(super) struct Fast {
    /// What runs once before its first pass, one pass, and what runs once after its last.
    pub entry: Vec<Instruction>,
    pub pass: Vec<Instruction>,
    pub exit: Vec<Instruction>,
    /// The ways out of the middle of a pass, which go where no code runs into them.
    pub stubs: Vec<Instruction>,
    /// How many labels the function has with it.
    pub labels: u32,
}

/// What a copy is to be.
#[derive(Clone, Copy)]
pub(super) struct Plan<'a> {
    pub shape: &'a Shape<'a>,
    pub indices: &'a Indices,
    /// The turns in a pass.
    pub turns: i32,
    /// The first label and the first temporary that are free.
    pub labels: u32,
    pub temporaries: u8,
    /// The word that the copy's own operations belong to.
    pub origin: Origin,
}

impl Plan<'_> {
    /// The copy, if there are temporaries enough.
    pub fn write(self, windows: &mut Windows) -> Option<Fast> {
        let mut free = (self.temporaries..TEMPORARIES).map(Place::Temporary);
        let (variable, bound) = match self.shape.control {
            Control::Counted(_) => (free.next()?, get(free.next()?)),
            Control::Tested(bound) => (self.shape.variable, bound),
        };
        let last = free.next()?;
        let mut holder = |sum: &Polynomial| match &sum.0[..] {
            [(1, factors)] if factors[..] == [self.shape.variable] => Some(variable),
            _ => free.next(),
        };
        let holders = self.indices.families.iter().map(|family| holder(&family.0));
        let writer = Writer {
            holders: holders.collect::<Option<_>>()?,
            labels: self.labels,
            plan: self,
            variable,
            bound,
            last,
            code: Vec::new(),
            stubs: Vec::new(),
        };
        Some(writer.write(windows))
    }
}

fn get(place: Place) -> Op {
    Op::Get(place, Type::Int)
}

fn int(int: i32) -> Op {
    Op::Push(Constant::Int(int))
}

fn add_to(place: Place, number: i32) -> [Op; 4] {
    [
        get(place),
        int(number),
        Op::Binary(Binary::AddWrap),
        Op::Set(place),
    ]
}

struct Writer<'a> {
    plan: Plan<'a>,
    /// During a pass it holds the least of that pass's values.
    variable: Place,
    bound: Op,
    /// The bound on that least value.
    last: Place,
    /// What holds each family of indices.
    holders: Vec<Place>,
    labels: u32,
    code: Vec<Instruction>,
    stubs: Vec<Instruction>,
}

impl Writer<'_> {
    fn write(mut self, windows: &mut Windows) -> Fast {
        let Plan { shape, turns, .. } = self.plan;
        let [top, undo, slow] = [(); 3].map(|()| self.new_label());
        if let (Control::Counted(_), Some(bound)) = (shape.control, self.bound.reads()) {
            self.push([Op::Set(self.variable), Op::Set(bound)]);
        }
        self.enter(undo, slow);
        let entry = std::mem::take(&mut self.code);

        self.push([Op::Label(top)]);
        (0..turns).for_each(|turn| self.turn(turn, windows));
        for (family, holder) in self.plan.indices.families.iter().zip(self.holders.clone()) {
            if let (Stride::Number(stride), false) = (family.1, holder == self.variable) {
                self.add(holder, stride.wrapping_mul(turns * shape.step));
            }
        }
        self.add(self.variable, turns * shape.step);
        self.test(true, top);
        let pass = std::mem::take(&mut self.code);

        self.push([Op::Label(undo)]);
        self.add(self.variable, self.ahead(0));
        self.push([Op::Label(slow)]);
        if let Control::Counted(_) = shape.control {
            self.push([self.bound, get(self.variable)]);
        }
        Fast {
            entry,
            pass,
            exit: self.code,
            stubs: self.stubs,
            labels: self.labels,
        }
    }

    /// Goes on only if there are turns for a whole pass, and all that is assumed holds.
    fn enter(&mut self, undo: Label, slow: Label) {
        let Plan {
            shape,
            indices,
            turns,
            ..
        } = self.plan;
        let mut small = Vec::from_iter(indices.small.iter().copied().map(get));
        small.extend(indices.small_bound.then_some(self.bound));
        small.extend(indices.small_first.then_some(get(self.variable)));
        // A test that has wrapped does no harm if nothing runs before the number proves not small.
        let mut refuse_negative = |atom, range: Range| {
            if range.low < -(1 << 30) && !(small.contains(&atom) && shape.preparation.is_empty()) {
                let branch = Op::Branch {
                    when: true,
                    to: slow,
                };
                let ops = [atom, int(0), Op::Flag(Test::Lt), branch];
                self.code.extend(ops.map(|op| Instruction {
                    op,
                    origin: self.plan.origin,
                }));
            }
        };
        refuse_negative(self.bound, indices.bound);
        if shape.step < 0 {
            refuse_negative(get(self.variable), indices.first);
        }
        self.add(self.variable, -self.ahead(0));
        let room = int(self.ahead(0) - (turns - 1));
        self.push([
            self.bound,
            room,
            Op::Binary(Binary::AddWrap),
            Op::Set(self.last),
        ]);
        self.test(false, undo);
        self.code.extend(shape.preparation);
        if let [first, rest @ ..] = &small[..] {
            self.push([*first]);
            self.push(rest.iter().flat_map(|&atom| [atom, Op::Binary(Binary::Or)]));
            let branch = Op::Branch {
                when: true,
                to: undo,
            };
            self.push([int(SMALL_BITS), Op::Binary(Binary::ShiftRight), branch]);
        }
        for ((sum, stride), holder) in indices.families.iter().zip(self.holders.clone()) {
            match stride {
                _ if holder == self.variable => {}
                Stride::Number(_) => self.compute(sum, 0, holder),
                Stride::Variable(_) => self.compute(sum, self.ahead(0), holder),
            }
        }
    }

    /// How far the loop's variable in `turn` is above the least of its pass.
    fn ahead(&self, turn: i32) -> i32 {
        match self.plan.shape.step {
            1 => turn,
            _ => self.plan.turns - 1 - turn,
        }
    }

    /// Sets `holder` to `sum`, with the loop's variable so far `ahead`. It needs only two cells.
    fn compute(&mut self, sum: &Polynomial, ahead: i32, holder: Place) {
        let own = self.plan.shape.variable;
        for (number, (times, factors)) in sum.0.iter().enumerate() {
            match factors.contains(&own) {
                true => self.push([get(self.variable), int(ahead), Op::Binary(Binary::AddWrap)]),
                false => self.push([int(1)]),
            }
            let others = factors
                .iter()
                .filter(|&&place| place != own)
                .copied()
                .map(get);
            let others = others.chain([int(*times)]);
            self.push(others.flat_map(|atom| [atom, Op::Binary(Binary::MulWrap)]));
            if number > 0 {
                self.push([get(holder), Op::Binary(Binary::AddWrap)]);
            }
            self.push([Op::Set(holder)]);
        }
    }

    fn turn(&mut self, turn: i32, windows: &mut Windows) {
        let Plan { shape, indices, .. } = self.plan;
        let (body, ahead) = (shape.relabelled(|| self.new_label()), self.ahead(turn));
        let mut at = 0;
        while let Some(&(mut step)) = body.get(at) {
            if let Some(index) = indices.all.iter().find(|index| index.start == at) {
                at = index.access + 1;
                self.access(body[index.access], index, ahead, windows);
                continue;
            }
            let leaves = shape.body[at]
                .op
                .target()
                .is_some_and(|to| !shape.has_label(to));
            if let (Control::Tested(_), Some(to)) = (shape.control, step.op.target_mut())
                && leaves
            {
                *to = self.stub(*to, ahead);
            }
            if step.op.reads() == Some(shape.variable) {
                self.read(self.variable, ahead, step.origin);
            } else if !shape.is_own_end(step.op) {
                self.code.push(step);
            }
            at += 1;
        }
        let op = if shape.step > 0 {
            Binary::AddWrap
        } else {
            Binary::SubWrap
        };
        for (family, holder) in indices.families.iter().zip(self.holders.clone()) {
            if let Stride::Variable(stride) = family.1 {
                self.push([get(holder), get(stride), Op::Binary(op), Op::Set(holder)]);
            }
        }
    }

    fn access(&mut self, mut step: Instruction, index: &Index, ahead: i32, windows: &mut Windows) {
        let mut offset = match self.plan.indices.families[index.family].1 {
            Stride::Number(stride) => index.offset.wrapping_add(stride.wrapping_mul(ahead)),
            Stride::Variable(_) => index.offset,
        };
        let least = index.least.filter(|&least| least >= 0 && offset != 0);
        let window = least.and_then(|least| windows(index.array?, offset, least));
        if window.is_some() {
            offset = 0;
        }
        if let (Op::Fetch(array) | Op::Put(array), Some(whole)) = (&mut step.op, index.array) {
            *array = window.unwrap_or(whole);
        }
        self.read(self.holders[index.family], offset, step.origin);
        self.code.push(step);
    }

    /// Pushes the sum of `place` and `offset`.
    fn read(&mut self, place: Place, offset: i32, origin: Origin) {
        let ops = [get(place), int(offset), Op::Binary(Binary::AddWrap)];
        let ops = &ops[..if offset == 0 { 1 } else { 3 }];
        self.code
            .extend(ops.iter().map(|&op| Instruction { op, origin }));
    }

    /// A way to `target` that gives the loop's variable its true value, which is so far `ahead`.
    fn stub(&mut self, target: Label, ahead: i32) -> Label {
        if ahead == 0 {
            return target;
        }
        let (label, origin) = (self.new_label(), self.plan.origin);
        let ops = [
            &[Op::Label(label)],
            &add_to(self.variable, ahead)[..],
            &[Op::Jump(target)],
        ];
        self.stubs.extend(
            ops.concat()
                .into_iter()
                .map(|op| Instruction { op, origin }),
        );
        label
    }

    /// Jumps if there are turns for a whole pass, or if there are not.
    fn test(&mut self, when: bool, to: Label) {
        let last = match self.bound {
            Op::Push(Constant::Int(bound)) => int(bound + self.ahead(0) - (self.plan.turns - 1)),
            _ => get(self.last),
        };
        let flag = Op::Flag(self.plan.shape.test);
        self.push([get(self.variable), last, flag, Op::Branch { when, to }]);
    }

    fn add(&mut self, place: Place, number: i32) {
        if number != 0 {
            self.push(add_to(place, number));
        }
    }

    fn push(&mut self, ops: impl IntoIterator<Item = Op>) {
        let origin = self.plan.origin;
        self.code
            .extend(ops.into_iter().map(|op| Instruction { op, origin }));
    }

    fn new_label(&mut self) -> Label {
        self.labels += 1;
        Label(self.labels - 1)
    }
}
