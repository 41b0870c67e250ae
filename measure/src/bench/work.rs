//! Counts what a run does, an instruction at a time.

use std::collections::BTreeMap;

use hamblin_isa::{Op, Row};
use hamblin_sim::{Console, Engine, Entry, Status};

use super::class::Class;
use super::nest::{NEST_SIZES, Nest};

/// The counts of the work that a program does.
#[derive(Clone)]
pub struct Work {
    pub cycles: u64,
    pub instructions: u64,
    /// The loads and stores.
    pub memory_accesses: u64,
    /// The reads and writes of globals and locals.
    pub variable_accesses: u64,
    /// The sum of the instructions' lengths.
    pub bytes_fetched: u64,
    /// The instructions of each class, in the order of [`Class::ALL`].
    pub mix: [u64; Class::ALL.len()],
    /// The instructions of each name.
    pub operations: BTreeMap<&'static str, u64>,
    pub nests: [Nest; NEST_SIZES.len()],
}

/// A console that has no input, and forgets the output.
struct Unattended;

impl Console for Unattended {
    fn write(&mut self, _: u8) {}

    fn read(&mut self) -> Option<u8> {
        None
    }
}

impl Work {
    /// Runs `engine` to its end, or to the cycle `limit`.
    pub fn of(engine: &mut dyn Engine, limit: u64) -> Self {
        let (mut runs, mut entries) = ([0; 256], 0);
        let mut nests = NEST_SIZES.map(Nest::new);
        loop {
            let row = engine.byte(engine.pc()).and_then(hamblin_isa::row);
            let Some(retired) = engine.step(&mut Unattended, limit) else {
                break;
            };
            match (retired.entry, retired.status, row) {
                (Some(entry), ..) => {
                    entries += 1;
                    if let Entry::Rescue(_) = entry {
                        nests.iter_mut().for_each(Nest::empty);
                    }
                }
                (None, Status::Running | Status::Halted, Some(row)) => {
                    runs[usize::from(row.opcode)] += 1;
                    let effect = row.effect();
                    nests.iter_mut().for_each(|nest| nest.apply(effect));
                }
                _ => {}
            }
        }
        let mut work = Self {
            cycles: engine.cycles(),
            instructions: engine.instructions(),
            memory_accesses: 0,
            variable_accesses: 0,
            bytes_fetched: 0,
            mix: [0; _],
            operations: BTreeMap::new(),
            nests,
        };
        // The entry to a handler is a call that is not fetched.
        work.count(Op::Call, entries);
        for row in hamblin_isa::TABLE {
            let runs = runs[usize::from(row.opcode)];
            work.count(row.op, runs);
            work.bytes_fetched += runs * row.length() as u64;
            work.variable_accesses += runs * variable_accesses(row);
        }
        work
    }

    fn count(&mut self, op: Op, runs: u64) {
        if runs > 0 {
            self.mix[Class::of(op) as usize] += runs;
            self.memory_accesses += runs * u64::from(matches!(op, Op::Load(_) | Op::Store(_)));
            *self.operations.entry(op.mnemonic()).or_default() += runs;
        }
    }

    /// What is left without the work of `part`, a run that does only the first of this one's.
    pub(super) fn less(mut self, part: &Self) -> Self {
        let take = |count: &mut u64, part: u64| *count = count.saturating_sub(part);
        take(&mut self.cycles, part.cycles);
        take(&mut self.instructions, part.instructions);
        take(&mut self.memory_accesses, part.memory_accesses);
        take(&mut self.variable_accesses, part.variable_accesses);
        take(&mut self.bytes_fetched, part.bytes_fetched);
        for (count, part) in self.mix.iter_mut().zip(part.mix) {
            take(count, part);
        }
        for (nest, part) in self.nests.iter_mut().zip(&part.nests) {
            take(&mut nest.spills, part.spills);
            take(&mut nest.fills, part.fills);
        }
        self.operations.retain(|name, count| {
            take(count, part.operations.get(name).copied().unwrap_or(0));
            *count > 0
        });
        self
    }

    /// The mean length of an instruction, in cycles.
    pub fn cycles_per_instruction(&self) -> f64 {
        self.share(self.cycles)
    }

    /// `count` for each instruction.
    pub fn share(&self, count: u64) -> f64 {
        count as f64 / self.instructions.max(1) as f64
    }

    /// The instructions that only move cells.
    pub fn moves(&self) -> u64 {
        let moves = Class::ALL.into_iter().filter(|class| class.only_moves());
        moves.map(|class| self.mix[class as usize]).sum()
    }

    /// The reads and writes of arrays and variables.
    pub fn data_accesses(&self) -> u64 {
        self.memory_accesses + self.variable_accesses
    }
}

/// The cells that calls and counted loops keep for themselves do not count.
fn variable_accesses(row: &Row) -> u64 {
    match row.op {
        Op::Release | Op::Return | Op::Resume => 0,
        Op::Save | Op::Restore => 1,
        Op::Update(_) => 2,
        _ => row.var.is_some().into(),
    }
}
