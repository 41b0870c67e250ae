//! A running program that does not outlive its owner.

use std::path::{Path, PathBuf};
use std::process::{Child, ChildStdin, Command, ExitStatus};
use std::time::Duration;

use crate::error::{Error, Result};
use crate::progress::Progress;

/// A running program. Dropping it ends the program and all that it has started.
pub struct Job {
    child: Child,
    program: PathBuf,
}

impl Job {
    /// Starts `command`.
    pub fn start(mut command: Command) -> Result<Self> {
        #[cfg(unix)]
        std::os::unix::process::CommandExt::process_group(&mut command, 0);
        let program = Path::new(command.get_program()).to_owned();
        match command.spawn() {
            Ok(child) => Ok(Self { child, program }),
            Err(cause) => Err(Error::file("run", &program, &cause)),
        }
    }

    /// Its standard input, if that is a pipe.
    pub fn take_input(&mut self) -> Option<ChildStdin> {
        self.child.stdin.take()
    }

    /// Waits for its end, or for `progress` to stop it, and calls `meanwhile` now and then.
    pub fn wait(
        mut self,
        progress: &dyn Progress,
        mut meanwhile: impl FnMut(),
    ) -> Result<ExitStatus> {
        while !progress.must_stop() {
            let status = self.child.try_wait();
            if let Some(status) = status.map_err(|it| Error::file("run", &self.program, &it))? {
                return Ok(status);
            }
            meanwhile();
            std::thread::sleep(Duration::from_millis(10));
        }
        Err(Error::Stopped)
    }
}

impl Drop for Job {
    fn drop(&mut self) {
        if !matches!(self.child.try_wait(), Ok(None)) {
            return;
        }
        // A failure means that it has just ended by itself.
        #[cfg(unix)]
        let _ = nix::sys::signal::killpg(
            nix::unistd::Pid::from_raw(self.child.id().cast_signed()),
            nix::sys::signal::SIGKILL,
        );
        let _ = self.child.kill();
        let _ = self.child.wait();
    }
}
