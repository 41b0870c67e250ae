//! `hamblin load`: runs a program on a board, with no new bitstream.

use std::collections::VecDeque;
use std::io;
use std::sync::mpsc::{Receiver, TryRecvError};

use hamblin_fpga::loader::{Loader, SerialLine, read_in_background};
use hamblin_fpga::uart::DEFAULT_BAUD;
use hamblin_inspect::Outcome;
use hamblin_sim::Console;

use crate::error::{Error, Exit, Result};
use crate::json::Object;
use crate::program::ProgramArgs;
use crate::run::Stdio;
use crate::{arguments, report, signals};

/// Send a program to a running board, and print what `run` would
///
/// Standard input is the program's console. Ctrl-C ends `load` and leaves the program running.
#[derive(clap::Args)]
#[command(after_help = "Example:\n  hamblin load --port /dev/ttyUSB1 -e \"2 sqrt\"")]
pub struct Load {
    /// The board's serial port, or the path that `hamblin virtual-board` printed
    #[arg(long)]
    port: String,
    #[command(flatten)]
    program: ProgramArgs,
    /// The speed that the bitstream was built with
    #[arg(long, default_value_t = DEFAULT_BAUD, value_parser = parse_baud)]
    baud: u32,
    /// Return as soon as the program runs, and leave the port to a serial terminal
    #[arg(long, conflicts_with = "json")]
    detach: bool,
    /// Print one JSON object, and nothing else, on standard output
    #[arg(long)]
    json: bool,
}

fn parse_baud(text: &str) -> std::result::Result<u32, &'static str> {
    match arguments::count(text)? {
        0 => Err("the speed cannot be 0"),
        baud => Ok(baud),
    }
}

impl Load {
    /// Carries the command out.
    pub fn run(self) -> Result<Exit> {
        self.load().map_err(|error| error.json(self.json))
    }

    fn load(&self) -> Result<Exit> {
        let (input, compile) = (self.program.input()?, &self.program.compile);
        // A program that no machine could run must not stop the one that the board is running.
        input.load(compile, &compile.settings())?;
        let mut loader = Loader::new(SerialLine::open(&self.port, self.baud)?);
        let machine = loader.identify()?;
        let image = input.load(compile, &machine)?.image;
        loader.start(&image.bytes)?;
        if self.detach {
            return Ok(Exit::Done);
        }
        let _catch = signals::Catch::new(None);
        let mut console = Stdio::new(self.json)?;
        let outcome = follow(&mut loader, &mut console);
        let output = console.finish(outcome.as_ref().is_ok_and(|it| it.has_final_stack(&image)));
        let outcome = outcome?;
        let mut extra = Object::default();
        extra.add("warnings", input.warnings());
        let exit = report::print(&outcome, &image, output?, extra)?;
        report::note_counts(&outcome, &image);
        Ok(exit)
    }
}

/// Passes the keyboard to the program and its output to the console, until it ends.
fn follow(loader: &mut Loader<SerialLine>, console: &mut Stdio) -> Result<Outcome> {
    let mut keyboard = Some(read_in_background(io::stdin()));
    let mut typed = VecDeque::new();
    loop {
        signals::check()?;
        if let Some(source) = keyboard.as_ref().filter(|_| typed.is_empty()) {
            match next_keys(source)? {
                Some(keys) => typed = keys.into(),
                None => {
                    loader.end_input()?;
                    keyboard = None;
                }
            }
        }
        loader.send_input(&mut typed)?;
        let mut printed = Vec::new();
        let outcome = loader.listen(&mut printed);
        printed.into_iter().for_each(|byte| console.write(byte));
        console.flush()?;
        if let Some(end) = outcome? {
            return Ok(Outcome {
                status: end.status,
                pc: end.pc,
                stack: end.stack,
                return_stack: end.return_stack,
                cycles: end.cycles.into(),
                instructions: None,
                max_depth: None,
            });
        }
    }
}

/// What has been typed, which may be nothing; `None` once standard input has ended.
fn next_keys(keyboard: &Receiver<io::Result<Vec<u8>>>) -> Result<Option<Vec<u8>>> {
    match keyboard.try_recv() {
        Ok(keys) => keys.map(Some).map_err(Error::stdin),
        Err(TryRecvError::Empty) => Ok(Some(Vec::new())),
        Err(TryRecvError::Disconnected) => Ok(None),
    }
}
