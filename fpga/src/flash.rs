//! Programs a board through openFPGALoader.

use std::ffi::OsString;
use std::fs::File;
use std::io::{self, Read};
use std::path::Path;
use std::process::Command;
use std::time::Duration;

use crate::board::{Board, Family};
use crate::error::{Error, Result};
use crate::loader::read_in_background;
use crate::progress::Progress;
use crate::tools::{self, Job};

/// The program that talks to the boards.
pub const PROGRAMMER: &str = "openFPGALoader";

/// Runs the programmer with these [`arguments`].
pub fn run(arguments: &[OsString], progress: &dyn Progress) -> Result {
    let programmer = tools::locate(PROGRAMMER).ok_or_else(|| {
        Error::new(format!("cannot find {PROGRAMMER}"))
            .hint("install the package openfpgaloader, with apt or brew for example")
    })?;
    let failed = |cause| Error::file("run", &programmer, &cause);
    let (said, writer) = io::pipe().map_err(failed)?;
    let mut command = Command::new(&programmer);
    command
        .args(arguments)
        .stdout(writer.try_clone().map_err(failed)?)
        .stderr(writer);
    let (arrivals, mut text) = (read_in_background(said), String::new());
    let mut hear = |bytes: Vec<u8>| {
        progress.relay(&bytes);
        text += &String::from_utf8_lossy(&bytes).to_lowercase();
    };
    let status = Job::start(command)?.wait(progress, || {
        arrivals.try_iter().flatten().for_each(&mut hear)
    })?;
    std::iter::from_fn(|| arrivals.recv_timeout(Duration::from_secs(1)).ok()?.ok()).for_each(hear);
    let (message, hint) = match complaint(&text) {
        Some(known) => known,
        None if status.success() => return Ok(()),
        None => (
            "",
            "is the board plugged in, and may you use its USB device?",
        ),
    };
    let why = if message.is_empty() {
        format!("({status})")
    } else {
        format!("since {message}")
    };
    Err(Error::new(format!("{PROGRAMMER} failed {why}")).hint(hint))
}

/// The failure that the programmer's words tell of, with its hint. After most it still exits with 0.
fn complaint(text: &str) -> Option<(&'static str, &'static str)> {
    let follows = |check: &str| {
        text.split(check).skip(1).any(|after| {
            // The verdict may be in colour, or on the next line.
            let mut words = after
                .split(|it: char| !it.is_alphanumeric())
                .filter(|it| it.len() > 3);
            words.next().is_some_and(|it| it.ends_with("fail"))
        })
    };
    if text.contains("unable to claim")
        || text.contains("resource busy")
        || text.contains("error_busy")
    {
        Some((
            "the board's USB device is busy",
            "close the terminal or the other program that has it open",
        ))
    } else if follows("cdone") {
        Some((
            "the FPGA did not start from the bitstream: CDONE stayed low",
            "is the bitstream whole and for this FPGA, and are the board's jumpers set for its flash memory?",
        ))
    } else if follows("crc check") || text.contains("crc error") {
        Some((
            "the FPGA's check of the bitstream's CRC failed",
            "try again; before 0.12, openFPGALoader may say this wrongly after --persist, so see if the board starts",
        ))
    } else if text.contains("verification failed")
        || text.lines().any(|line| {
            line.trim_end()
                .trim_end_matches("\x1b[0m")
                .ends_with("fail")
        })
    {
        Some(("one of its steps did", "its own words are above"))
    } else {
        None
    }
}

/// What the programmer is told. With `persist` it writes the flash memory, and not just the FPGA.
pub fn arguments(board: &Board, bitstream: &Path, persist: bool) -> Result<Vec<OsString>> {
    let family = board.description.family;
    let name = board.description.programmer.as_ref().ok_or_else(|| {
        Error::new(format!(
            "the board.toml of {} has no `programmer`",
            board.name
        ))
        .hint(format!("give it a name from `{PROGRAMMER} --list-boards`"))
    })?;
    check_bitstream(bitstream, board)?;
    let mut arguments = vec!["--board", name];
    if persist {
        arguments.push("--write-flash");
    }
    let kind = family.bitstream_extension();
    if bitstream
        .extension()
        .is_none_or(|extension| extension != kind)
    {
        arguments.extend(["--file-type", kind]);
    }
    let mut arguments: Vec<_> = arguments.into_iter().map(OsString::from).collect();
    let looks_like_a_flag = bitstream.to_string_lossy().starts_with('-');
    arguments.push(
        Path::new(if looks_like_a_flag { "." } else { "" })
            .join(bitstream)
            .into(),
    );
    Ok(arguments)
}

/// Refuses a file without the family's synchronisation word, such as another board's bitstream.
fn check_bitstream(path: &Path, board: &Board) -> Result {
    const HEADER_BYTES: u64 = 4096;
    let word: &[u8] = match board.description.family {
        Family::Ice40 => &[0x7E, 0xAA, 0x99, 0x7E],
        Family::Ecp5 => &[0xFF, 0xFF, 0xBD, 0xB3],
        Family::Gowin => b"1010010111000011",
        Family::Xilinx7 => &[0xAA, 0x99, 0x55, 0x66],
    };
    let mut header = Vec::new();
    File::open(path)
        .and_then(|file| file.take(HEADER_BYTES).read_to_end(&mut header))
        .map_err(|cause| Error::file("read", path, &cause))?;
    if header.windows(word.len()).any(|bytes| bytes == word) {
        return Ok(());
    }
    Err(Error::new(format!(
        "{} is not a bitstream for {}",
        path.display(),
        board.name
    ))
    .hint("`hamblin synth` builds one; a program goes to a running board with `hamblin load`"))
}
