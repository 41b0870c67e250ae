//! Moves on the two stacks, variables, and the faults at the stacks' ends.

use hamblin_isa::{Instruction, NEST_CELLS, Op, RETURN_CELLS, TABLE, Trap};
use hamblin_sim::Settings;

use crate::harness::{LIMIT, MACHINE, assemble, run, run_on};

#[test]
fn shuffles() {
    let cases: [(&str, &[i32]); 11] = [
        ("dup", &[1, 2, 3, 3]),
        ("drop", &[1, 2]),
        ("swap", &[1, 3, 2]),
        ("over", &[1, 2, 3, 2]),
        ("third", &[1, 2, 3, 1]),
        ("rot", &[2, 3, 1]),
        ("unrot", &[3, 1, 2]),
        ("nip", &[1, 3]),
        ("tuck", &[1, 3, 2, 3]),
        ("dup2", &[1, 2, 3, 2, 3]),
        ("drop2", &[1]),
    ];
    for (name, expected) in cases {
        assert_eq!(
            run(&format!("lit 1 / lit 2 / lit 3 / {name} / halt")).stack,
            expected,
            "{name}"
        );
    }
}

#[test]
fn variables() {
    let saves: String = (0..128)
        .map(|cell| format!("lit {cell} / save / "))
        .collect();
    for number in [0, 1, 2, 3, 4, 127] {
        let (local, global) = (format!("r{number}"), format!("g{number}"));
        let end = run(&format!("{saves} get {local} / get {global} / halt"));
        assert_eq!(end.stack, [127 - number, 0]);
        for var in [&local, &global] {
            let text = format!(
                "{saves} lit 500 / set {var} / get {var} / add 1 / keep {var} / get {var} / halt"
            );
            assert_eq!(run(&text).stack, [501, 501]);
        }
        let end = run(&format!("{saves} release {local} / halt"));
        assert_eq!(end.returns, Vec::from_iter(0..127 - number));
    }
    let end = run("lit 5 / save / lit 6 / save / restore / halt");
    assert_eq!((end.stack, end.returns), (vec![6], vec![5]));
}

/// Each row with operand bytes of zero, so that a variable is `r0` and a branch goes on.
fn every_instruction() -> impl Iterator<Item = Instruction> {
    TABLE
        .iter()
        .map(|row| Instruction::decode(&[row.opcode, 0, 0, 0, 0]).unwrap())
}

/// Checks that `instruction` traps after `set_up`, and changes nothing.
fn assert_traps(settings: &Settings, set_up: &str, instruction: Instruction, trap: Trap) {
    let before = run(&format!("{set_up} halt"));
    let mut program = assemble(set_up);
    instruction.encode(&mut program);
    let end = run_on(settings, &program, b"", LIMIT);
    assert_eq!(end.result(), Err(trap), "{instruction:?}");
    assert_eq!(
        (end.pc, end.stack, end.returns),
        (before.pc, before.stack, before.returns)
    );
    assert_eq!(
        (end.cycles, end.instructions),
        (before.cycles - 1, before.instructions - 1)
    );
}

#[test]
fn every_instruction_traps_at_the_ends_of_the_nest() {
    let fill = |cells: usize| {
        (0..cells)
            .map(|cell| format!("lit {cell} / "))
            .collect::<String>()
    };
    for instruction in every_instruction() {
        let effect = instruction.row.effect();
        if let Some(too_few) = effect.takes.checked_sub(1) {
            assert_traps(
                &MACHINE,
                &fill(too_few.into()),
                instruction,
                Trap::StackUnderflow,
            );
        }
        if let Some(spare) = effect.leaves.checked_sub(effect.takes + 1) {
            assert_traps(
                &MACHINE,
                &fill(NEST_CELLS - usize::from(spare)),
                instruction,
                Trap::StackOverflow,
            );
        }
    }
    let end = run(&(fill(NEST_CELLS) + "halt"));
    assert_eq!(
        (end.stack, end.max_depth),
        (Vec::from_iter(0..256), NEST_CELLS)
    );
}

#[test]
fn every_instruction_traps_at_the_ends_of_the_return_stack() {
    let fill = |cells: usize| "lit 1 / save / ".repeat(cells) + "lit 2 / lit 1 / ";
    for instruction in every_instruction() {
        let op = instruction.row.op;
        let needs = match (op, instruction.operands.var) {
            (_, Some(hamblin_isa::Var::Local(number))) => usize::from(number) + 1,
            (Op::Restore, _) => 1,
            (Op::Loop | Op::StepLoop, _) => 2,
            _ => 0,
        };
        if needs > 0 {
            assert_traps(
                &MACHINE,
                &fill(needs - 1),
                instruction,
                Trap::ReturnUnderflow,
            );
        }
        if op.return_growth() > 0 {
            let too_many = RETURN_CELLS + 1 - usize::from(op.return_growth());
            assert_traps(&MACHINE, &fill(too_many), instruction, Trap::ReturnOverflow);
        }
    }
}

#[test]
fn illegal_instructions() {
    for opcode in (0..=255).filter(|&opcode| hamblin_isa::row(opcode).is_none()) {
        assert_eq!(
            run(&format!(".byte {opcode}")).result(),
            Err(Trap::IllegalInstruction)
        );
    }
    for text in ["release g0", "ret g5"] {
        assert_eq!(run(text).result(), Err(Trap::IllegalInstruction));
    }
    let no_fpu = Settings::new(MACHINE.memory_bytes, false, None);
    for instruction in every_instruction().filter(|it| matches!(it.row.op, Op::Real(_))) {
        assert_traps(&no_fpu, "", instruction, Trap::IllegalInstruction);
    }
}
