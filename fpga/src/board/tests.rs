//! The faults that a board file can have.

use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::*;

const ICEBREAKER: &str = include_str!("../../../constraints/icebreaker/board.toml");

/// The message of the fault in the iCEBreaker's file after an edit, and the text that it points at.
fn fault_after(old: &str, new: &str) -> (String, String) {
    let text = ICEBREAKER.replace(old, new);
    let fault = Description::parse(&text).unwrap_err();
    (fault.message, text[fault.span.unwrap().range()].to_owned())
}

#[test]
fn a_fault_points_at_its_place() {
    for (old, new, message, place) in [
        (
            "up5k",
            "run=x.py",
            "`device` must be one of up5k",
            "\"run=x.py\"",
        ),
        ("sg48", "a; b", "`package` must start with", "\"a; b\""),
        (
            "\"ice40\"",
            "\"ice41\"",
            "unknown variant `ice41`",
            "\"ice41\"",
        ),
        ("memory_bytes", "memory", "unknown field `memory`", "memory"),
        ("12_000_000", "12", "`oscillator_hz` must be from", "12"),
        ("pll_pad = true", "baud = 0", "`baud` ", "0"),
        ("package = \"sg48\"", "", "`package` is needed", ""),
    ] {
        let (found, pointed_at) = fault_after(old, new);
        assert!(found.starts_with(message), "{found}");
        assert_eq!(pointed_at, place);
    }
}

#[test]
fn a_port_needs_a_pin_outside_comments() {
    let board = Board::named("icebreaker");
    let check = |text: &str| check_ports(&board.description, text, Path::new("pins.pcf"));
    assert!(check(&board.constraints.replace("set_io led1", "# set_io led1")).is_err());
    let ports = board.description.ports();
    for form in ["[get_ports @]", "{@}", "\"@\""] {
        assert!(
            check(&String::from_iter(
                ports.iter().map(|port| form.replace('@', port))
            ))
            .is_ok()
        );
    }
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 2000,
        rng_seed: RngSeed::Fixed(5),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn an_edited_file_is_refused_at_a_place_or_is_safe_to_use(
        at in 0..ICEBREAKER.len(),
        cut in 0..12usize,
        insert in "[-0-9a-z_\"'=#;$ {}\\[\\]\\\\\n\u{e9}]{0,6}",
    ) {
        let mut text = ICEBREAKER.to_owned();
        text.replace_range(at..(at + cut).min(text.len()), &insert);
        match Description::parse(&text) {
            Err(fault) => prop_assert!(text.get(fault.span.unwrap().range()).is_some()),
            Ok(board) => {
                let clock_hz = board.clock_hz();
                let names = [Some(board.device), board.package, board.series, board.programmer];
                for name in names.iter().flatten() {
                    prop_assert!(!name.starts_with('-') && !name.contains([' ', ';', '$', '"', '[', '\n']));
                }
                prop_assert!(clock_hz / board.baud >= 7);
                prop_assert!(board.leds.count <= 8 && board.buttons.count <= 8);
            }
        }
    }
}
