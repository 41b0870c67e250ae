//! `cc`: C files to one WebAssembly module.

use std::ffi::OsString;
use std::path::PathBuf;

use super::clang::{Build, ClangArgs};
use crate::error::{Error, Exit, Result};
use crate::files;
use crate::warnings::WarningArgs;

/// The arguments of `cc`.
#[derive(clap::Args)]
pub struct CcArgs {
    /// C source (.c), or objects and archives (.o, .a) that clang has made for wasm32-wasi
    #[arg(required = true)]
    files: Vec<PathBuf>,
    /// The module to write, which every command takes as a program
    #[arg(short, long, value_name = "OUT.wasm")]
    output: PathBuf,
    /// Export this function for --invoke; the program then needs no `main` (repeatable)
    #[arg(long, value_name = "NAME")]
    export: Vec<String>,
    /// The same as -O2, which is the default
    #[arg(short = 'O', overrides_with = "optimise")]
    optimise: bool,
    #[command(flatten)]
    clang: ClangArgs,
    #[command(flatten)]
    warnings: WarningArgs,
    /// More flags for clang, such as -Wall
    #[arg(last = true)]
    flags: Vec<OsString>,
}

impl CcArgs {
    /// Carries the command out.
    pub fn run(self) -> Result<Exit> {
        self.files
            .iter()
            .try_for_each(|file| files::spare(Some(file), &self.output))?;
        if self
            .output
            .extension()
            .is_some_and(|it| it == "c" || it == "h")
        {
            return Err(
                Error::usage(format!("{} is a name for C source", self.output.display()))
                    .hint("end it in .wasm"),
            );
        }
        let module = self.clang.compile(&Build {
            files: &self.files,
            exports: &self.export,
            flags: &self.flags,
            deny_warnings: self.warnings.deny_warnings,
        })?;
        files::write(&self.output, module)?;
        Ok(Exit::Done)
    }
}
