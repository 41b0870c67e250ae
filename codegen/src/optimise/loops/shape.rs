//! Recognises the innermost loops that step one variable by one, up to or down to a bound.

use std::ops::Range;

use hamblin_isa::{Binary, Test};

use crate::constant::Constant;
use crate::ir::{Instruction, Label, LocalId, Op, Place, Step, Way};
use crate::optimise::block::{Traps, mirrored};

/// The most operations between a `Do` and its first turn.
const LONGEST_PREPARATION: usize = 64;

/// What decides whether there is another turn.
#[derive(Clone, Copy)]
pub(super) enum Control {
    /// A counted loop, which takes its bound and its start from the stack.
    Counted(LocalId),
    /// A test at the top, against this number or variable.
    Tested(Op),
}

/// A loop that has a turn while `variable` passes `test` against its bound.
pub(super) struct Shape<'a> {
    pub control: Control,
    pub variable: Place,
    pub test: Test,
    /// 1 or -1.
    pub step: i32,
    /// Where its `Do` or its label stands, and where its body starts.
    pub start: usize,
    pub body_start: usize,
    /// The operation that closes it.
    pub end: usize,
    /// What runs once before the first turn, if there is one.
    pub preparation: &'a [Instruction],
    /// A turn, without the test and the step.
    pub body: &'a [Instruction],
}

impl<'a> Shape<'a> {
    /// That of the innermost loop whose label and closing jump are the ends of `turn`.
    pub fn of(code: &'a [Instruction], turn: Range<usize>) -> Option<Self> {
        let Op::Label(top) = code[turn.start].op else {
            return None;
        };
        let shape = Self::counted(code, turn.clone()).or_else(|| Self::tested(code, turn))?;
        // A copy has another depth of the return stack, so no local may begin in it.
        let suits = |step: &Instruction| {
            step.op.target() != Some(top) && !matches!(step.op, Op::Bind(_) | Op::Restore(_))
        };
        // A loop that does nothing is there for the time that it takes.
        let works = !shape.body.is_empty();
        (works && shape.body.iter().all(suits) && !shape.writes(shape.variable)).then_some(shape)
    }

    fn counted(code: &'a [Instruction], turn: Range<usize>) -> Option<Self> {
        let Op::Loop { index, step, .. } = code[turn.end - 1].op else {
            return None;
        };
        let prepares = |step: &Instruction| match step.op {
            Op::Set(Place::Temporary(_)) => true,
            op => Traps::of(op).is_some() && op.reads() != Some(Place::Local(index)),
        };
        let mut before = code[..turn.start].iter().rev().take(LONGEST_PREPARATION);
        let start = turn.start - 1 - before.position(|step| !prepares(step))?;
        let (test, step) = match (code[start].op, step) {
            (Op::Do { index: begun, .. }, _) if begun != index => return None,
            (Op::Do { way: Way::Up, .. }, Step::One) => (Test::Lt, 1),
            (Op::Do { way: Way::Down, .. }, Step::Down(1)) => (Test::Ge, -1),
            _ => return None,
        };
        let shape = Self {
            control: Control::Counted(index),
            variable: Place::Local(index),
            test,
            step,
            start,
            body_start: turn.start + 1,
            end: turn.end - 1,
            preparation: &code[start + 1..turn.start],
            body: &code[turn.start + 1..turn.end - 1],
        };
        shape.ends_before_each_exit().then_some(shape)
    }

    fn tested(code: &'a [Instruction], turn: Range<usize>) -> Option<Self> {
        let (head, rest) = code[turn.clone()].split_first_chunk()?;
        let (body, tail) = rest.split_last_chunk()?;
        let [_, left, right, flag, Op::Branch { when, to }] = head.map(|step| step.op) else {
            return None;
        };
        let [
            read @ Op::Get(variable, _),
            Op::Push(Constant::Int(step @ (1 | -1))),
            Op::Binary(Binary::Add | Binary::AddWrap),
            Op::Set(written),
            Op::Jump(_),
        ] = tail.map(|step| step.op)
        else {
            return None;
        };
        let (bound, flag) = match (left == read, right == read) {
            (true, false) => (right, flag),
            (false, true) => (left, mirrored(flag)?),
            _ => return None,
        };
        let Op::Flag(test) = flag else { return None };
        let shape = Self {
            control: Control::Tested(bound),
            variable,
            test: if when { test.opposite() } else { test },
            step,
            start: turn.start,
            body_start: turn.start + head.len(),
            end: turn.end - 1,
            preparation: &[],
            body,
        };
        let is_fixed = match bound {
            Op::Push(Constant::Int(number)) => number.unsigned_abs() <= 1 << 30,
            Op::Get(place, _) => !shape.writes(place),
            _ => false,
        };
        let nears = matches!(
            (shape.test, step),
            (Test::Lt | Test::Le, 1) | (Test::Gt | Test::Ge, -1)
        );
        // A handler may look at a value at any moment, so that must be stepped in each turn.
        let is_private = written == variable && !matches!(variable, Place::Value(_));
        let leaves = !shape.has_label(to) && head[0].op != Op::Label(to);
        (is_fixed && nears && is_private && leaves).then_some(shape)
    }

    /// Whether the body jumps out only after an `Unloop`, and never goes on after one.
    fn ends_before_each_exit(&self) -> bool {
        let mut has_ended = false;
        for Instruction { op, .. } in self.body {
            let is_wrong = match op.target() {
                Some(label) => has_ended == self.has_label(label),
                None => has_ended && matches!(op, Op::Label(_)),
            };
            if is_wrong {
                return false;
            }
            has_ended = (has_ended || matches!(op, Op::Unloop(_))) && op.goes_on();
        }
        !has_ended
    }

    pub fn has_label(&self, label: Label) -> bool {
        self.body.iter().any(|step| step.op == Op::Label(label))
    }

    /// Whether the body itself gives `place` another value.
    pub fn writes(&self, place: Place) -> bool {
        let mut ops = self.body.iter().map(|step| step.op);
        ops.any(|op| !matches!(op, Op::Unloop(_)) && op.writes() == Some(place))
    }

    /// The body with new labels.
    pub fn relabelled(&self, mut new_label: impl FnMut() -> Label) -> Vec<Instruction> {
        let mut copy = self.body.to_vec();
        for step in self.body {
            let Op::Label(old) = step.op else { continue };
            let new = new_label();
            for Instruction { op, .. } in &mut copy {
                let label = match op {
                    Op::Label(label) => Some(label),
                    op => op.target_mut(),
                };
                label
                    .filter(|it| **it == old)
                    .into_iter()
                    .for_each(|it| *it = new);
            }
        }
        copy
    }

    /// Whether `op` ends this loop's own count, which a copy does not have.
    pub fn is_own_end(&self, op: Op) -> bool {
        matches!(self.control, Control::Counted(index) if op == Op::Unloop(index))
    }
}
