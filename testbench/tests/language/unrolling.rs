//! Unrolled loops and recursions do what plain ones do, in fewer cycles.

use hamblin_rpn::Options;

use crate::generate::{looping, seeds};
use crate::run::{End, both, image, model, options_with, run};

fn small() -> Options {
    options_with(|it| (it.optimise, it.small) = (true, true))
}

#[test]
fn a_random_loop_leaves_the_same_arrays_and_trap() {
    let (mut tried, mut quicker) = (0, 0);
    for seed in seeds(400) {
        let source = looping(seed);
        let end = |options: &Options| {
            let image = image(&source, options);
            End::of(&mut model(&image), &image, b"", 30_000)
        };
        let [plain, unrolled] = both(&Options::default()).each_ref().map(end);
        plain.assert_is_kept_by(&unrolled, &format!("seed {seed}\n{source}"));
        // The loops around the one that is tried gain only a few cycles.
        quicker += usize::from(unrolled.cycles + 20 < end(&small()).cycles);
        tried += 1;
    }
    assert!(quicker * 8 > tried, "{quicker} of {tried}");
}

#[test]
fn each_rewrite_saves_what_it_should_in_a_turn() {
    // The cycles of four turns, with `--small` and then with `-O`.
    for (words, cycles) in [
        ("n 0 do 7 i a ! loop", [20, 16]),
        ("0 n do 7 i a ! -1 +loop", [24, 15]),
        ("0 n 0 do i w * w + a @ i w + a @ * + loop", [68, 45]),
        ("n 0 do w 3 0 do 1 rshift loop to w loop", [72, 24]),
        (
            ": f {: k :} begin k 0 > if k 1- a @ w < else false then while \
             k 1- a @ k a ! k 1- to k repeat ; n f",
            [36, 27],
        ),
        (": f ( k -- k ) dup 0 > if 1- f 1+ then ; n f", [28, 20]),
    ] {
        let turn = |options: &Options| {
            let cycles = |n| {
                run(
                    &format!("{n} value n 2 value w 4096 ints a {words}"),
                    options,
                )
            };
            (cycles(80).cycles - cycles(40).cycles) / 10
        };
        let options = [small(), options_with(|it| it.optimise = true)];
        assert_eq!(options.each_ref().map(turn), cycles, "{words}");
    }
}

#[test]
fn nothing_is_unrolled_where_memory_is_nearly_full() {
    let is_small = |bytes| {
        let source = format!("99 value n {bytes} bytes b n 0 do 7 i b ! loop");
        image(&source, &options_with(|it| it.optimise = true)).bytes
            == image(&source, &small()).bytes
    };
    assert_eq!([60_000, 65_490].map(is_small), [false, true]);
}
