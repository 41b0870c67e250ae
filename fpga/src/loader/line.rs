//! The serial line to a board.

use std::io::{self, Read, Write};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::thread;
use std::time::{Duration, Instant};

use serialport::{ClearBuffer, SerialPort};

use crate::error::{Error, Result};

/// On Windows a write waits for the read that is under way on the port, so each is kept this short.
const WINDOWS_TURN: Duration = Duration::from_millis(10);

/// What the loader talks through.
pub trait Line {
    /// What errors call it.
    fn name(&self) -> &str;

    /// How long a board may take to answer.
    fn patience(&self) -> Duration;

    /// Sends all of `bytes`.
    fn send(&mut self, bytes: &[u8]) -> Result;

    /// The next bytes to arrive; none if `wait` passes first.
    fn receive(&mut self, wait: Duration) -> Result<Vec<u8>>;
}

/// A serial port. A thread reads it, so that nothing is lost while standard output is slow.
pub struct SerialLine {
    name: String,
    port: Box<dyn SerialPort>,
    arrivals: Receiver<io::Result<Vec<u8>>>,
    patience: Duration,
}

impl SerialLine {
    /// Opens the port as 8N1, and forgets what came before.
    pub fn open(name: &str, baud: u32) -> Result<Self> {
        // A second, and the time that a full queue of quoted bytes takes at this speed.
        let patience = Duration::from_secs(1) + Duration::from_secs(5120) / baud;
        let open = |baud| {
            let port = serialport::new(name, baud).timeout(if cfg!(windows) {
                WINDOWS_TURN
            } else {
                patience
            });
            // A claim on a pseudo-terminal would outlive a `load` that is killed.
            #[cfg(unix)]
            let port = port.exclusive(false);
            let port = port.open()?;
            port.clear(ClearBuffer::Input)?;
            Ok((port.try_clone()?, port))
        };
        let (reader, port) = open(baud)
            // macOS cannot give a pseudo-terminal a speed, and 0 leaves that out.
            .or_else(|cause| {
                if cfg!(target_os = "macos") && name.starts_with("/dev/ttys") {
                    open(0)
                } else {
                    Err(cause)
                }
            })
            .map_err(|cause| cannot_open(name, &cause))?;
        Ok(Self {
            name: name.to_owned(),
            port,
            arrivals: read_in_background(reader),
            patience,
        })
    }

    fn lost(&self, cause: impl std::fmt::Display) -> Error {
        Error::new(format!(
            "lost the connection to {}: {}",
            self.name,
            cause.to_string().to_lowercase()
        ))
    }
}

impl Line for SerialLine {
    fn name(&self) -> &str {
        &self.name
    }

    fn patience(&self) -> Duration {
        self.patience
    }

    fn send(&mut self, mut bytes: &[u8]) -> Result {
        let mut moved = Instant::now();
        while !bytes.is_empty() {
            match self.port.write(bytes) {
                Ok(count @ 1..) => (bytes, moved) = (&bytes[count..], Instant::now()),
                Err(cause) if !is_transient(&cause) => return Err(self.lost(cause)),
                _ if moved.elapsed() >= self.patience => {
                    return Err(self.lost("it takes no more bytes"));
                }
                _ => {}
            }
        }
        Ok(())
    }

    fn receive(&mut self, wait: Duration) -> Result<Vec<u8>> {
        match self.arrivals.recv_timeout(wait) {
            Ok(arrival) => arrival.map_err(|cause| self.lost(cause)),
            Err(RecvTimeoutError::Timeout) => Ok(Vec::new()),
            Err(RecvTimeoutError::Disconnected) => Err(self.lost("it was closed")),
        }
    }
}

/// Passes on all that `source` gives, up to its end or its first error.
pub fn read_in_background(mut source: impl Read + Send + 'static) -> Receiver<io::Result<Vec<u8>>> {
    /// The reads that may wait, so that an endless source cannot fill the memory.
    const BACKLOG: usize = 4096;
    let (sender, receiver) = mpsc::sync_channel(BACKLOG);
    thread::spawn(move || {
        let mut buffer = [0; 4096];
        loop {
            let arrival = match source.read(&mut buffer) {
                Ok(0) => return,
                Ok(count) => Ok(buffer[..count].to_vec()),
                Err(cause) if is_transient(&cause) => continue,
                Err(cause) => Err(cause),
            };
            let failed = arrival.is_err();
            if sender.send(arrival).is_err() || failed {
                return;
            }
        }
    });
    receiver
}

/// Whether a read or a write that failed with `cause` may simply be tried again.
pub fn is_transient(cause: &io::Error) -> bool {
    matches!(
        cause.kind(),
        io::ErrorKind::TimedOut | io::ErrorKind::Interrupted
    )
}

fn cannot_open(name: &str, cause: &serialport::Error) -> Error {
    let words = cause.description.to_lowercase();
    let is_busy = ["busy", "lock", "access is denied"]
        .iter()
        .any(|it| words.contains(it));
    let hint = match cause.kind() {
        _ if is_busy => "another program has it open: close that terminal first",
        serialport::ErrorKind::Io(io::ErrorKind::PermissionDenied) => {
            "on Linux, a serial port usually needs the group dialout"
        }
        _ => {
            "a board's port is like /dev/ttyUSB1 or COM3, and `hamblin virtual-board` prints its own"
        }
    };
    Error::new(format!("cannot open the serial port {name}: {words}")).hint(hint)
}
