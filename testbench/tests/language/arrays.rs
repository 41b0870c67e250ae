//! Arrays as arguments: what an access costs, and what an interrupt may do to one.

use hamblin_rpn::{Options, Value};

use crate::interrupts::falling_at;
use crate::run::{End, both, image, options_with, run};

/// The cycles that 50 more turns of `body` take with `--small`, where `b` is the global array itself,
/// or else an argument that `call` passes.
fn cycles_of_50_turns(kind: &str, body: &str, call: Option<&str>) -> u64 {
    let cycles = |turns| {
        let (locals, name, call) = call.map_or(("", "a", "f f"), |call| ("{: b :}", "b", call));
        let body = body.replace(" b ", &format!(" {name} "));
        let source = format!(
            "{turns} value n 101 {kind} a 101 {kind} c : f {locals} 0 n 0 do {body} loop drop ; {call}"
        );
        run(
            &source,
            &options_with(|it| (it.optimise, it.small) = (true, true)),
        )
        .cycles
    };
    cycles(100) - cycles(50)
}

#[test]
fn an_access_through_an_argument_costs_no_more_than_a_direct_one() {
    for kind in ["ints", "bytes", "reals"] {
        for body in ["i b @ +", "i i b !", "i b @ 1+ i b !"] {
            let direct = cycles_of_50_turns(kind, body, None);
            for call in ["a f c f", "a 0 101 slice f key if a else c then f"] {
                assert_eq!(
                    cycles_of_50_turns(kind, body, Some(call)),
                    direct,
                    "{kind} {body} {call}"
                );
            }
        }
        // What is known of a whole array serves its arguments too.
        for body in ["i 1+ b @ +", "3 b @ +"] {
            let direct = cycles_of_50_turns(kind, body, None);
            assert_eq!(
                cycles_of_50_turns(kind, body, Some("a f c f")),
                direct,
                "{kind} {body}"
            );
        }
    }
}

#[test]
fn more_arrays_than_there_are_views_are_still_told_apart() {
    let mut source = "40 ints a 40 0 do i i a ! loop : f0 ( a -- n ) length ;".to_owned();
    for n in 1..30 {
        let before = n - 1;
        source += &format!(
            " : f{n} {{: b :}} b 1 b length 1- slice f{before} 0 b @ + b length 0< if b f{before} + then ;"
        );
    }
    for options in both(&Options::default()) {
        assert_eq!(
            run(&format!("{source} a f29"), &options).stack,
            [Value::Int(11 + 28 * 29 / 2)]
        );
    }
}

#[test]
fn a_handler_may_pass_other_arrays_to_the_words_that_it_interrupts() {
    let source = "4 ints a 4 ints b 0 value seen
        : sum {: x :} 0 x length 0 do i x @ + loop ;
        : work {: x n :} x n fill x 0 2 slice x 2 2 slice copy x 1 3 slice sum 0 x 0 1 slice @ + ;
        : isr b 0 4 slice 100 work to seen ;  0 on-fall isr  a 0 4 slice 1 work seen";
    for options in both(&Options::default()) {
        let image = image(source, &options);
        let end = |cycle| End::of(&mut falling_at(&image, cycle), &image, b"", 10_000).stack;
        let ends = Vec::from_iter((0..run(source, &options).cycles).map(end));
        let count = |seen| {
            ends.iter()
                .filter(|it| **it == [4, seen].map(Value::Int))
                .count()
        };
        assert!(
            count(400) > 200 && count(400) + count(0) == ends.len(),
            "{ends:?}"
        );
    }
}

#[test]
fn what_a_handler_writes_through_an_argument_is_read_each_time() {
    for handler in ["a set", "a 0 1 slice set", "a 1 fill"] {
        for wait in ["begin 0 a @ 3 * until", "a wait", "a 0 1 slice wait"] {
            let source = format!(
                "2 ints a : set {{: x :}} 1 0 x ! ; : wait {{: x :}} begin 0 x @ 3 * until ;
                : isr {handler} ; 0 on-fall isr {wait}"
            );
            let image = image(&source, &options_with(|it| it.optimise = true));
            let end = End::of(&mut falling_at(&image, 300), &image, b"", 5000);
            assert!(end.trap.is_none() && end.cycles > 300, "{source}");
        }
    }
}
