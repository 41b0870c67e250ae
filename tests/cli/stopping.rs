//! Runs that do not end by themselves.

use std::io::Read;
use std::process::Child;

use crate::common::{Folder, command, finish, hamblin};

/// Starts an endless program, and waits for its first byte of output.
fn start(text: &str) -> Child {
    let mut child = command(&["eval", text, "--max-cycles", "0"])
        .spawn()
        .unwrap();
    child.stdout.as_mut().unwrap().read_exact(&mut [0]).unwrap();
    child
}

#[test]
fn the_cycle_limit_is_exact() {
    for engine in ["model", "rtl"] {
        let run = |text, limit: u64| {
            hamblin(&[
                "eval",
                text,
                "--json",
                "--engine",
                engine,
                "--max-cycles",
                &limit.to_string(),
            ])
        };
        let stopped = run("1 begin 3 mod again", 200_003);
        stopped.fails(3, &[]);
        assert_eq!(stopped.json()["trap"]["kind"], "cycle-limit");
        assert_eq!(stopped.json()["cycles"], 200_003);
        let needed = run("100 7 div", 0).json()["cycles"].as_u64().unwrap();
        assert_eq!(
            [needed, needed - 1].map(|limit| run("100 7 div", limit).code),
            [Some(0), Some(3)]
        );
    }
    hamblin(&["eval", "begin again", "--max-cycles", "1_000"])
        .fails(3, &["1,000 cycles", "--max-cycles"]);
}

#[test]
fn assembly_with_no_halt_traps_with_a_hint() {
    hamblin(&["run", &Folder::new().file("a.s", "lit 1")])
        .fails(3, &["illegal-instruction", "`halt`"]);
}

#[test]
fn a_closed_pipe_ends_a_run_quietly() {
    let mut child = start("begin 42 emit again");
    drop(child.stdout.take());
    finish(child).ok();
}

#[cfg(unix)]
#[test]
fn ctrl_c_ends_a_run_quietly_even_while_it_waits_for_input() {
    for text in ["cr begin again", "cr key"] {
        let mut child = start(text);
        let _open_input = child.stdin.take();
        crate::common::interrupt(&child);
        let run = finish(child);
        assert_eq!(
            (run.code, run.stdout.as_str(), run.stderr.as_str()),
            (Some(130), "", "")
        );
    }
}

#[cfg(target_os = "linux")]
mod signals {
    use std::os::unix::process::ExitStatusExt;
    use std::time::Duration;

    use nix::sys::signal::{SIGHUP, SIGTERM, Signal};

    use super::*;
    use crate::common::{HAMBLIN, piped, send};

    /// Sends `signal` to a command once it has made a file whose name starts with `draft`, and
    /// gives the names that are left when it has died of the signal.
    fn left_after(folder: &Folder, args: &[&str], draft: &str, signal: Signal) -> Vec<String> {
        // The tests may themselves run under `nohup`.
        let args = [&["--default-signal=HUP", HAMBLIN], args].concat();
        let env = which::which("env").unwrap();
        let mut child = folder.confine(piped(env, &args)).spawn().unwrap();
        while !folder.names().iter().any(|name| name.starts_with(draft)) {
            assert_eq!(child.try_wait().unwrap(), None, "{:?}", finish(child));
            std::thread::sleep(Duration::from_millis(5));
        }
        send(&child, signal);
        assert_eq!(child.wait().unwrap().signal(), Some(signal as i32));
        folder.names()
    }

    #[test]
    fn a_run_closes_its_waveform_and_then_dies_of_the_signal() {
        let args = ["eval", "begin again", "--max-cycles", "0", "--vcd", "a.vcd"];
        for signal in [SIGTERM, SIGHUP] {
            let left = left_after(&Folder::new(), &args, ".hamblin-", signal);
            assert_eq!(left, ["a.gtkw", "a.vcd"]);
        }
    }

    #[test]
    fn a_run_that_is_stuck_on_a_full_pipe_leaves_no_draft() {
        let args = ["eval", "begin again", "--trace", "--vcd", "a.vcd"];
        let left = left_after(&Folder::new(), &args, ".hamblin-", SIGTERM);
        assert!(left.iter().all(|name| name.starts_with("a.")), "{left:?}");
    }

    #[test]
    fn verify_removes_its_folder() {
        let folder = Folder::new();
        for tool in ["iverilog", "vvp"] {
            folder.script(tool, "exec /bin/sleep 600");
        }
        let args = ["verify", "--with", "icarus", "-e", "1"];
        let left = left_after(&folder, &args, "hamblin-", SIGTERM);
        assert_eq!(left, ["iverilog", "vvp"]);
    }
}
