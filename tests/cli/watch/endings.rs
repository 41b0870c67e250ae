//! Runs that end early, and flags that cannot be obeyed.

use std::io::Read;

use super::dump::{Dump, time_of};
use super::waveforms::record;
use super::{EVERYTHING, EXPRESSION};
use crate::common::{Folder, command, finish, hamblin};

#[test]
fn the_limit_is_a_million_cycles_while_a_waveform_is_written() {
    let (run, dump) = record(&["begin again", "--signals", "pc"]);
    run.fails(3, &["cycle-limit", "1,000,000"]);
    assert_eq!(dump.end, time_of(1_000_000));
}

#[test]
fn watching_changes_no_result_at_any_limit() {
    let folder = Folder::new();
    let path = folder.path("a.vcd");
    for limit in (1..16).map(|limit| limit.to_string()) {
        let plain = ["eval", "3 4 * 0 div", "--json", "--max-cycles", &limit];
        let mut watched =
            hamblin(&[&plain[..], &["--vcd", &path, "--trace", "--profile"]].concat()).json();
        let members = watched.as_object_mut().unwrap();
        assert_eq!(
            members.remove("profile").unwrap()["cycles"],
            members["cycles"]
        );
        members.remove("trace").unwrap();
        assert_eq!(watched, hamblin(&plain).json());
    }
}

#[cfg(unix)]
#[test]
fn ctrl_c_and_a_closed_pipe_leave_valid_files() {
    for is_interrupted in [true, false] {
        let folder = Folder::new();
        let (vcd, fst) = (folder.path("a.vcd"), folder.path("a.fst"));
        let text = "begin cr 1000 0 do loop again";
        let args = [
            "eval",
            text,
            "--vcd",
            &vcd,
            "--fst",
            &fst,
            "--signals",
            "definition,word",
            "--max-cycles",
            "0",
        ];
        let mut child = command(&args).spawn().unwrap();
        child.stdout.as_mut().unwrap().read_exact(&mut [0]).unwrap();
        if is_interrupted {
            crate::common::interrupt(&child);
        } else {
            child.stdout = None;
        }
        let run = finish(child);
        assert_eq!(
            (run.code, run.stderr.as_str()),
            (Some(if is_interrupted { 130 } else { 0 }), "")
        );
        let dump = Dump::read(&vcd);
        assert!(dump.end > time_of(8000));
        dump.assert_same(&Dump::read(&fst));
    }
}

#[test]
fn a_bad_path_fails_before_the_run_and_leaves_nothing() {
    let folder = Folder::new();
    for (flag, other) in [("--vcd", "--fst"), ("--fst", "--svg"), ("--svg", "--vcd")] {
        let run = hamblin(&[
            "eval",
            "1 .",
            flag,
            &folder.path("absent/a"),
            other,
            &folder.path("b"),
        ]);
        run.fails(1, &["cannot write", "absent"]);
        assert_eq!(run.stdout, "");
        assert_eq!(std::fs::read_dir(folder.path("")).unwrap().count(), 0);
    }
}

#[cfg(target_os = "linux")]
#[test]
fn a_full_disk_is_an_error() {
    for flag in ["--vcd", "--fst", "--svg"] {
        hamblin(&["eval", EVERYTHING, flag, "/dev/full"]).fails(1, &["no space left"]);
    }
}

#[test]
fn wrong_flags_are_explained() {
    let folder = Folder::new();
    let path = folder.path("a.vcd");
    let cases: [(&[&str], i32, &str); 7] = [
        (&["--vcd", &path, "--cycles", "9..3"], 2, "greater than A"),
        (&["--vcd", &path, "--cycles", "9"], 2, "expected A..B"),
        (&["--vcd", &path, "--signals", "["], 2, "--signals"),
        (
            &["--vcd", &path, "--signals", "mnemonik"],
            1,
            "the nearest is `mnemonic`",
        ),
        (&["--vcd", &path, "--fst", &path], 2, "two waveforms"),
        (&["--cycles", "..5"], 2, "--max-cycles"),
        (&["--signals", "pc"], 2, "add --vcd"),
    ];
    for (flags, code, words) in cases {
        hamblin(&[&["eval", EXPRESSION], flags].concat()).fails(code, &[words]);
    }
}

#[test]
fn the_debugger_says_that_it_needs_a_terminal() {
    hamblin(&["debug", "-e", EXPRESSION]).fails(1, &["needs a terminal"]);
}
