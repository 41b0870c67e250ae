//! `hamblin flash`: programs a board through openFPGALoader.

use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::process::Command;

use super::board::{Board, Family};
use super::flow::tools;
use crate::error::{Error, Result};
use crate::{files, output};

/// The program that talks to the boards.
pub const PROGRAMMER: &str = "openFPGALoader";

/// Program a board with a bitstream, through openFPGALoader
#[derive(clap::Args)]
#[command(after_help = "Example:
  hamblin synth --board icebreaker -o icebreaker.bin
  hamblin flash --board icebreaker icebreaker.bin")]
pub struct Flash {
    /// A built-in board, or the folder of your own
    #[arg(long)]
    board: String,
    /// What `hamblin synth` wrote
    bitstream: PathBuf,
    /// Write the board's flash memory, which outlasts a power cut (an iCE40's always is)
    #[arg(long)]
    persist: bool,
    /// Print the command instead of running it
    #[arg(long)]
    dry_run: bool,
}

impl Flash {
    /// Carries the command out.
    pub fn run(self) -> Result {
        let arguments = self.arguments(&Board::find(&self.board)?)?;
        if self.dry_run {
            let words: Vec<_> = arguments
                .iter()
                .map(|word| output::shell_word(&word.to_string_lossy()))
                .collect();
            return output::line(format!("{PROGRAMMER} {}", words.join(" ")));
        }
        let programmer = tools::locate(PROGRAMMER).ok_or_else(|| {
            Error::new(format!("cannot find {PROGRAMMER}"))
                .hint("install the package openfpgaloader, with apt or brew for example")
        })?;
        let status = Command::new(&programmer)
            .args(arguments)
            .status()
            .map_err(|cause| Error::file("run", &programmer, &cause))?;
        if status.success() {
            return Ok(());
        }
        Err(Error::new(format!("{PROGRAMMER} failed ({status})"))
            .hint("is the board plugged in, and may you use its USB device?"))
    }

    fn arguments(&self, board: &Board) -> Result<Vec<OsString>> {
        let family = board.description.family;
        let name = board.description.programmer.as_ref().ok_or_else(|| {
            Error::new(format!(
                "the board.toml of {} has no `programmer`",
                board.name
            ))
            .hint(format!("give it a name from `{PROGRAMMER} --list-boards`"))
        })?;
        check_bitstream(&self.bitstream, board)?;
        let mut arguments = vec!["--board", name];
        if self.persist {
            arguments.push("--write-flash");
        }
        let kind = family.bitstream_extension();
        if self
            .bitstream
            .extension()
            .is_none_or(|extension| extension != kind)
        {
            arguments.extend(["--file-type", kind]);
        }
        let mut arguments: Vec<_> = arguments.into_iter().map(OsString::from).collect();
        let looks_like_a_flag = self.bitstream.to_string_lossy().starts_with('-');
        arguments.push(
            Path::new(if looks_like_a_flag { "." } else { "" })
                .join(&self.bitstream)
                .into(),
        );
        Ok(arguments)
    }
}

/// Refuses a file without the family's synchronisation word, such as another board's bitstream.
fn check_bitstream(path: &Path, board: &Board) -> Result {
    const HEADER_BYTES: usize = 4096;
    let word: &[u8] = match board.description.family {
        Family::Ice40 => &[0x7E, 0xAA, 0x99, 0x7E],
        Family::Ecp5 => &[0xFF, 0xFF, 0xBD, 0xB3],
        Family::Gowin => b"1010010111000011",
        Family::Xilinx7 => &[0xAA, 0x99, 0x55, 0x66],
    };
    if files::read(path, HEADER_BYTES)?
        .windows(word.len())
        .any(|bytes| bytes == word)
    {
        return Ok(());
    }
    Err(Error::new(format!(
        "{} is not a bitstream for {}",
        path.display(),
        board.name
    ))
    .hint("`hamblin synth` builds one; a program goes to a running board with `hamblin load`"))
}
