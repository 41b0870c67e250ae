//! A command on a pseudo-terminal, and a user who types at it.

use std::fs::File;
use std::io::{Read, Write};
use std::process::{Child, Command};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::thread;
use std::time::{Duration, Instant};

use nix::pty::{Winsize, openpty};

/// How long a busy machine may take to show something.
const PATIENCE: Duration = Duration::from_secs(60);

/// A command whose three streams are one terminal of 80 by 24.
pub struct Terminal {
    child: Child,
    keyboard: File,
    arrivals: Receiver<Vec<u8>>,
    /// All that the command has written, control codes included.
    shown: Vec<u8>,
    /// How much of that has been looked at.
    seen: usize,
}

impl Terminal {
    /// Starts `command`, with `no_color` as its `NO_COLOR`.
    pub fn start(command: Command, no_color: &str) -> Self {
        let mut command = in_own_session(command);
        let size = Winsize {
            ws_row: 24,
            ws_col: 80,
            ws_xpixel: 0,
            ws_ypixel: 0,
        };
        let pair = openpty(&size, None).unwrap();
        // Unlike the first two, the copies are not inherited by other tests' commands.
        let [near, far] = [pair.master, pair.slave].map(|end| end.try_clone().unwrap());
        let far_end = || far.try_clone().unwrap();
        command.stdin(far_end()).stdout(far_end()).stderr(far_end());
        command.env("TERM", "xterm").env("NO_COLOR", no_color);
        command.env_remove("CLICOLOR").env_remove("CLICOLOR_FORCE");
        let keyboard = File::from(near);
        let mut screen = keyboard.try_clone().unwrap();
        let (sender, arrivals) = mpsc::channel();
        thread::spawn(move || {
            let mut buffer = [0; 4096];
            while let Ok(count @ 1..) = screen.read(&mut buffer)
                && sender.send(buffer[..count].to_vec()).is_ok()
            {}
        });
        Self {
            child: command.spawn().unwrap(),
            keyboard,
            arrivals,
            shown: Vec::new(),
            seen: 0,
        }
    }

    /// Types `keys`.
    pub fn press(&mut self, keys: &str) {
        self.keyboard.write_all(keys.as_bytes()).unwrap();
    }

    /// Does what Ctrl-C does outside a line editor.
    pub fn interrupt(&self) {
        super::interrupt(&self.child);
    }

    /// Waits until `text` shows, and gives what came between the last wait and it.
    #[track_caller]
    pub fn wait_for(&mut self, text: &str) -> String {
        let deadline = Instant::now() + PATIENCE;
        loop {
            let new = &self.shown[self.seen..];
            if let Some(at) = new.windows(text.len()).position(|it| it == text.as_bytes()) {
                self.seen += at + text.len();
                return String::from_utf8_lossy(&new[..at]).into_owned();
            }
            assert!(self.receive(deadline), "no {text:?} in {:?}", self.text());
        }
    }

    /// Waits for the command to end, and gives its exit code and all that it wrote.
    #[track_caller]
    pub fn end(mut self) -> (Option<i32>, String) {
        let deadline = Instant::now() + PATIENCE;
        while self.receive(deadline) {}
        (self.child.wait().unwrap().code(), self.text())
    }

    /// Waits for more output, and says whether there was any before its end.
    #[track_caller]
    fn receive(&mut self, deadline: Instant) -> bool {
        let wait = deadline.saturating_duration_since(Instant::now());
        match self.arrivals.recv_timeout(wait) {
            Ok(bytes) => self.shown.extend(bytes),
            Err(RecvTimeoutError::Disconnected) => return false,
            Err(RecvTimeoutError::Timeout) => panic!("it hangs after {:?}", self.text()),
        }
        true
    }

    fn text(&self) -> String {
        String::from_utf8_lossy(&self.shown).into_owned()
    }
}

impl Drop for Terminal {
    fn drop(&mut self) {
        let _ = self.child.kill();
        let _ = self.child.wait();
    }
}

/// Parts `command` from the terminal that the tests run in, whose size the debugger would take.
fn in_own_session(command: Command) -> Command {
    let Ok(setsid) = which::which("setsid") else {
        return command;
    };
    let mut parted = Command::new(setsid);
    parted.arg(command.get_program()).args(command.get_args());
    parted.envs(
        command
            .get_envs()
            .filter_map(|(name, value)| Some((name, value?))),
    );
    parted.current_dir(command.get_current_dir().unwrap_or(".".as_ref()));
    parted
}
