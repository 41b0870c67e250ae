//! Programs a board through openFPGALoader.

use std::ffi::OsString;
use std::fs::File;
use std::io::Read;
use std::path::Path;
use std::process::Command;

use crate::board::{Board, Family};
use crate::error::{Error, Result};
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
    let mut command = Command::new(programmer);
    command.args(arguments);
    let status = Job::start(command)?.wait(progress, || ())?;
    if status.success() {
        return Ok(());
    }
    Err(Error::new(format!("{PROGRAMMER} failed ({status})"))
        .hint("is the board plugged in, and may you use its USB device?"))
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
