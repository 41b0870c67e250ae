//! Programs at each limit and just beyond it, which are too long to keep as files.

use hamblin_rpn::notation::{Formula, Notation, shunting_yard};
use hamblin_rpn::{Options, Value, compile};

use crate::run::{both, image, options_with, run, spelled};

/// The pieces that `piece` gives for each number below `count`, with spaces between them.
fn each(count: usize, piece: impl Fn(usize) -> String) -> String {
    (0..count).map(piece).collect::<Vec<_>>().join(" ")
}

fn gives(source: &str, wanted: &str) {
    for options in both(&Options::default()) {
        let end = run(source, &options);
        assert_eq!(end.trap.map_or(spelled(&end.stack), str::to_owned), wanted);
    }
}

fn compiles(source: &str) {
    both(&Options::default())
        .iter()
        .for_each(|options| _ = compile(source, options).unwrap());
}

fn is_refused(source: &str, part: &str) {
    for options in both(&Options::default()) {
        let message = compile(source, &options).map(|_| ()).unwrap_err().message;
        assert!(message.contains(part), "{message}");
    }
}

#[test]
fn sixteen_mebibytes_of_source() {
    gives(&(" ".repeat((16 << 20) - 1) + "7"), "7");
    is_refused(&(" ".repeat(16 << 20) + "7"), "16 MiB");
}

#[test]
fn a_thousand_levels_of_nesting() {
    let nest = |levels| {
        format!(
            "1 value x 0 {} 0.5 + {}",
            "x if ".repeat(levels),
            "then ".repeat(levels)
        )
    };
    gives(&nest(1000), "0.5");
    is_refused(&nest(1001), "1000 levels");
    gives(
        &format!(
            "0 {} 0.5 + {}",
            "begin ".repeat(1000),
            "1 until ".repeat(1000)
        ),
        "0.5",
    );
}

#[test]
fn loops_fill_the_return_stack() {
    let nest = |levels| {
        format!(
            "{} 7 exit {} 0",
            "1 0 do ".repeat(levels),
            "loop ".repeat(levels)
        )
    };
    gives(&format!("0 value x : f x to x {} ; f", nest(127)), "7");
    let source = format!("0 value x : f x to x {} ; f", nest(128));
    assert_eq!(
        run(&source, &Options::default()).trap,
        Some("return-overflow")
    );
}

#[test]
fn locals_within_reach() {
    let locals = |count| {
        format!(
            ": f {{: {} :}} l0 ; {} f",
            each(count, |n| format!("l{n}")),
            each(count, |n| (n + 5).to_string())
        )
    };
    gives(&locals(128), "5");
    is_refused(&locals(129), "at most 128 locals");
    let buried = |loops| {
        format!(
            "0 value x : f {{: a :}} {} a to x {} ; 9 f x",
            "1 0 do ".repeat(loops),
            "loop ".repeat(loops)
        )
    };
    gives(&buried(63), "9");
    let error = compile(&buried(64), &Options::default()).unwrap_err();
    assert!(error.message.contains("128 cells down"), "{error}");
}

#[test]
fn sixty_four_copies_of_a_definition() {
    let call = |n: usize| each(7, |bit| ["1", "1.0"][n >> bit & 1].to_owned()) + " f drop";
    let calls = |count| format!(": f + + + + + + ; {} 5", each(count, call));
    gives(&calls(64), "5");
    is_refused(&calls(65), "more than 64 lists");
}

#[test]
fn copies_that_double_at_each_level_are_refused_quickly() {
    let level = |n: usize| format!(": f{} key if 1 f{n} else 1.0 f{n} then ;", n + 1);
    is_refused(
        &format!(": f0 {} ; {} f40", "drop ".repeat(40), each(40, level)),
        "more than 64 lists",
    );
}

#[test]
fn effects_that_double_at_each_level_are_refused() {
    let chain = |levels| {
        format!(
            ": f0 1 ; {}",
            each(levels, |n| format!(": f{} f{n} f{n} ;", n + 1))
        )
    };
    gives(&(chain(10) + " f10"), "stack-overflow");
    is_refused(&chain(11), "2048 cells");
}

#[test]
fn a_definition_takes_and_leaves_up_to_1024_cells() {
    for word in ["1 ", "drop "] {
        compiles(&format!(": f {} ;", word.repeat(1024)));
        is_refused(&format!(": f {} ;", word.repeat(1025)), "1025 cells");
    }
}

#[test]
fn data_leaves_room_for_code() {
    compiles("65535 bytes a");
    is_refused("65536 bytes a", "65536 bytes for its data");
}

#[test]
fn a_formula_has_bounds_on_its_steps_and_its_copies() {
    let steps = |tokens: usize| shunting_yard(&("+".repeat(tokens - 1) + "1"), &|_| false);
    assert!(steps(1000).is_ok() && steps(1001).is_err());
    // Each swap moves 1024 terms, and the limit is 1 << 20.
    let swapped = |more: &str| {
        let text = format!(
            "y x {} {} {more} -",
            "abs ".repeat(1022),
            "swap ".repeat(1024)
        );
        Formula::read(&text, Notation::Rpn, &|_| false)
    };
    assert!(swapped("").is_ok() && swapped("1 dup + +").is_err());
}

#[test]
fn a_long_chain_of_calls_needs_no_deep_recursion() {
    compiles(&format!(
        ": f0 key ; {} f20000",
        each(20_000, |n| format!(": f{} f{n} ;", n + 1))
    ));
}

#[test]
fn branches_over_a_deep_stack_take_linear_time() {
    compiles(&("key ".repeat(30_000) + &"key if 1+ then ".repeat(10_000)));
}

#[test]
fn conversion_reaches_the_bottom_of_a_full_stack() {
    let ints = each(120, |n| n.to_string());
    gives(
        &format!(
            "0 value x 7 {ints} x if {} 0.5 {ints} then",
            "drop ".repeat(121)
        ),
        &format!("7.0 {ints}"),
    );
}

#[test]
fn more_values_than_globals_and_more_arrays_than_descriptors() {
    let values = each(300, |n| format!("{n} value v{n} v{n} 2 + to v{n}"));
    let arrays = each(300, |n| format!("2 ints a{n} v{n} 1 a{n} !"));
    let sum = each(300, |n| format!("1 a{n} @ +"));
    gives(&format!("{values} {arrays} 0 {sum}"), "45450");
    gives(&format!("{values} {arrays} 2 a299 @"), "bounds");
    let options = options_with(|it| it.set.push(("v299".to_owned(), Value::Int(1000))));
    let end = run(&format!("{values} v299"), &options);
    assert_eq!(spelled(&end.stack), "1002");
}

#[test]
fn nothing_lies_beyond_an_array_that_ends_with_memory() {
    let shapes = [
        "SIZE bytes a 0 bytes empty 0 empty @",
        "SIZE bytes a 0 1 0 do i SIZE + a @ + loop",
    ];
    for options in both(&Options::default()) {
        for shape in shapes {
            let source = |size: u64| shape.replace("SIZE", &size.to_string());
            let spare = (64 << 10) - image(&source(60_000), &options).memory_bytes();
            let end = run(&source(60_000 + spare), &options);
            assert_eq!(end.trap, Some("bounds"), "{shape}");
        }
    }
}

#[test]
fn far_branches() {
    gives(
        &format!("0 5 0 do i 1 and if {} then loop", "1000 + ".repeat(200)),
        "400000",
    );
}

#[test]
fn a_board_prints_a_full_stack() {
    let options = options_with(|it| it.print_stack = true);
    let numbers = each(256, |n| n.to_string());
    assert_eq!(
        run(&numbers, &options).output,
        format!("{numbers} ").as_bytes()
    );
}

#[test]
fn checking_has_a_bound() {
    let cells = "x ".repeat(1000);
    let source = format!(
        ": f ( {cells} -- {cells} ) ; {} {}",
        "1 ".repeat(1000),
        "f ".repeat(21_000)
    );
    let error = compile(&source, &Options::default()).unwrap_err();
    assert!(error.message.contains("steps to check"), "{error}");
}

#[test]
fn too_many_operations_for_any_memory() {
    let infix = options_with(|it| it.infix = true);
    for (source, options) in [
        ("1 1 rol drop ".repeat(90_000), Options::default()),
        ("1+".repeat(1_048_577) + "1", infix),
    ] {
        let error = compile(&source, &options).unwrap_err();
        assert!(
            error.message.contains("more than 1048576 operations"),
            "{error}"
        );
    }
}
