//! Tries the command lines that the help and the manual show without their output.

use std::process::Command;

use crate::common::terminal::Terminal;
use crate::common::virtual_board::VirtualBoard;
use crate::common::{Folder, HAMBLIN, piped, run};

/// A folder with nothing but `hamblin` in it.
pub fn installation() -> Folder {
    let folder = Folder::new();
    std::os::unix::fs::symlink(HAMBLIN, folder.path("hamblin")).unwrap();
    folder
}

/// The shell, about to run `line` in an [`installation`].
pub fn bash(folder: &Folder, line: &str) -> Command {
    folder.confine(piped(which::which("bash").unwrap(), &["-c", line]))
}

/// Tries one line of an example. One that needs other tools must get as far as looking for them,
/// and `load` is given a virtual board in place of its port.
pub fn try_out(line: &str, folder: &Folder) {
    let shell = |line: &str| run(&mut bash(folder, line), b"");
    let lasting = || bash(folder, &format!("exec {line}"));
    match line.split(' ').nth(1) {
        _ if line.split(' ').any(|word| word.ends_with(".c")) => {
            shell(line).fails(1, &["C needs clang"]);
        }
        Some("verify" | "simulate") => shell(line).fails(1, &["cannot find iverilog"]),
        Some("synth") if line.contains("--install-tools") => shell(line).fails(1, &["Python"]),
        Some("synth") => shell(line).fails(1, &["cannot find yosys"]),
        Some("flash") => {
            let bitstream = line.split(' ').find(|word| word.ends_with(".bin"));
            folder.file(bitstream.unwrap(), b"\x7E\xAA\x99\x7E");
            shell(line).fails(1, &["cannot find openFPGALoader"]);
        }
        Some("load") => {
            let (board, mut words) = (VirtualBoard::start(&[]), Vec::from_iter(line.split(' ')));
            let flag = words.iter().position(|word| *word == "--port").unwrap();
            words[flag + 1] = &board.port;
            shell(&words.join(" ")).ok();
        }
        Some("virtual-board") => {
            assert!(VirtualBoard::start_as(lasting()).port.starts_with("/dev/"));
        }
        Some("debug") => drop(Terminal::start(lasting(), "").wait_for("paused")),
        _ => drop(shell(line).succeeds()),
    }
}
