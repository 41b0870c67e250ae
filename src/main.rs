//! The `hamblin` command.

// Until every command has landed.
#![allow(dead_code)]

mod error;
mod files;
mod fpga;
mod measure;
mod output;
mod program;
mod snippet;
mod verify;
mod watch;

use std::process::ExitCode;

use clap::{CommandFactory, Parser};

use error::{Exit, Result};

/// A 32-bit zero-address stack processor, with its simulator and RPN compiler.
#[derive(Parser)]
#[command(name = "hamblin", version)]
enum Command {
    #[command(flatten)]
    Watch(watch::Command),
    #[command(flatten)]
    Measure(measure::Command),
    #[command(flatten)]
    Verify(verify::Command),
    #[command(flatten)]
    Fpga(fpga::Command),
    /// Print a script that completes the commands in a shell
    #[command(after_help = "Example:\n  source <(hamblin completions bash)")]
    Completions {
        /// The shell that is to read the script
        shell: clap_complete::Shell,
    },
}

impl Command {
    fn run(self) -> Result<Exit> {
        match self {
            Self::Watch(command) => command.run(),
            Self::Measure(command) => command.run(),
            Self::Verify(command) => command.run(),
            Self::Fpga(command) => command.run(),
            Self::Completions { shell } => completions(shell),
        }
    }
}

fn completions(shell: clap_complete::Shell) -> Result<Exit> {
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Command::command(), "hamblin", &mut script);
    output::print(String::from_utf8_lossy(&script))?;
    Ok(Exit::Done)
}

fn main() -> ExitCode {
    let exit = Command::parse()
        .run()
        .unwrap_or_else(|error| error.report());
    ExitCode::from(exit as u8)
}
