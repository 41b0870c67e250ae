//! What a VCD and an FST hold.

use std::collections::HashMap;
use std::fs;

use super::dump::{Dump, time_of};
use super::{EVERYTHING, EXPRESSION};
use crate::common::{Folder, Run, hamblin, hamblin_with};

/// Runs `eval` with `args` and both kinds of file, which must agree.
pub fn record(args: &[&str]) -> (Run, Dump) {
    let folder = Folder::new();
    let (vcd, fst) = (folder.path("a.vcd"), folder.path("a.fst"));
    let run = hamblin(&[&["eval", "--vcd", &vcd, "--fst", &fst], args].concat());
    let dump = Dump::read(&vcd);
    dump.assert_same(&Dump::read(&fst));
    (run, dump)
}

#[test]
fn the_expression_is_there_to_read() {
    let (run, dump) = record(&[EXPRESSION]);
    assert_eq!(run.ok(), "15\n");
    assert_eq!(dump.numbers("n1"), [0, 1, 2, 3, 4, 12, 3, 15]);
    assert_eq!(dump.numbers("depth"), [0, 1, 2, 1, 2, 1, 2, 1]);
    assert_eq!(
        dump.texts("mnemonic"),
        ["lit", "add", "lit", "mul", "lit", "add", "halt"]
    );
    assert_eq!(dump.texts("word"), ["1", "2", "+", "4", "*", "3", "+", "-"]);
    assert_eq!(dump.texts("source"), ["1_2_+_4_*_3_+"]);
    assert_eq!(dump.texts("trap"), ["none"]);
    assert_eq!(dump.texts("clk").concat(), "10".repeat(10));
    assert_eq!((dump.start, dump.end), (0, 416_667));
}

#[test]
fn a_trap_is_in_the_last_cycle_with_its_line() {
    let (run, dump) = record(&[EVERYTHING]);
    run.fails(3, &["divide-by-zero"]);
    assert_eq!(dump.texts("trap"), ["none", "divide-by-zero"]);
    let last =
        ["mnemonic", "source", "trap"].map(|name| dump.at(&format!("hamblin.{name}"), dump.end));
    assert_eq!(last, ["div", "0_div", "divide-by-zero"]);
    assert_eq!(dump.numbers("line").last(), Some(&5));
    assert!(dump.texts("definition").contains(&"square"));
}

#[test]
fn a_vcd_has_scalars_plain_names_and_only_changes() {
    let folder = Folder::new();
    let path = folder.path("a.vcd");
    hamblin(&["eval", EVERYTHING, "--vcd", &path]);
    let text = fs::read_to_string(path).unwrap();
    let (header, body) = text.split_once("$enddefinitions $end\n").unwrap();
    assert!(header.contains("$timescale 1 ps $end\n$scope module hamblin $end"));
    let variables = header.lines().filter_map(|line| line.strip_prefix("$var "));
    let variables: Vec<Vec<_>> = variables.map(|line| line.split(' ').collect()).collect();
    assert!(
        variables
            .iter()
            .all(|words| words.len() == 5 && !words[3].contains('['))
    );
    let widths: HashMap<_, _> = variables.iter().map(|words| (words[2], words[1])).collect();
    let mut values = HashMap::new();
    for line in body.lines().filter(|line| !line.starts_with(['#', '$'])) {
        let (value, id) = line.split_once(' ').unwrap_or(line.split_at(1));
        assert_eq!(value.starts_with('b'), widths[id] != "1", "{line}");
        assert_ne!(values.insert(id, value), Some(value), "{line}");
    }
    assert_eq!(values.len(), widths.len());
}

#[test]
fn a_window_is_a_part_of_the_whole() {
    let ((_, whole), (run, part)) = (
        record(&[EVERYTHING]),
        record(&[EVERYTHING, "--cycles", "101..140"]),
    );
    run.fails(3, &["divide-by-zero"]);
    assert_eq!((part.start, part.end), (time_of(101), time_of(140)));
    for name in whole.changes.keys() {
        for time in (101..140).map(time_of) {
            assert_eq!(
                part.at(name, time),
                whole.at(name, time),
                "{name} at {time}"
            );
        }
    }
}

#[test]
fn a_late_window_lifts_the_limit_and_the_run_goes_on_with_its_input() {
    let text = "key 600000 0 do loop key 600000 0 do loop key cycles";
    let folder = Folder::new();
    let path = folder.path("a.fst");
    let watched = hamblin_with(
        &[
            "eval",
            text,
            "--json",
            "--fst",
            &path,
            "--cycles",
            "1,100,000..=1,100,009",
        ],
        b"abc",
    );
    assert_eq!(
        watched.ok(),
        hamblin_with(&["eval", text, "--json"], b"abc").ok()
    );
    assert_eq!(
        Dump::read(&path).numbers("cycle"),
        Vec::from_iter(1_100_000..1_100_010)
    );
}

#[test]
fn a_window_after_the_end_has_the_last_state() {
    let (run, dump) = record(&[EXPRESSION, "--cycles", "500.."]);
    run.fails(0, &["ended after 10 cycles"]);
    assert_eq!(dump.numbers("n1"), [15]);
}

#[test]
fn signals_are_chosen_by_glob_or_by_scope() {
    let (_, dump) = record(&[
        EXPRESSION,
        "--signals",
        "n?,hamblin.pc",
        "--signals",
        "core.nest.first",
    ]);
    let names: Vec<_> = dump
        .changes
        .keys()
        .map(|name| &name["hamblin.".len()..])
        .collect();
    let register = [
        "core.nest.first.clock",
        "core.nest.first.d",
        "core.nest.first.q",
    ];
    assert_eq!(names, [&register[..], &["n1", "n2", "n3", "pc"]].concat());
    // The end is marked although nothing changes there.
    assert_eq!(
        record(&[EXPRESSION, "--signals", "trap"]).1.end,
        time_of(10)
    );
}

#[test]
fn an_fst_of_several_blocks_equals_the_vcd() {
    let (_, dump) = record(&[
        "0 begin 1+ again",
        "--signals",
        "clk,cycle,pc,n1,depth,mnemonic",
        "--max-cycles",
        "470000",
    ]);
    assert!(dump.changes.values().map(Vec::len).sum::<usize>() > 1 << 21);
}

#[test]
fn a_board_gives_the_clock() {
    let (run, dump) = record(&[EXPRESSION, "--board", "arty-a7", "--signals", "clk"]);
    run.ok();
    let board = include_str!("../../../constraints/arty-a7/board.toml");
    let hz = board.parse::<toml::Table>().unwrap()["clock_hz"]
        .as_integer()
        .unwrap();
    assert_eq!(dump.end, (10.0 * 1e12 / hz as f64).round() as u64);
}

#[test]
fn the_save_file_names_signals_that_exist_and_spares_the_users_own() {
    let folder = Folder::new();
    let (vcd, save) = (folder.path("a.vcd"), folder.path("a.gtkw"));
    let run = |text| {
        hamblin(&["eval", text, "--vcd", &vcd]).ok();
        fs::read_to_string(&save).unwrap()
    };
    assert!(!run("1").contains("as reals"));
    let text = run("1.5 2 *");
    assert!(
        text.contains(&format!("[dumpfile] \"{vcd}\""))
            && text.contains("@420\nhamblin.n1[31:0]\n")
    );
    let dump = Dump::read(&vcd);
    let names: Vec<_> = text
        .lines()
        .filter(|line| line.starts_with("hamblin."))
        .collect();
    assert!(
        names
            .iter()
            .all(|name| dump.changes.contains_key(name.split('[').next().unwrap()))
    );
    // A signal that the hardware has renamed would be left out without a word.
    assert_eq!(names.len(), 35);
    folder.file("a.gtkw", "[*] GTKWave");
    assert_eq!(run("1"), "[*] GTKWave");
}
