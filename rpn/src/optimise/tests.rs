//! What the passes know and report, which the code that they make shows only in part.

use super::*;
use crate::Options;
use crate::driver::{self, Unit};

const ANY: (i32, i32) = (i32::MIN, i32::MAX);

/// Gives `test` the top level of `source` as it was written, and an optimiser for it.
fn with_top_level<T>(source: &str, test: impl FnOnce(&mut Optimiser, Function) -> T) -> T {
    let mut compiler = Compiler::default();
    let unit = Unit::whole(source);
    let words = driver::parse(&mut compiler, &unit, &Options::default()).unwrap();
    let id = compiler.instantiate(words, &[]).unwrap();
    let ids = compiler.reachable(id).unwrap().into_iter();
    let mut functions = Vec::from_iter(ids.map(|id| (id, (*compiler.functions[&id]).clone())));
    let mut optimiser = Optimiser::new(&mut compiler, &functions, true);
    let (_, top_level) = functions.pop().unwrap();
    for (id, function) in functions {
        optimiser.function(id, function);
    }
    test(&mut optimiser, top_level)
}

#[test]
fn the_bounds_of_each_operation_are_as_tight_as_they_can_be() {
    // `d` is from 0 to 9, and `s` from -4 to 5.
    for (words, bounds) in [
        ("7 emit", (7, 7)),
        ("key emit", ANY),
        ("key b @ emit", (0, 255)),
        ("key a @ emit", ANY),
        ("key 0 and emit", (0, 0)),
        ("key d and emit", (0, 9)),
        ("key -1 and emit", ANY),
        ("key 1 mod emit", (0, 0)),
        ("key d 1+ mod emit", (0, 9)),
        ("key d mod emit", ANY),
        ("s 33 arshift emit", (-2, 2)),
        ("s d arshift emit", ANY),
        ("key 28 rshift emit", (0, 15)),
        ("s 0 rshift emit", ANY),
        ("s 2 lshift emit", (-16, 20)),
        ("d 1+ 2 lshift emit", (4, 40)),
        ("d 1+ 1 arshift emit", (0, 5)),
        ("s 29 lshift emit", ANY),
        ("s s + emit", (-8, 10)),
        ("s s +% emit", (-8, 10)),
        ("s d - emit", (-13, 5)),
        ("s d * emit", (-36, 45)),
        ("d 2147483640 + emit", (2147483640, i32::MAX)),
        ("d 2147483640 +% emit", ANY),
        ("d 2147483647 + emit", (i32::MAX, i32::MAX)),
        ("d 2147483647 + 1+ emit", ANY),
        ("d s swap emit", (0, 9)),
        ("d s key if then swap emit", ANY),
        ("key to d d emit", ANY),
        ("d 1+ s do i emit loop", (-4, 9)),
        ("0 0 do i emit loop", ANY),
        ("d 5 < if d emit then", (0, 4)),
        ("d 5 <= if d emit then", (0, 5)),
        ("d 5 > if d emit then", (6, 9)),
        ("d 5 >= if d emit then", (5, 9)),
        ("d s < if d emit then", (0, 4)),
        ("s d > if s emit then", (1, 5)),
        ("d 5 <> if d emit then", (0, 9)),
    ] {
        let source =
            format!("1 ints a 1 bytes b key 10 mod value d key 10 mod 4 - value s {words}");
        let range = with_top_level(&source, |optimiser, function| {
            let emit = function.code.iter().position(|step| step.op == Op::Out);
            optimiser.operand_ranges(&function)[emit.unwrap()][0]
        });
        assert_eq!((range.low as i32, range.high as i32), bounds, "{words}");
    }
}

/// A pass that is silent about a change loses the rewrites that would follow from it, and one that
/// claims a change that it has not made has them all run again.
#[test]
fn each_pass_tells_whether_it_changed_anything() {
    type Pass = fn(&mut Optimiser, &mut Function) -> bool;
    let passes: [Pass; 10] = [
        |it, function| it.inline_calls(function, false),
        |it, function| it.propagate_copies(function),
        |_, function| liveness::remove_dead_stores(function),
        |_, function| shuffles::shorten(function),
        |it, function| it.simplify(function),
        |_, function| flow::tidy(function),
        |it, function| it.remove_checks(function, false),
        |it, function| it.hoist_invariants(function),
        |it, function| it.share_repeats(function),
        |it, function| it.duplicate_tails(function, false),
    ];
    let busy = ": f {: p :} p p * ; key value x  key key swap swap  3 0 do  \
                x f emit  i 2 + emit  x 3 xor emit  i x div i x div xor emit  \
                key if 1 emit else 2 emit then  loop  1 2 +";
    for (source, changes) in [("key", false), (busy, true)] {
        with_top_level(source, |optimiser, mut function| {
            for (number, pass) in passes.iter().enumerate() {
                assert_eq!(pass(optimiser, &mut function), changes, "pass {number}");
                let before = function.code.clone();
                let told = pass(optimiser, &mut function);
                assert_eq!(told, function.code != before, "pass {number} again");
            }
        });
    }
}

#[test]
fn the_end_of_a_path_moves_no_cell() {
    assert_eq!(Op::Return.effect(), Some((0, 0)));
}
