//! `asm` and `disasm`: a program from one of its forms to another.

use std::path::{Path, PathBuf};

use hamblin_inspect::fit;

use super::ProgramArgs;
use super::input::Format;
use crate::error::{Error, Exit, Result};
use crate::{files, output};

/// The arguments of `asm`.
#[derive(clap::Args)]
pub struct AsmArgs {
    #[command(flatten)]
    program: ProgramArgs,
    /// Write an image (.img), raw bytes (.bin), $readmemh text (.hex) or assembly (.s); without
    /// it or --listing, print the assembly
    #[arg(short, long, value_name = "OUT")]
    output: Option<PathBuf>,
    /// Print addresses, bytes, cycles and source
    #[arg(long)]
    listing: bool,
}

impl AsmArgs {
    /// Carries the command out.
    pub fn run(self) -> Result<Exit> {
        let target = match self.output.as_deref() {
            Some(path) => Some((path, self.format(path)?)),
            None => None,
        };
        let machine = self.program.compile.settings();
        let (assembly, image) = self
            .program
            .input()?
            .build(&self.program.compile, &machine)?;
        let text = || assembly.unwrap_or_else(|| image.disassemble()).to_string();
        // Assembly has no addresses yet, so it alone may be larger than the machine.
        if self.listing || target.is_some_and(|(_, format)| format != Format::Assembly) {
            fit::check_memory(&image, &machine)?;
        }
        match target {
            Some((path, Format::Assembly)) => files::write(path, text())?,
            Some((path, Format::Image)) => files::write(path, image.encode())?,
            Some((path, Format::Raw)) => files::write(path, &image.bytes)?,
            Some((path, Format::Hex)) => files::write(path, image.to_hex())?,
            None if self.listing => {}
            None => output::print(text())?,
        }
        if self.listing {
            output::print(image.listing())?;
        }
        Ok(Exit::Done)
    }

    /// The format of the output file at `path`.
    fn format(&self, path: &Path) -> Result<Format> {
        self.program.spare(path)?;
        Format::of(path).ok_or_else(|| {
            Error::usage(format!(
                "cannot tell from its name what to write to {}",
                path.display()
            ))
            .hint("end it in .img, .bin, .hex or .s")
        })
    }
}

/// The arguments of `disasm`.
#[derive(clap::Args)]
pub struct DisasmArgs {
    #[command(flatten)]
    program: ProgramArgs,
}

impl DisasmArgs {
    /// Carries the command out.
    pub fn run(self) -> Result<Exit> {
        let machine = self.program.compile.settings();
        let (_, image) = self
            .program
            .input()?
            .build(&self.program.compile, &machine)?;
        fit::check_memory(&image, &machine)?;
        output::print(image.disassemble())?;
        Ok(Exit::Done)
    }
}
