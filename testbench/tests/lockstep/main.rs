//! The two engines agree on every retired instruction and its cycle, and wherever a run pauses.
//!
//! The seed is fixed. For a longer search, set `PROPTEST_CASES`.

mod system;

use std::collections::HashSet;

use hamblin_isa::{Instruction, Op, TABLE, Trap, VARIABLES};
use hamblin_sim::rtl::Rtl;
use hamblin_sim::stimulus::Inputs;
use hamblin_sim::{Engine, Entry, MemoryConsole, Model, Settings, Status, Stimulus};
use hamblin_testbench::random::{INPUT, Kind, MEMORY_BYTES, MOST_CYCLES, program};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::strategy::ValueTree;
use proptest::test_runner::{RngSeed, TestRunner};

/// An engine with its console.
struct Run<E> {
    engine: E,
    console: MemoryConsole,
}

impl<E: Engine> Run<E> {
    fn new(mut engine: E) -> Self {
        engine.set_buttons(0xA5);
        let console = MemoryConsole::new(INPUT);
        Self { engine, console }
    }
}

/// All that can be seen of a run, but for memory.
#[derive(Debug, PartialEq)]
struct State {
    status: Status,
    pc: u32,
    cycles: u64,
    instructions: u64,
    max_depth: usize,
    stack: Vec<u32>,
    return_stack: Vec<u32>,
    globals: Vec<u32>,
    leds: u8,
    pins: (u32, u32),
    console: MemoryConsole,
}

fn state(engine: &dyn Engine, console: &MemoryConsole) -> State {
    State {
        status: engine.status(),
        pc: engine.pc(),
        cycles: engine.cycles(),
        instructions: engine.instructions(),
        max_depth: engine.max_depth(),
        stack: engine.stack(),
        return_stack: engine.return_stack(),
        globals: (0..VARIABLES as u8)
            .map(|number| engine.global(number))
            .collect(),
        leds: engine.leds(),
        pins: engine.pins(),
        console: console.clone(),
    }
}

/// Both engines on one program.
struct Pair {
    model: Run<Model>,
    rtl: Run<Rtl>,
}

impl Pair {
    fn new(settings: &Settings, program: &[u8]) -> Self {
        Self {
            model: Run::new(Model::new(settings, program).unwrap()),
            rtl: Run::new(Rtl::new(settings, program).unwrap()),
        }
    }

    fn same_state(&self) -> Result<(), TestCaseError> {
        let Self { model, rtl } = self;
        prop_assert_eq!(
            state(&model.engine, &model.console),
            state(&rtl.engine, &rtl.console),
            "model, then rtl"
        );
        Ok(())
    }

    fn same_memory(&self) -> Result<(), TestCaseError> {
        let differs =
            |&address: &u32| self.model.engine.byte(address) != self.rtl.engine.byte(address);
        prop_assert_eq!(
            (0..=MEMORY_BYTES).find(differs),
            None,
            "the first byte that differs"
        );
        Ok(())
    }

    fn step_by_step(mut self) -> Result<(), TestCaseError> {
        loop {
            let next =
                next_instruction(&self.model.engine).map(|next| (next.row.op, next.operands));
            let by_model = self.model.engine.step(&mut self.model.console, MOST_CYCLES);
            let by_rtl = self.rtl.engine.step(&mut self.rtl.console, MOST_CYCLES);
            prop_assert_eq!(by_model, by_rtl, "model, then rtl, at {:?}", next);
            self.same_state()?;
            if by_model.is_none() {
                return self.same_memory();
            }
        }
    }

    /// Runs on the engines' fast paths, with pauses that may fall inside an instruction.
    fn in_slices(mut self, slices: &[u64]) -> Result<(), TestCaseError> {
        for slice in slices.iter().chain([&MOST_CYCLES]) {
            let until = self.model.engine.cycles() + slice;
            self.model.engine.run(&mut self.model.console, until);
            self.rtl.engine.run(&mut self.rtl.console, until);
            self.same_state()?;
            self.same_memory()?;
        }
        Ok(())
    }
}

fn next_instruction(engine: &dyn Engine) -> Option<Instruction> {
    let bytes: Vec<_> = (engine.pc()..engine.pc() + 5)
        .map_while(|address| engine.byte(address))
        .collect();
    Instruction::decode(&bytes)
}

fn agree(settings: &Settings, program: &[u8], slices: &[u64]) -> Result<(), TestCaseError> {
    agree_under(&Stimulus::default(), settings, program, slices)
}

fn agree_under(
    stimulus: &Stimulus,
    settings: &Settings,
    program: &[u8],
    slices: &[u64],
) -> Result<(), TestCaseError> {
    let pair = || {
        let mut pair = Pair::new(settings, program);
        if !stimulus.changes().is_empty() {
            pair.model.engine.set_stimulus(stimulus.clone());
            pair.rtl.engine.set_stimulus(stimulus.clone());
        }
        pair
    };
    let verdict = pair()
        .step_by_step()
        .and_then(|()| pair().in_slices(slices))
        .and_then(|()| pair().in_slices(&[]));
    verdict.map_err(|why| TestCaseError::fail(format!("{why}\nprogram: {program:02x?}")))
}

fn settings() -> impl Strategy<Value = Settings> {
    (
        prop::bool::weighted(0.9),
        prop::option::weighted(0.3, 8..12_u32),
    )
        .prop_map(|(fpu, clocks_per_bit)| Settings::new(MEMORY_BYTES, fpu, clocks_per_bit))
}

fn seeds() -> impl Strategy<Value = Vec<u64>> {
    vec(any::<u64>().no_shrink(), 1..100)
}

/// Changes of every input, some in a burst and some far apart.
fn stimuli() -> impl Strategy<Value = Stimulus> {
    let change = (
        prop_oneof![1..4_u64, 1..200_u64],
        any::<u32>(),
        any::<u8>(),
        prop_oneof![5 => Just(0), 1 => 0..16_u8],
    );
    vec(change, 0..80).prop_map(|changes| {
        let mut cycle = 0;
        let timed = |(gap, pins, buttons, lines)| {
            cycle += gap;
            (
                cycle,
                Inputs {
                    pins,
                    buttons,
                    lines,
                    own: 0,
                },
            )
        };
        Stimulus::new(changes.into_iter().map(timed).collect())
    })
}

fn slices() -> impl Strategy<Value = Vec<u64>> {
    vec(prop_oneof![1..4_u64, 1..60_u64], 0..20)
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

    #[test]
    fn valid_programs(settings in settings(), seeds in seeds(), slices in slices()) {
        agree(&settings, &program(Kind::Valid, &seeds), &slices)?;
    }

    #[test]
    fn interrupted_programs(mut settings in settings(), pins in 30..=32_u8, seeds in seeds(), stimulus in stimuli(), slices in slices()) {
        settings.pins = pins;
        agree_under(&stimulus, &settings, &program(Kind::Interrupted, &seeds), &slices)?;
    }

    #[test]
    fn trapping_programs(settings in settings(), seeds in seeds(), slices in slices()) {
        agree(&settings, &program(Kind::Trapping, &seeds), &slices)?;
    }

    #[test]
    fn self_modifying_programs(settings in settings(), seeds in seeds(), slices in slices()) {
        agree(&settings, &program(Kind::SelfModifying, &seeds), &slices)?;
    }

    /// Bytes on their own trap at once, so most follow a start that leaves them operands.
    #[test]
    fn raw_bytes(settings in settings(), start in vec(any::<u64>(), 0..4), bytes in vec(any::<u8>(), 0..300), slices in slices()) {
        let mut program = program(Kind::Valid, &start);
        program.pop();
        agree(&settings, &[program, bytes].concat(), &slices)?;
    }
}

/// The model reads the inputs and the clock without leaving its fast path, as long as they are still.
#[test]
fn a_loop_that_polls_sees_each_change_in_its_cycle() {
    let mut runner = TestRunner::deterministic();
    for (before, more) in [
        ("", ""),
        ("", "cycles 3 div xor"),
        ("5 output", "i 15 and 0= if dup 1 and 5 pin! then"),
        (": tick ; 333 every tick 2 on-fall tick", ""),
    ] {
        let turn = "31 *% pins@ +% cycles xor buttons +% 3 pin@ +% i 7 and pin@ +%";
        let source = format!("{before} 0 100 0 do {turn} {more} loop");
        let compiled = hamblin_rpn::compile(&source, &Default::default()).unwrap();
        let program = compiled.assembly.assemble().unwrap().bytes;
        for _ in 0..16 {
            let (stimulus, slices) = (stimuli(), slices())
                .new_tree(&mut runner)
                .unwrap()
                .current();
            let mut pair = Pair::new(&Settings::default(), &program);
            pair.model.engine.set_stimulus(stimulus.clone());
            pair.rtl.engine.set_stimulus(stimulus);
            pair.in_slices(&slices).unwrap();
        }
    }
}

#[test]
fn every_opcode_near_the_end_of_memory() {
    let settings = Settings::new(1024, true, None);
    for (opcode, before_the_end) in
        (0..=255).flat_map(|opcode| (3..8).map(move |bytes| (opcode, bytes)))
    {
        let mut program = vec![Op::Nop.rows()[0].opcode; 1024];
        program[..8].fill(Op::Lit.rows()[1].opcode);
        program[8..12].fill(Op::Save.rows()[0].opcode);
        let jump = hamblin_isa::Operands {
            offset: Some(1024 - before_the_end - 15),
            ..Default::default()
        };
        let mut bytes = Vec::new();
        Instruction::shortest(Op::Jump, jump)
            .unwrap()
            .encode(&mut bytes);
        program[12..15].copy_from_slice(&bytes);
        program[1024 - before_the_end as usize] = opcode;
        agree(&settings, &program, &[]).unwrap();
    }
}

/// The comparisons above are worth only as much as the programs reach.
#[test]
fn the_programs_reach_every_row_and_every_trap() {
    let (mut opcodes, mut traps) = (HashSet::new(), HashSet::new());
    let settings = Settings::new(MEMORY_BYTES, true, None);
    let mut runner = TestRunner::deterministic();
    for _ in 0..1024 {
        let seeds = seeds().new_tree(&mut runner).unwrap().current();
        let mut run = Run::new(Model::new(&settings, &program(Kind::Trapping, &seeds)).unwrap());
        while let Some(retired) = run.engine.step(&mut run.console, MOST_CYCLES) {
            match retired.status {
                Status::Trapped(trap) => traps.insert(trap),
                _ => opcodes.insert(run.engine.byte(retired.pc)),
            };
        }
    }
    let missed = TABLE
        .iter()
        .filter(|row| row.op != Op::Fail && !opcodes.contains(&Some(row.opcode)));
    assert_eq!(missed.collect::<Vec<_>>(), Vec::<&hamblin_isa::Row>::new());
    assert_eq!(traps, HashSet::from(Trap::ALL));
}

#[test]
fn the_programs_reach_interrupts_and_rescues() {
    let (mut interrupts, mut rescues) = (0, 0);
    let settings = Settings::new(MEMORY_BYTES, true, None);
    let mut runner = TestRunner::deterministic();
    for kind in [Kind::Interrupted, Kind::Trapping, Kind::Trapping].repeat(128) {
        let (seeds, stimulus) = (seeds(), stimuli())
            .new_tree(&mut runner)
            .unwrap()
            .current();
        let mut run = Run::new(Model::new(&settings, &program(kind, &seeds)).unwrap());
        run.engine.set_stimulus(stimulus);
        while let Some(retired) = run.engine.step(&mut run.console, MOST_CYCLES) {
            interrupts += usize::from(retired.entry == Some(Entry::Interrupt));
            rescues += usize::from(matches!(retired.entry, Some(Entry::Rescue(_))));
        }
    }
    assert!(
        interrupts > 1000 && rescues > 10,
        "{interrupts} and {rescues}"
    );
}
