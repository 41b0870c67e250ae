//! `load` and `virtual-board`, through a real pseudo-terminal.

use std::io::{BufRead, Write};

use serialport::{SerialPort, TTYPort};

use crate::common::virtual_board::VirtualBoard;
use crate::common::{hamblin, hamblin_with};

fn next_line(terminal: &mut impl BufRead) -> String {
    let mut line = String::new();
    terminal.read_line(&mut line).unwrap();
    line
}

#[test]
fn load_prints_what_run_would() {
    let board = VirtualBoard::start(&["-e", "begin 254 emit again"]);
    for (program, input) in [
        ("1 2 + 4 * 3 +", ""),
        (".\" open line\" 2 sqrt 7", ""),
        (": f ( x -- x ) 1 0 div + ;\n.\" before\" cr 2.5 f", ""),
        (": down ( n -- n ) 1+ down 1+ ; 0 down", ""),
        (
            "0 begin key dup 0< 0= while emit 1+ repeat drop",
            "caf\u{e9}\n",
        ),
    ] {
        let ran = hamblin_with(&["run", "--board", "icebreaker", "-e", program], input);
        assert_eq!(board.load(input, &["-e", program]), ran);
    }
}

#[test]
fn the_board_counts_the_cycles_that_run_does() {
    let program = ["--json", "-e", "0 20 0 do i dup . + loop 3 div cycles"];
    let loaded = VirtualBoard::start(&["--board", "hx8k"])
        .load("", &program)
        .succeeds()
        .json();
    let ran = hamblin(&[&["run", "--board", "hx8k"], &program[..]].concat())
        .succeeds()
        .json();
    for key in ["cycles", "cells", "output"] {
        assert_eq!(loaded[key], ran[key], "{key}");
    }
}

#[test]
fn a_terminal_finds_the_calculator() {
    let board = VirtualBoard::start(&[]);
    let mut terminal = board.terminal();
    assert!(next_line(&mut terminal).contains("calculator"));
    terminal
        .get_mut()
        .write_all(b"4 classic\n2 enter enter enter * * *\n")
        .unwrap();
    assert_eq!(next_line(&mut terminal), "0.0 0.0 0.0 0.0 \n");
    assert_eq!(next_line(&mut terminal), "2.0 2.0 2.0 16.0 \n");
}

#[test]
fn a_detached_program_talks_to_a_terminal() {
    let board = VirtualBoard::start(&["--no-fpu"]);
    assert!(next_line(&mut board.terminal()).contains("hamblin load"));
    board
        .load("", &["--detach", "-e", "begin key 1+ . cr again"])
        .ok();
    let mut terminal = board.terminal();
    terminal.get_mut().write_all(b"A").unwrap();
    assert_eq!(next_line(&mut terminal), "66 \n");
}

#[test]
fn a_program_that_the_board_cannot_run_is_refused() {
    let board = VirtualBoard::start(&["--board", "hx8k"]);
    board
        .load("", &["-e", "1 2 /"])
        .fails(1, &["floating-point unit"]);
    board
        .load("", &["-e", "2000 ints a 0 a @"])
        .fails(1, &["the machine has 7168"]);
    board
        .load("", &["-e", "16 pin@"])
        .fails(1, &["no pin 16", "0 to 15"]);
    assert_eq!(
        board.load("", &["-e", "6 7 * clock-hz"]).ok(),
        "42 12000000\n"
    );
}

#[test]
fn the_icebreaker_takes_63_kib_and_a_new_program_stops_the_old_ones_handlers() {
    let board = VirtualBoard::start(&[]);
    board
        .load(
            "",
            &[
                "--detach",
                "-e",
                ": tick 46 emit ; 3 output 0 3 pin! 5000 every tick begin again",
            ],
        )
        .ok();
    assert_eq!(
        board
            .load(
                "",
                &["-e", "16000 ints a  7 15999 a !  1 ms 15999 a @  3 pin@"]
            )
            .ok(),
        "7 1\n"
    );
}

#[test]
fn a_port_that_another_program_holds_is_said_to_be_busy() {
    let (_near, far) = TTYPort::pair().unwrap();
    let port = far.name().unwrap();
    let _holder = serialport::new(&port, 115_200).open().unwrap();
    hamblin(&["load", "--port", &port, "-e", "1"]).fails(1, &["another program has it open"]);
}

#[test]
fn a_port_with_no_board_is_an_error() {
    let (_near, far) = TTYPort::pair().unwrap();
    let load = |port: &str| hamblin(&["load", "--port", port, "-e", "1"]);
    load(&far.name().unwrap()).fails(1, &["no answer from the board"]);
    load("no-such-port").fails(1, &["cannot open the serial port no-such-port"]);
}
