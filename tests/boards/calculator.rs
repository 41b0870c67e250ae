//! `programs/calculator.rpn`, as the iCEBreaker runs it.

use hamblin_fpga::{SimulatedBoard, System};

use crate::common::{hamblin, hamblin_with};

/// The lines that it prints after its greeting.
fn answers(input: &str) -> Vec<String> {
    let run = [
        "run",
        "-O",
        "--board",
        "icebreaker",
        "programs/calculator.rpn",
    ];
    hamblin_with(&run, input)
        .ok()
        .split_terminator('\n')
        .skip(1)
        .map(|line| line.trim_end_matches(' ').to_owned())
        .collect()
}

/// Checks a session, which is each line that is typed and what it shows.
#[track_caller]
fn session(steps: &[(&str, &str)]) {
    let typed: String = steps.iter().map(|(line, _)| format!("{line}\n")).collect();
    let shown: Vec<_> = steps.iter().flat_map(|(_, shown)| shown.lines()).collect();
    assert_eq!(answers(&typed), shown);
}

#[test]
fn entry_mode_follows_rpl() {
    session(&[
        ("", "(empty)"),
        ("2 enter 3 +", "5.0"),
        ("enter *", "25.0"),
        ("sqrt lastx", "5.0 25.0"),
        ("swap 7 roll", "7.0 25.0 5.0"),
        ("/ - chs", "-2.0"),
        ("4 enter enter DROP", "-2.0 4.0"),
        ("+ + 9", "error: +: too few operands\n2.0"),
        ("drop drop", "error: drop: too few operands\n(empty)"),
    ]);
}

#[test]
fn entry_mode_has_128_levels() {
    let shown = answers(&"1\n".repeat(129));
    assert_eq!(shown[127].split(' ').count(), 128);
    assert_eq!(shown[128..], ["error: 1: the stack is full", &shown[127]]);
}

#[test]
fn classic_mode_follows_the_hp_35() {
    session(&[
        ("4 classic", "0.0 0.0 0.0 0.0"),
        ("2 enter enter enter * * *", "2.0 2.0 2.0 16.0"),
        ("enter", "2.0 2.0 16.0 16.0"),
        ("3", "2.0 2.0 16.0 3.0"),
        ("4 5", "16.0 3.0 4.0 5.0"),
        ("roll", "5.0 16.0 3.0 4.0"),
        ("drop", "5.0 5.0 16.0 3.0"),
        ("- lastx", "5.0 5.0 13.0 3.0"),
        ("2 classic 1 2 3 +", "2.0 5.0"),
        ("chs lastx", "-5.0 3.0"),
        ("entry", "(empty)"),
    ]);
}

#[test]
fn zerofill_mode_brings_zeros_in() {
    session(&[
        ("4 zerofill 2 enter enter enter * * *", "0.0 0.0 0.0 16.0"),
        ("*", "0.0 0.0 0.0 0.0"),
    ]);
}

#[test]
fn it_has_the_scientific_functions() {
    session(&[
        ("pi 6 / sin 1 cos 1 tan", "0.5 0.5403023 1.557408"),
        ("clear 1 asin -1 acos 1 atan", "1.570796 3.141593 0.7853982"),
        (
            "clear 1 exp e ln 1000 log 2 10 ^ -3 abs",
            "2.718282 0.9999999 3.0 1024.0 3.0",
        ),
    ]);
}

#[test]
fn numbers_are_rounded_as_the_compiler_rounds_them() {
    let numbers = "0.1 -.5 5. +7 16777217 1e20 3.4028235e38 1.17549435e-38 1E-45 1e-99 000.000123 123456789012.5 6.02214076e23";
    // The difference from a neighbour shows the last bit, which seven digits do not.
    let sums =
        "0.1 0.10000001 - 16777217 16777216 - 16777219 16777216 - 1.00000001e30 1.0000001e30 -";
    for text in [numbers, sums] {
        let words: Vec<_> = text
            .split(' ')
            .map(|word| {
                word.parse::<f32>()
                    .map_or(word.into(), |x| format!("{x:e}"))
            })
            .collect();
        let count = words.len() - 2 * words.iter().filter(|word| *word == "-").count();
        let compiled = hamblin(&[
            "eval",
            &format!("{} {}", words.join(" "), ". ".repeat(count)),
        ])
        .ok();
        let expected: Vec<_> = compiled.split_whitespace().rev().collect();
        assert_eq!(answers(text), [expected.join(" ")]);
    }
}

#[test]
fn it_survives_bad_input() {
    let unknown = |word: &str| format!("error: {word}: unknown word; try help\n1.0");
    session(&[
        ("1 plus 2", &unknown("plus")),
        ("1.2.3", &unknown("1.2.3")),
        ("1e", &unknown("1e")),
        (".", &unknown(".")),
        ("zerofills", &unknown("zerofills")),
        ("\u{221a}", &unknown("\u{221a}")),
        ("1e99999999999", "error: 1e99999999999: too large\n1.0"),
        (&"2 ".repeat(400), "error: the line is too long\n1.0"),
        ("classic", "error: classic: the levels are from 2 to 8\n1.0"),
        (
            "2.5 * classic",
            "error: classic: the levels are from 2 to 8\n2.5",
        ),
        (
            "0 / -1 sqrt zerofill",
            "error: zerofill: the levels are from 2 to 8\ninf nan",
        ),
    ]);
}

#[test]
fn a_serial_terminal_gets_an_echo_and_can_erase() {
    assert_eq!(
        answers("1\r23\x7f\r"),
        ["1\r", "1.0 \r", "23\x08 \x08\r", "1.0 2.0 \r"]
    );
}

#[test]
fn keys_that_are_no_characters_do_not_split_a_number() {
    session(&[
        ("12\x1b[D\x1b[1;5C\x1bOA\x1b[3~3\x014", "1234.0"),
        ("99 9\x155", "1234.0 5.0"),
        ("drop drop \u{221a}\x7f", "(empty)"),
        ("7\x038", "8.0"),
        ("\u{2212}3 \u{2013} 1e\u{2212}1", "11.0 0.1"),
    ]);
}

/// What a board shows for `text` at the line's full rate, and then for an empty line.
fn after_paste(queue_bytes: u32, text: &str) -> String {
    let system = System {
        clock_hz: 24_000_000,
        baud: 1_000_000,
        queue_bytes,
        ..System::default()
    };
    let mut options = hamblin_rpn::Options::default();
    options.optimise = true;
    let compiled =
        hamblin_rpn::compile(include_str!("../../programs/calculator.rpn"), &options).unwrap();
    let (mut board, mut shown) = (
        SimulatedBoard::new(&system, &compiled.assembly.assemble().unwrap().into()).unwrap(),
        Vec::new(),
    );
    for text in ["", text, "\r"] {
        board.send(text.as_bytes());
        board.run(1000, &mut shown);
        while !board.is_resting() {
            board.run(1000, &mut shown);
        }
    }
    String::from_utf8(shown).unwrap()
}

#[test]
fn a_paste_of_4_kib_comes_out_right() {
    let text = format!("0      \r{}", "12.5 +\r".repeat(584));
    assert_eq!(text.len(), 4096);
    let shown = after_paste(4096, &text);
    assert!(
        shown.ends_with("\n7300.0 \r\n") && !shown.contains("error"),
        "{shown}"
    );
}

#[test]
fn nothing_is_computed_from_a_line_that_lost_input() {
    let shown = after_paste(256, &"1234.5\r".repeat(50));
    assert!(shown.contains("error: input was lost"), "{shown}");
    let stack = shown.lines().last().unwrap();
    assert!(
        stack.split_whitespace().all(|number| number == "1234.5"),
        "{stack}"
    );
}
