//! The debugger's moves. Each looks for the next or the last moment at which something holds.

use std::collections::BTreeSet;
use std::sync::Arc;

use hamblin_isa::{MAX_LENGTH, MAX_MEMORY, Op};
use hamblin_sim::Engine;

use super::timeline::{SPACING, Timeline};
use super::variables::Watch;
use crate::code::{Code, fetch};

/// A search backwards replays a stretch of the first length, then ever longer ones.
const FIRST_STRETCH: u64 = 256;
const LONGEST_STRETCH: u64 = 1 << 21;

/// Which way in time to move.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Direction {
    Forwards,
    Backwards,
}

/// How far to move.
#[derive(Clone, Debug)]
pub enum Motion {
    Cycle,
    Instruction,
    Word,
    /// A word, with the calls that it makes.
    Over,
    Breakpoint,
    /// Forwards to just after the variable changes, or backwards to just before.
    Change(Watch),
    /// To this moment, whichever way that is.
    To(u64),
}

/// The user has broken a long move off.
pub struct Cancelled;

type Found = Result<bool, Cancelled>;

/// What a search stops for. It looks only at the instructions that `stops` marks.
struct Goal<'a> {
    stops: Arc<[bool]>,
    test: Test<'a>,
}

enum Test<'a> {
    /// The machine is about to run the instruction, and this holds.
    Before(&'a dyn Fn(&dyn Engine) -> bool),
    /// The instruction has just changed the variable.
    Changed(&'a Watch),
}

impl Goal<'_> {
    fn reach(stops: Arc<[bool]>) -> Self {
        Self {
            stops,
            test: Test::Before(&|_| true),
        }
    }
}

/// Moves a timeline about.
pub struct Mover<'a> {
    pub timeline: &'a mut Timeline,
    pub code: &'a Code<'a>,
    pub breakpoints: &'a BTreeSet<u32>,
    /// The most cycles that a search covers. One for a word, an instruction or a breakpoint that
    /// finds none stops where the same move can take it up again.
    pub reach: u64,
    /// Is told the moment now and then, and says whether to go on.
    pub keep_going: &'a mut dyn FnMut(u64) -> bool,
}

impl Mover<'_> {
    /// Makes the move, and says whether it found what it was after, and not an end of the run.
    /// A move backwards that is cancelled is undone.
    pub fn go(&mut self, motion: &Motion, direction: Direction) -> Found {
        let origin = self.timeline.moment();
        self.attempt(motion, direction)
            .inspect_err(|Cancelled| match direction {
                Direction::Forwards => drop(self.timeline.step(u64::MAX)),
                Direction::Backwards => self.timeline.seek(origin),
            })
    }

    fn attempt(&mut self, motion: &Motion, direction: Direction) -> Found {
        let now = self.timeline.moment();
        match (motion, direction) {
            (&Motion::To(moment), _) => self.seek(moment),
            (Motion::Cycle, Direction::Forwards) => self.seek(now + 1),
            (Motion::Cycle, Direction::Backwards) => Ok(now > 0 && self.seek(now - 1)?),
            (Motion::Instruction, _) => self.search(&Goal::reach(marked(|_| true)), direction),
            (Motion::Word, _) => {
                self.search(&Goal::reach(Arc::clone(self.code.word_starts())), direction)
            }
            (Motion::Over, Direction::Forwards) => self.over(),
            (Motion::Over, Direction::Backwards) => self.back_over(),
            (Motion::Breakpoint, _) => {
                self.search(&Goal::reach(self.with_breakpoints([])), direction)
            }
            (Motion::Change(watch), _) => self.change(watch, direction),
        }
    }

    fn seek(&mut self, moment: u64) -> Found {
        self.timeline.approach(moment);
        while self.timeline.can_advance(moment) {
            self.paced(|timeline| timeline.run(moment))?;
        }
        Ok(self.timeline.moment() == moment)
    }

    /// Does `go`, and asks whether to go on each time that a snapshot's place is passed.
    fn paced<T>(&mut self, go: impl FnOnce(&mut Timeline) -> T) -> Result<T, Cancelled> {
        let lap = self.timeline.moment() / SPACING;
        let result = go(self.timeline);
        let now = self.timeline.moment();
        (now / SPACING == lap || (self.keep_going)(now))
            .then_some(result)
            .ok_or(Cancelled)
    }

    fn search(&mut self, goal: &Goal, direction: Direction) -> Found {
        match (direction, self.timeline.moment()) {
            (Direction::Forwards, now) => self.next(goal, now.saturating_add(self.reach)),
            (Direction::Backwards, 0) => Ok(false),
            (Direction::Backwards, now) => self.last(goal, now - 1),
        }
    }

    /// Goes to the next moment at which `goal` is met, unless `until` comes first.
    fn next(&mut self, goal: &Goal, until: u64) -> Found {
        while self.timeline.can_advance(until) {
            let is_met = self.paced(|timeline| match goal.test {
                Test::Changed(watch) if goal.stops[timeline.engine().pc() as usize] => {
                    let target = watch.narrow(timeline.engine());
                    let before = target.read(timeline.engine());
                    timeline.step(until) && target.read(timeline.engine()) != before
                }
                Test::Changed(_) => {
                    timeline.run_to(until, &goal.stops);
                    false
                }
                Test::Before(holds) => {
                    timeline.run_to(until, &goal.stops) && holds(timeline.engine())
                }
            })?;
            if is_met {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Goes to the last moment up to `end` at which `goal` is met, or else to the start.
    fn last(&mut self, goal: &Goal, mut end: u64) -> Found {
        let mut stretch = FIRST_STRETCH;
        let floor = end.saturating_sub(self.reach);
        while end > floor {
            let start = end.saturating_sub(stretch).max(floor);
            self.seek(start)?;
            let mut latest = None;
            while self.next(goal, end)? {
                latest = Some(self.timeline.moment());
            }
            if let Some(moment) = latest {
                return self.seek(moment);
            }
            (end, stretch) = (start, LONGEST_STRETCH.min(8 * stretch));
        }
        if floor > 0 {
            return self.seek(floor + 1).map(|_| false);
        }
        self.seek(0)?;
        Ok(goal.stops[0]
            && matches!(goal.test, Test::Before(holds) if holds(self.timeline.engine())))
    }

    fn change(&mut self, watch: &Watch, direction: Direction) -> Found {
        let stops = marked(|pc| {
            self.code
                .instruction(pc)
                .is_some_and(|it| watch.may_change(&it))
        });
        let goal = Goal {
            stops,
            test: Test::Changed(watch),
        };
        match direction {
            Direction::Forwards => self.next(&goal, u64::MAX),
            Direction::Backwards if self.last(&goal, self.timeline.moment())? => {
                self.attempt(&Motion::Instruction, direction)
            }
            Direction::Backwards => Ok(false),
        }
    }

    fn over(&mut self) -> Found {
        let goal = self.words_and(Op::Call);
        loop {
            let engine = self.timeline.engine();
            // A C program is itself called by a library, and that call is not one to pass over.
            let is_users =
                self.code.user_site(engine.pc()).is_some() || !self.code.image.map.is_webassembly();
            let call = fetch(engine, engine.pc()).filter(|it| is_users && it.row.op == Op::Call);
            let found = match call {
                Some(call) => {
                    let after = engine.pc() + call.row.length() as u32;
                    self.leap(&[after], engine.return_stack().len(), Direction::Forwards)?
                }
                None => self.next(&goal, u64::MAX)?,
            };
            if !found || self.code.starts_word(self.timeline.engine().pc()) {
                return Ok(found);
            }
        }
    }

    fn back_over(&mut self) -> Found {
        let goal = self.words_and(Op::Return);
        loop {
            let origin = self.timeline.moment();
            let mut found = self.search(&goal, Direction::Backwards)?;
            if let Some((calls, depth)) = self.return_by(origin) {
                found = self.leap(&calls, depth, Direction::Backwards)?;
            }
            if !found || self.code.starts_word(self.timeline.engine().pc()) {
                return Ok(found);
            }
        }
    }

    /// If the next instruction is a return that is done by moment `until`: the addresses at which
    /// its call may be, and the depth of the return stack there.
    fn return_by(&mut self, until: u64) -> Option<(Vec<u32>, usize)> {
        let (engine, now) = (self.timeline.engine(), self.timeline.moment());
        fetch(engine, engine.pc()).filter(|it| it.row.op == Op::Return)?;
        while self.timeline.can_advance(until) && !self.timeline.step(until) {}
        let engine = self.timeline.engine();
        let (after, depth) = (engine.pc(), engine.return_stack().len());
        let returns_there = |&pc: &u32| {
            fetch(engine, pc)
                .is_some_and(|it| it.row.op == Op::Call && pc + it.row.length() as u32 == after)
        };
        let calls: Vec<_> = (after.saturating_sub(MAX_LENGTH as u32)..after)
            .filter(returns_there)
            .collect();
        let has_returned = engine.cycles() > now && !calls.is_empty();
        if !has_returned {
            self.timeline.seek(now);
        }
        has_returned.then_some((calls, depth))
    }

    /// Passes through a call, to one of `ends` with the return stack at `depth`, or to a breakpoint.
    fn leap(&mut self, ends: &[u32], depth: usize, direction: Direction) -> Found {
        let breakpoints = self.breakpoints;
        let is_there =
            |it: &dyn Engine| breakpoints.contains(&it.pc()) || it.return_stack().len() == depth;
        let stops = self.with_breakpoints(ends.iter().copied());
        self.search(
            &Goal {
                stops,
                test: Test::Before(&is_there),
            },
            direction,
        )
    }

    fn words_and(&self, op: Op) -> Goal<'static> {
        let does_op = |pc| self.code.instruction(pc).is_some_and(|it| it.row.op == op);
        Goal::reach(marked(|pc| self.code.starts_word(pc) || does_op(pc)))
    }

    fn with_breakpoints(&self, more: impl IntoIterator<Item = u32>) -> Arc<[bool]> {
        let mut stops = vec![false; MAX_MEMORY];
        for address in self.breakpoints.iter().copied().chain(more) {
            stops[address as usize % MAX_MEMORY] = true;
        }
        stops.into()
    }
}

fn marked(is_marked: impl Fn(u32) -> bool) -> Arc<[bool]> {
    (0..MAX_MEMORY as u32).map(is_marked).collect()
}
