//! `--stimulus` and `--connect`: what drives a simulated machine's inputs.

use std::path::{Path, PathBuf};

use hamblin_sim::stimulus::{self, MAX_BYTES, Wiring};
use hamblin_sim::{Settings, Stimulus};

use crate::error::{Error, Result};
use crate::files;

/// The flags that name a stimulus.
#[derive(clap::Args, Clone, Debug, Default)]
pub struct StimulusArgs {
    /// Drive pinN, buttonN and irqN with the signals of those names in this waveform
    #[arg(long, value_name = "FILE.vcd")]
    stimulus: Option<PathBuf>,
    /// Drive an input with a signal of another name, as in pin3=D0 (repeatable)
    #[arg(long, value_name = "INPUT=NAME", requires = "stimulus", value_parser = parse_connection)]
    connect: Vec<(String, String)>,
}

fn parse_connection(text: &str) -> std::result::Result<(String, String), &'static str> {
    let pair = text
        .split_once('=')
        .map(|(input, name)| (input.trim().to_owned(), name.trim().to_owned()));
    pair.ok_or("expected INPUT=NAME, such as pin3=D0")
}

impl StimulusArgs {
    /// The file, if one was named.
    pub fn path(&self) -> Option<&Path> {
        self.stimulus.as_deref()
    }

    /// Refuses an `output` that is the stimulus's own file.
    pub fn spare(&self, output: &Path) -> Result {
        files::spare(self.path(), output)
    }

    /// The stimulus for `machine`, which drives nothing if no file was named.
    pub fn load(&self, machine: &Settings) -> Result<Stimulus> {
        self.load_with(machine, &[])
    }

    /// The same, which may also drive the `own` inputs of the user's Verilog.
    pub fn load_with(&self, machine: &Settings, own: &[String]) -> Result<Stimulus> {
        let Some(path) = self.path() else {
            return Ok(Stimulus::default());
        };
        let text = files::read_text(path, MAX_BYTES)?;
        stimulus::read_vcd(
            &text,
            machine,
            Wiring {
                connections: &self.connect,
                own,
            },
        )
        .map_err(|fault| {
            let line = fault
                .line
                .map_or(String::new(), |line| format!(", line {line}"));
            let error = Error::new(format!(
                "cannot use the stimulus {}{line}: {fault}",
                path.display()
            ));
            fault.hint.into_iter().fold(error, Error::hint)
        })
    }
}
