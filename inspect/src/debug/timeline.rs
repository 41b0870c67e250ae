//! A run that can be put at any of its moments, by replay from a bounded set of snapshots.
//!
//! A *moment* is a count of cycles. A trap takes no cycle, so the trapped machine counts one more
//! than the machine that is about to trap.

use std::sync::Arc;

use hamblin_sim::wave::Probe;
use hamblin_sim::{Console, Engine, Status, Stimulus};

use super::port::{Input, Port, Transcript};
use crate::setup::Replayable;

/// A snapshot is taken at each multiple of this many cycles.
pub const SPACING: u64 = 1 << 17;
/// Each takes about 130 KiB.
pub const MOST_SNAPSHOTS: usize = 128;

/// The machine at one moment.
struct State {
    engine: Box<dyn Replayable>,
    transcript: Transcript,
}

impl Clone for State {
    fn clone(&self) -> Self {
        Self {
            engine: self.engine.copy(),
            transcript: self.transcript.clone(),
        }
    }
}

impl State {
    fn moment(&self) -> u64 {
        self.engine.cycles() + u64::from(matches!(self.engine.status(), Status::Trapped(_)))
    }

    /// Lets `go` move the engine. If that reads input which has yet to be typed, the result is
    /// `None` and the state is spoilt.
    fn drive<T>(
        &mut self,
        input: &Input,
        go: impl FnOnce(&mut dyn Replayable, &mut dyn Console) -> T,
    ) -> Option<T> {
        let mut port = Port::new(input, &mut self.transcript, self.engine.cycles());
        let result = go(self.engine.as_mut(), &mut port);
        (!port.is_starved).then_some(result)
    }

    /// Runs up to `cycle`, and says whether the input lasted.
    fn run(&mut self, input: &Input, cycle: u64) -> bool {
        while self.engine.status() == Status::Running && self.engine.cycles() < cycle {
            let until = cycle.min(input.next_arrival(self.engine.cycles()));
            if self
                .drive(input, |engine, console| engine.run(console, until))
                .is_none()
            {
                return false;
            }
        }
        true
    }
}

/// A copy of the machine at some cycle of a run, from which its signals are read.
pub struct Replay<'a> {
    state: State,
    input: &'a Input,
    has_input: bool,
}

impl Replay<'_> {
    /// The copy.
    pub fn engine(&self) -> &dyn Engine {
        self.state.engine.as_ref()
    }

    /// Runs a cycle, whose values `probe` takes. It is false if the run has no such cycle, or none
    /// until there is more input, or is not on the `rtl` engine.
    pub fn tick(&mut self, probe: &mut Probe) -> bool {
        if !self.has_input || self.engine().status() != Status::Running {
            return false;
        }
        let ticked = self.state.drive(self.input, |engine, console| {
            engine
                .hardware()
                .map(|rtl| probe.tick(rtl, console))
                .is_some()
        });
        self.has_input = ticked.is_some();
        ticked == Some(true)
    }
}

/// One run of a program, and the present moment in it.
pub struct Timeline {
    now: State,
    /// By rising moment, from moment 0.
    snapshots: Vec<State>,
    input: Input,
    /// The moment beyond which the run cannot go until there is more input.
    blocked_at: u64,
}

impl Timeline {
    /// The run of `engine`, which has not begun.
    pub fn new(engine: Box<dyn Replayable>) -> Self {
        let now = State {
            engine,
            transcript: Transcript::default(),
        };
        Self {
            snapshots: vec![now.clone()],
            now,
            input: Input::default(),
            blocked_at: u64::MAX,
        }
    }

    /// The same, for a user who types while it runs: `key?` finds input only from the moment at
    /// which it was added.
    pub fn live(engine: Box<dyn Replayable>) -> Self {
        Self {
            input: Input::live(),
            ..Self::new(engine)
        }
    }

    /// The machine at the present moment.
    pub fn engine(&self) -> &dyn Engine {
        self.now.engine.as_ref()
    }

    /// The present moment.
    pub fn moment(&self) -> u64 {
        self.now.moment()
    }

    /// The end of what the program has printed by now.
    pub fn output(&self) -> String {
        let printed = self.transcript().into_iter().filter(|it| !it.1);
        printed.map(|it| it.0).collect()
    }

    /// The end of what the program has printed and read by now, in pieces, with true for input.
    pub fn transcript(&self) -> Vec<(String, bool)> {
        self.now.transcript.pieces()
    }

    /// How many bytes of input there are, and whether more can come at the present moment.
    pub fn input(&self) -> (usize, bool) {
        self.input.at(self.engine().cycles())
    }

    /// Whether the next instruction reads input that has yet to be typed.
    pub fn wants_input(&self) -> bool {
        self.moment() == self.blocked_at
    }

    /// Gives the program more input, after which it ends if it `is_last`.
    pub fn add_input(&mut self, bytes: &[u8], is_last: bool) {
        if self.input.is_live() {
            self.forget_future();
        }
        self.input.add(bytes, is_last, self.engine().cycles());
        self.blocked_at = u64::MAX;
    }

    /// Has `stimulus` drive the `rtl` engine's inputs. Up to now it must be the same as the last.
    pub fn change_stimulus(&mut self, stimulus: &Stimulus) {
        self.forget_future();
        let states = self.snapshots.iter_mut().chain([&mut self.now]);
        for rtl in states.filter_map(|state| state.engine.hardware()) {
            rtl.change_stimulus(stimulus.clone());
        }
    }

    /// The run may go another way from here, so what was known or typed later is dropped.
    fn forget_future(&mut self) {
        let now = self.moment();
        self.snapshots.retain(|state| state.moment() <= now);
        self.input.forget_after(now);
        self.blocked_at = u64::MAX;
    }

    /// A copy of the machine at the start of `cycle`, which may be later than now.
    pub fn replay(&self, cycle: u64) -> Replay<'_> {
        let snapshot = self.snapshot_before(cycle);
        let is_nearer = (snapshot.moment()..=cycle).contains(&self.moment());
        let mut state = if is_nearer { &self.now } else { snapshot }.clone();
        Replay {
            has_input: state.run(&self.input, cycle),
            state,
            input: &self.input,
        }
    }

    /// Whether the run goes on from here, and is short of moment `until`.
    pub fn can_advance(&self, until: u64) -> bool {
        self.engine().status() == Status::Running && self.moment() < until.min(self.blocked_at)
    }

    /// Moves towards `until`, and says whether it has stopped because an instruction retired.
    pub fn step(&mut self, until: u64) -> bool {
        self.advance(until, |engine, console, until| {
            engine.step(console, until).is_some()
        })
    }

    /// Moves towards `until`, and says whether it has stopped at one of `stops`.
    pub fn run_to(&mut self, until: u64, stops: &Arc<[bool]>) -> bool {
        self.advance(until, |engine, console, until| {
            engine.run_to(console, until, stops)
        })
    }

    /// Moves towards `until`.
    pub fn run(&mut self, until: u64) {
        self.advance(until, |engine, console, until| {
            engine.run(console, until) != Status::Running
        });
    }

    /// Goes to the latest known state that is not after `moment`.
    pub fn approach(&mut self, moment: u64) {
        let snapshot = self.snapshot_before(moment);
        if !(snapshot.moment()..=moment).contains(&self.moment()) {
            self.now = snapshot.clone();
        }
    }

    /// Goes to `moment`, or as near as the run gets to it.
    pub fn seek(&mut self, moment: u64) {
        self.approach(moment);
        while self.can_advance(moment) {
            self.run(moment);
        }
    }

    /// What `look` makes of the machine at the start of each of the `count` cycles up to now.
    pub fn recent<T>(&self, count: u64, look: impl Fn(&dyn Engine) -> T) -> Vec<T> {
        let last = self.engine().cycles();
        let first = (last + 1).saturating_sub(count);
        let mut state = self.snapshot_before(first).clone();
        let visit = |cycle| {
            state.run(&self.input, cycle);
            look(state.engine.as_ref())
        };
        (first..=last).map(visit).collect()
    }

    #[cfg(test)]
    pub fn snapshots(&self) -> impl Iterator<Item = u64> {
        self.snapshots.iter().map(State::moment)
    }

    fn snapshot_before(&self, moment: u64) -> &State {
        &self.snapshots[self.snapshots.partition_point(|it| it.moment() <= moment) - 1]
    }

    /// Lets `go` move the engine, but not past the place of the next snapshot.
    fn advance(
        &mut self,
        until: u64,
        go: impl FnOnce(&mut dyn Engine, &mut dyn Console, u64) -> bool,
    ) -> bool {
        let start = self.moment();
        let pause = (start + 1).next_multiple_of(SPACING);
        let until = until.min(self.blocked_at).min(pause);
        let until = until.min(self.input.next_arrival(start));
        let Some(result) = self
            .now
            .drive(&self.input, |engine, console| go(engine, console, until))
        else {
            self.stop_before_read(start);
            return false;
        };
        if self.engine().cycles() == pause {
            self.take_snapshot();
        }
        result
    }

    /// Goes to the first instruction after moment `start` that finds no input.
    fn stop_before_read(&mut self, start: u64) {
        let mut state = self.snapshot_before(start).clone();
        self.now = state.clone();
        state.run(&self.input, start);
        let mut moment = start;
        while let Some(Some(retired)) = state.drive(&self.input, |engine, console| {
            engine.step(console, u64::MAX)
        }) {
            moment = retired.cycle;
        }
        self.blocked_at = moment;
        self.seek(moment);
    }

    /// Keeps the present state. To make room it drops the snapshot whose loss leaves the smallest
    /// gap for its distance from the present, so that a move costs in proportion to its length.
    fn take_snapshot(&mut self) {
        let now = self.moment();
        if let Err(index) = self.snapshots.binary_search_by_key(&now, State::moment) {
            self.snapshots.insert(index, self.now.clone());
        }
        if self.snapshots.len() <= MOST_SNAPSHOTS {
            return;
        }
        let moments: Vec<_> = self.snapshots.iter().map(State::moment).collect();
        let worth = |&index: &usize| {
            let gap = moments[index + 1] - moments[index - 1];
            (gap << 16) / (moments[index].abs_diff(now) + 1)
        };
        if let Some(index) = (1..moments.len() - 1).min_by_key(worth) {
            self.snapshots.remove(index);
        }
    }
}
