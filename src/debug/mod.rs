//! `hamblin debug`: a debugger in the terminal, in which every move also goes backwards.

mod terminal;

use std::io::{self, IsTerminal};
use std::path::PathBuf;

use hamblin_inspect::debug::{Session, Timeline};

use crate::error::{Error, Exit, Result};
use crate::files;
use crate::program::ProgramArgs;
use crate::run::MachineArgs;

/// The most input that `--input` takes.
const MOST_INPUT_BYTES: usize = 16 << 20;

/// Step through a program in the terminal, forwards and backwards
#[derive(clap::Args)]
#[command(after_help = "Example:
  hamblin debug -e \"1 2 + 4 * 3 +\"

In the debugger, ? lists the keys.")]
pub struct DebugArgs {
    #[command(flatten)]
    program: ProgramArgs,
    #[command(flatten)]
    machine: MachineArgs,
    /// Take the console's input from this file; without it, you type a line when one is needed
    #[arg(long, value_name = "FILE")]
    input: Option<PathBuf>,
}

impl DebugArgs {
    /// Carries the command out.
    pub fn run(self) -> Result<Exit> {
        let setup = self.machine.setup(&self.program.compile)?;
        let program = self.program.load(&setup.settings)?;
        let mut timeline = Timeline::new(setup.start(&program.image.bytes)?);
        if let Some(path) = &self.input {
            let input = files::read(path, MOST_INPUT_BYTES)?;
            if input.len() > MOST_INPUT_BYTES {
                return Err(Error::new(format!(
                    "{} is longer than 16 MiB",
                    path.display()
                )));
            }
            timeline.add_input(&input, true);
        }
        if !(io::stdin().is_terminal() && io::stdout().is_terminal()) {
            return Err(Error::new("the debugger needs a terminal for its input and its output")
                .hint("`hamblin run --trace` prints each step, and --input FILE gives the debugger a program's input"));
        }
        terminal::run(&mut Session::new(&program.name, &program.image, timeline))
            .map_err(|cause| Error::new(format!("cannot use the terminal: {cause}")))
    }
}
