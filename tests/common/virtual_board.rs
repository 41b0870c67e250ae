//! A board to load programs into.

use std::io::{BufRead, BufReader};
use std::process::{Child, Command};
use std::time::Duration;

use serialport::SerialPort;

use super::{Run, command, hamblin_with};

/// A running `hamblin virtual-board`.
pub struct VirtualBoard {
    process: Child,
    /// The path of its pseudo-terminal.
    pub port: String,
}

impl VirtualBoard {
    /// Starts one with these arguments.
    pub fn start(arguments: &[&str]) -> Self {
        Self::start_as(command(&[&["virtual-board"], arguments].concat()))
    }

    /// Starts the one that `command` is.
    pub fn start_as(mut command: Command) -> Self {
        let mut process = command.spawn().unwrap();
        let port = BufReader::new(process.stdout.take().unwrap())
            .lines()
            .next();
        Self {
            process,
            port: port.unwrap().unwrap(),
        }
    }

    /// Runs `hamblin load` on it.
    pub fn load(&self, input: &str, arguments: &[&str]) -> Run {
        hamblin_with(
            &[&["load", "--port", &self.port], arguments].concat(),
            input,
        )
    }

    /// Opens its port as a serial terminal would.
    pub fn terminal(&self) -> BufReader<Box<dyn SerialPort>> {
        let port = serialport::new(&self.port, 115_200).timeout(Duration::from_secs(60));
        BufReader::new(port.open().unwrap())
    }
}

impl Drop for VirtualBoard {
    fn drop(&mut self) {
        let _ = self.process.kill();
        let _ = self.process.wait();
    }
}
