//! The `hamblin` command.

mod arguments;
mod boards;
mod debug;
mod error;
mod files;
mod fpga;
mod json;
mod measure;
mod output;
mod program;
mod report;
mod run;
mod signals;
mod stimulus;
mod warnings;

use std::process::ExitCode;

use clap::{CommandFactory, Parser};

use error::{Exit, Result};

/// A 32-bit zero-address stack processor, with its simulator and RPN compiler.
#[derive(Parser)]
#[command(
    name = "hamblin",
    version,
    after_help = "Example:
  hamblin eval \"1 2 + 4 * 3 +\"

`hamblin COMMAND --help` gives a command's flags and examples."
)]
enum Command {
    /// Compile an expression and run it on the simulated processor
    #[command(after_help = "Examples:
  hamblin eval \"1 2 + 4 * 3 +\"
  hamblin eval --infix --set x=3 \"sqrt(x^2 + 16)\"")]
    Eval(run::EvalArgs),
    /// Run a program on the simulated processor, with standard input as its console
    #[command(after_help = "Example:
  echo \"100 value n  0 n 0 do i + loop\" > sum.rpn
  hamblin run -O --set n=1000 sum.rpn")]
    Run(run::RunArgs),
    /// Compile or assemble a program to a file, or list it
    #[command(after_help = "Examples:
  hamblin asm -O -e \"0 100 0 do i + loop\" -o sum.img
  hamblin asm -e \"1 2 +\" --listing")]
    Asm(program::AsmArgs),
    /// Compile C to a WebAssembly module, with clang and the flags that suit the processor
    #[command(after_help = "Example:
  hamblin cc main.c motor.c -I include -D RATE=100 -Os -o firmware.wasm")]
    Cc(program::CcArgs),
    /// Print assembly that assembles to the same bytes
    #[command(after_help = "Example:
  hamblin asm -e \"0 100 0 do i + loop\" -o sum.img
  hamblin disasm sum.img")]
    Disasm(program::DisasmArgs),
    Debug(debug::DebugArgs),
    #[command(flatten)]
    Measure(measure::Command),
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
            Self::Eval(command) => command.run(),
            Self::Run(command) => command.run(),
            Self::Asm(command) => command.run(),
            Self::Cc(command) => command.run(),
            Self::Disasm(command) => command.run(),
            Self::Debug(command) => command.run(),
            Self::Measure(command) => command.run(),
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
    let exit = Command::parse_from(program::spell_levels(std::env::args_os().collect()))
        .run()
        .unwrap_or_else(|error| output::report(&error));
    ExitCode::from(exit as u8)
}
