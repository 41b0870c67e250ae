//! An interrupt in any cycle changes nothing that the program computes, with or without `-O`.

use hamblin_asm::Image;
use hamblin_isa::device::ENTRY_CYCLES;
use hamblin_rpn::{Options, typed_code};
use hamblin_sim::stimulus::Inputs;
use hamblin_sim::{Engine, Entry, MemoryConsole, Model, Status, Stimulus};

use crate::generate::{program, seeds};
use crate::run::{End, both, image, model, options_with};

/// Uses temporaries in every way that the optimiser has, and the library. `4 isr-work` is 99.
const BUSY: &str = ": isr-mix {: p q :} p q * p q * xor p + q - ;
: isr-work {: n :} 0 3 0 do  n i isr-mix 7 div +  n 100003 * 9 mod +  1 2 3 4 2swap 2drop + +  loop  n 3 ^ +  n sin 9 * round + ;
4 value isr-n  0 value isr-result";

/// A machine on which pin 0 falls in `cycle`.
pub fn falling_at(image: &Image, cycle: u64) -> Model {
    let mut engine = model(image);
    engine.set_stimulus(Stimulus::new(vec![(
        cycle,
        Inputs {
            pins: !1,
            ..Inputs::default()
        },
    )]));
    engine
}

/// Gives `check` the end of `source` with no interrupt, and with one in each cycle in turn. Says how
/// many of those were taken.
fn in_every_cycle(source: &str, most_cycles: u64, check: impl Fn(&End, &End)) -> usize {
    let mut taken = 0;
    for options in both(&Options::default()) {
        let image = image(source, &options);
        let end = |cycle| {
            End::of(
                &mut falling_at(&image, cycle),
                &image,
                b"\x03\x00\x07",
                100_000,
            )
        };
        let quiet = end(u64::MAX);
        if quiet.cycles > most_cycles
            || quiet.max_depth > 200
            || quiet.trap.is_some_and(|it| it.ends_with("-overflow"))
        {
            continue;
        }
        for disturbed in (0..quiet.cycles).map(end) {
            check(&quiet, &disturbed);
            taken += usize::from(disturbed.cycles > quiet.cycles);
        }
    }
    taken
}

#[test]
fn random_programs_end_as_they_would_have() {
    let taken = seeds(150).map(|seed| {
        let source = format!("{BUSY} : isr isr-n isr-work isr-result max 99 <> if 1 0 div drop then ; 0 on-fall isr\n{}", program(seed));
        in_every_cycle(&source, 1500, |quiet, disturbed| {
            assert_eq!((&quiet.stack, &quiet.output, quiet.trap), (&disturbed.stack, &disturbed.output, disturbed.trap), "{source}");
        })
    });
    assert!(taken.sum::<usize>() > 10_000);
}

#[test]
fn a_handler_may_call_the_very_words_that_it_interrupts() {
    // With many arrays, some values find no global and some arrays no descriptor.
    let crowd =
        String::from_iter((0..300).map(|n| format!("1 ints a{n} {n} value v{n} v{n} 0 a{n} ! ")));
    for (before, more) in [("", "0"), (&crowd[..], "0 a299 @ 0 a298 @ + v299 +")] {
        let source = format!(
            "{before} {BUSY} : show {{: n :}} 2 0 do n isr-work {more} + 7 / . loop ;
            : isr 91 emit isr-n show 93 emit ;  0 on-fall isr  2.5 isr-n 3 + show"
        );
        let own = crate::run::run(&source.replace("3 + show", "show"), &Options::default()).output;
        let taken = in_every_cycle(&source, 20_000, |quiet, disturbed| {
            let text = String::from_utf8_lossy(&disturbed.output);
            let rest = text.replace(&format!("[{}]", String::from_utf8_lossy(&own)), "");
            assert_eq!(
                (rest.as_bytes(), &disturbed.stack),
                (&quiet.output[..], &quiet.stack)
            );
        });
        assert!(taken > 2000, "{taken}");
    }
}

#[test]
fn what_a_handler_writes_is_read_each_time_and_only_once() {
    let handler = "0 value n  2 ints a  : isr 1 to n 1 0 a ! ;  0 on-fall isr";
    for words in [
        "begin n 3 * until 0",
        "begin 0 a @ until 0",
        "20 us n dup - 9 0 do n dup - or loop",
    ] {
        for options in both(&Options::default()) {
            let image = image(&format!("{handler} {words}"), &options);
            for cycle in 20..700 {
                let end = End::of(&mut falling_at(&image, cycle), &image, b"", 5000);
                assert_eq!(
                    (end.trap, end.stack[0].bits()),
                    (None, 0),
                    "{words}, at {cycle}"
                );
            }
        }
    }
}

#[test]
fn a_handler_starts_within_8_cycles_and_the_instruction_in_progress() {
    let image = image(
        ": isr ; 0 on-fall isr 1 begin 1.5 / 12345678 7 div + again",
        &Options::default(),
    );
    for request in 10..200 {
        let mut engine = falling_at(&image, request);
        let mut steps = std::iter::from_fn(|| engine.step(&mut MemoryConsole::default(), 1000));
        let mut last = 0;
        let entry = steps
            .find(|step| {
                step.entry == Some(Entry::Interrupt) || {
                    last = step.cycles;
                    false
                }
            })
            .unwrap();
        assert!(entry.status == Status::Running && entry.cycles == ENTRY_CYCLES);
        assert!(entry.cycle - request <= 8 + last, "{request}: {entry:?}");
    }
}

#[test]
fn code_that_needs_no_scratch_is_shared_with_the_handler() {
    let code = typed_code(
        ": twice dup + ; : isr 2 twice emit ; 0 on-fall isr key twice",
        &options_with(|_| {}),
    )
    .unwrap();
    assert_eq!(code.matches("twice@").count(), 3, "{code}");
}
