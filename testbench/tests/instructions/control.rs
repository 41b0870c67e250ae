//! Jumps, calls and counted loops, near and far.

use hamblin_isa::Trap;

use crate::harness::{LIMIT, MACHINE, assemble, run, run_on};

/// Distances on both sides of what a short offset reaches.
fn paddings() -> impl Iterator<Item = String> {
    [0, 1000]
        .into_iter()
        .chain(118..130)
        .map(|bytes| "nop / ".repeat(bytes))
}

#[test]
fn branches_reach_any_distance() {
    for pad in paddings() {
        let text = format!("jump on / {pad} fail / back: lit 1 / halt / {pad} on: jump back");
        assert_eq!(run(&text).stack, [1]);
        let text = format!(
            "lit 3 / again: add -1 / {pad} jgt.keep 0, again / jeq 0, out / {pad} fail / out: halt"
        );
        assert_eq!(run(&text).result(), Ok(vec![]));
        let text = format!("call far / lit 2 / halt / {pad} far: lit 1 / ret r0");
        assert_eq!(run(&text).stack, [1, 2]);
    }
}

#[test]
fn a_branch_that_is_not_taken_saves_a_cycle_unless_it_pops_two_cells() {
    let forms = [
        ("jlt 5,", 1),
        ("jltu 5,", 1),
        ("jltu g0,", 1),
        ("jlt.keep 5,", 1),
        ("get g0 / jlt", 2),
    ];
    for (branch, not_taken) in forms {
        let cycles = |a: i32, then: &str| {
            run(&format!("lit 5 / set g0 / lit {a} / {then} next: halt")).cycles
        };
        let before = cycles(0, "") + u64::from(branch.contains('/'));
        let own = |a| cycles(a, &format!("{branch} next / ")) - before;
        assert_eq!([own(4), own(5)], [2, not_taken], "{branch}");
        assert_eq!(own(-1) == 2, !branch.contains("ltu"), "{branch}");
    }
}

#[test]
fn what_follows_a_taken_branch_does_nothing_even_at_the_end_of_memory() {
    let last = MACHINE.memory_bytes as usize - 6;
    let mut program = assemble(&format!("lit 0 / lit {last} / save / ret r0"));
    program.resize(last - 1, 0);
    program.extend(assemble("back: halt / jeq 0, back / fail"));
    assert_eq!(run_on(&MACHINE, &program, b"", LIMIT).result(), Ok(vec![]));
}

#[test]
fn a_return_drops_the_cells_above_its_address() {
    for locals in 0..4 {
        let saves = "lit 9 / save / ".repeat(locals);
        let end = run(&format!(
            "lit 7 / save / call f / halt / f: {saves} ret r{locals}"
        ));
        assert_eq!((end.result(), end.returns), (Ok(vec![]), vec![7]));
    }
    let end = run("lit there + 0x7FFF0000 / save / ret r0 / fail / there: lit 1 / halt");
    assert_eq!(end.stack, [1]);
}

#[test]
fn loops_visit_each_index_below_the_limit() {
    let (min, max) = (i32::MIN, i32::MAX);
    let ranges = [
        (0, 0),
        (0, 1),
        (5, 3),
        (-3, 4),
        (max - 3, max),
        (min, min + 3),
        (max, min),
    ];
    let indices = |start: i32, limit, step: i32, end: &str| {
        let text = format!(
            "lit {limit} / lit {start} / do out / turn: get r0 / {end} turn / out: release r1 / halt"
        );
        assert_eq!(
            run(&text).result(),
            Ok((start..limit).step_by(step as usize).collect()),
            "{text}"
        );
    };
    for (pad, (start, limit)) in paddings().flat_map(|pad| ranges.map(|it| (pad.clone(), it))) {
        indices(start, limit, 1, &format!("{pad} loop"));
        for step in [1, 2, 7, max] {
            indices(start, limit, step, &format!("{pad} lit {step} / step"));
        }
    }
    indices(min, max, max, &format!("lit {max} / step"));
}

#[test]
fn a_step_below_one_and_fail_are_domain_traps() {
    for step in [0, -1, i32::MIN] {
        let end = run(&format!(
            "lit 9 / lit 4 / do turn / turn: lit {step} / step turn"
        ));
        assert_eq!(
            (end.result(), end.stack, end.returns),
            (Err(Trap::Domain), vec![step], vec![4, 4])
        );
    }
    assert_eq!(run("fail").result(), Err(Trap::Domain));
}

#[test]
fn no_instruction_starts_at_the_end_of_memory() {
    let go_to = |address: u32| run(&format!("lit {address} / save / ret r0"));
    assert_eq!(
        go_to(MACHINE.memory_bytes - 5).result(),
        Err(Trap::IllegalInstruction)
    );
    for address in [MACHINE.memory_bytes - 4, MACHINE.memory_bytes, 0xFFFF] {
        let end = go_to(address);
        assert_eq!((end.result(), end.pc), (Err(Trap::BadAddress), address));
    }
}
