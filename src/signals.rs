//! Ctrl-C, SIGTERM and SIGHUP as requests to stop, so that work can tidy up first.

use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::SeqCst};
use std::sync::{Arc, LazyLock, Mutex, MutexGuard, PoisonError};
use std::time::Duration;
use std::{fs, thread};

use signal_hook::consts::{SIGINT, SIGTERM};
use signal_hook::{flag, low_level};

use crate::error::{Error, Exit, Result};

/// How long work has to stop after SIGTERM or SIGHUP. It may be stuck, as on a full pipe.
const GRACE: Duration = Duration::from_secs(5);
const POLL: Duration = Duration::from_millis(100);

static SIGNALS: LazyLock<Signals> = LazyLock::new(Signals::register);

#[derive(Default)]
struct Signals {
    ctrl_c: Arc<AtomicBool>,
    /// SIGTERM or SIGHUP, once one has come.
    fatal: Arc<AtomicUsize>,
    /// Whether there is no [`Catch`], so that those two may end the process at once.
    is_idle: Arc<AtomicBool>,
    /// The unfinished file of each [`Catch`].
    catches: Mutex<Vec<Option<PathBuf>>>,
}

impl Signals {
    /// Without a handler a signal ends the process at once, which is the next best thing.
    fn register() -> Self {
        let signals = Self::default();
        let _ = flag::register(SIGINT, signals.ctrl_c.clone());
        for signal in [SIGTERM].into_iter().chain(hang_up()) {
            let _ = flag::register_conditional_default(signal, signals.is_idle.clone());
            let _ = flag::register_usize(signal, signals.fatal.clone(), signal as usize);
        }
        thread::spawn(|| {
            while SIGNALS.fatal.load(SeqCst) == 0 {
                thread::sleep(POLL);
            }
            thread::sleep(GRACE);
            for draft in SIGNALS.catches().iter().flatten() {
                let _ = fs::remove_file(draft);
            }
            SIGNALS.obey();
        });
        signals
    }

    fn catches(&self) -> MutexGuard<'_, Vec<Option<PathBuf>>> {
        self.catches.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Ends the process as the fatal signal would have, if one has come.
    fn obey(&self) {
        if let signal @ 1.. = self.fatal.load(SeqCst) {
            let _ = low_level::emulate_default_handler(signal as i32);
        }
    }
}

/// SIGHUP, unless `nohup` has had it ignored. Only Linux tells that without `unsafe`.
fn hang_up() -> Option<i32> {
    const SIGHUP: i32 = 1;
    let status = fs::read_to_string("/proc/self/status").ok()?;
    let ignored = status.lines().find_map(|it| it.strip_prefix("SigIgn:"))?;
    let ignored = u128::from_str_radix(ignored.trim(), 16).ok()?;
    (ignored >> (SIGHUP - 1) & 1 == 0).then_some(SIGHUP)
}

/// While one of these lives, a signal does not end the process, but makes [`check`] fail.
/// SIGTERM and SIGHUP take effect when the last is dropped.
#[must_use]
pub struct Catch(Option<PathBuf>);

impl Catch {
    /// Begins to catch. `draft` is a file to remove if the work does not stop in time.
    pub fn new(draft: Option<&Path>) -> Self {
        let (mut catches, draft) = (SIGNALS.catches(), draft.map(Path::to_owned));
        if catches.is_empty() {
            SIGNALS.ctrl_c.store(false, SeqCst);
            SIGNALS.is_idle.store(false, SeqCst);
        }
        catches.push(draft.clone());
        Self(draft)
    }
}

impl Drop for Catch {
    fn drop(&mut self) {
        let mut catches = SIGNALS.catches();
        if let Some(own) = catches.iter().position(|draft| *draft == self.0) {
            catches.remove(own);
        }
        if catches.is_empty() {
            SIGNALS.is_idle.store(true, SeqCst);
            SIGNALS.obey();
        }
    }
}

/// Fails quietly if a signal has been caught. Only work that holds a [`Catch`] may ask.
pub fn check() -> Result {
    match SIGNALS.ctrl_c.load(SeqCst) || SIGNALS.fatal.load(SeqCst) != 0 {
        true => Err(Error::quiet(Exit::Interrupted)),
        false => Ok(()),
    }
}
