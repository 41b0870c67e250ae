//! Encodes changes and writes them on a second thread, while the first simulates.

use std::io;
use std::sync::mpsc::{self, Receiver, SyncSender};
use std::thread::{self, JoinHandle};

/// A batch is passed on when it has this many changes.
const BATCH_CHANGES: usize = 1 << 15;
/// So many batches take turns, which bounds the memory.
const BATCHES: usize = 4;

/// A channel's number, and its new value.
pub(super) type Change = (usize, u64);

/// A file format.
pub(super) trait Encode<W>: Send + 'static {
    /// Adds a time, which is later than the last, and what changes then.
    fn write(&mut self, time: u64, changes: &[Change]) -> io::Result<()>;

    /// Completes the file.
    fn finish(self) -> io::Result<W>;
}

#[derive(Default)]
struct Batch {
    changes: Vec<Change>,
    /// Each time, with the index at which its changes end.
    times: Vec<(u64, usize)>,
}

impl Batch {
    fn drain_into<W>(&mut self, format: &mut impl Encode<W>) -> io::Result<()> {
        let mut start = 0;
        for (time, end) in self.times.drain(..) {
            format.write(time, &self.changes[start..end])?;
            start = end;
        }
        self.changes.clear();
        Ok(())
    }
}

/// The simulating thread's end of the way to a file.
pub(super) struct Encoder<W> {
    batch: Batch,
    full: SyncSender<Batch>,
    empty: Receiver<Batch>,
    /// `None` once it has failed.
    worker: Option<JoinHandle<io::Result<W>>>,
}

impl<W: Send + 'static> Encoder<W> {
    pub fn start(mut format: impl Encode<W>) -> io::Result<Self> {
        let (full, to_write) = mpsc::sync_channel::<Batch>(BATCHES);
        let (written, empty) = mpsc::sync_channel(BATCHES);
        let work = move || {
            let spare = std::iter::repeat_with(Batch::default).take(BATCHES - 1);
            // Nobody takes a batch back once the last has been sent.
            spare.for_each(|batch| drop(written.send(batch)));
            for mut batch in to_write {
                batch.drain_into(&mut format)?;
                drop(written.send(batch));
            }
            format.finish()
        };
        let worker = thread::Builder::new().name("waveform".into()).spawn(work)?;
        Ok(Self {
            batch: Batch::default(),
            full,
            empty,
            worker: Some(worker),
        })
    }

    /// Notes the changes that `find` appends as those at `time`, unless there are none.
    #[inline]
    pub fn write(&mut self, time: u64, find: impl FnOnce(&mut Vec<Change>)) -> io::Result<()> {
        let Batch { changes, times } = &mut self.batch;
        let start = changes.len();
        find(changes);
        if changes.len() > start {
            times.push((time, changes.len()));
        }
        if changes.len() < BATCH_CHANGES {
            return Ok(());
        }
        // The thread hangs up only when it has failed.
        let sent = self.full.send(std::mem::take(&mut self.batch));
        match sent.ok().and_then(|()| self.empty.recv().ok()) {
            Some(batch) => self.batch = batch,
            None => drop(join(self.worker.take())?),
        }
        Ok(())
    }

    /// Marks the `end` of time, and waits until the file is complete.
    pub fn finish(mut self, end: u64) -> io::Result<W> {
        self.batch.times.push((end, self.batch.changes.len()));
        drop(self.full.send(self.batch));
        drop(self.full);
        join(self.worker)
    }
}

fn join<W>(worker: Option<JoinHandle<io::Result<W>>>) -> io::Result<W> {
    let worker = worker.ok_or_else(|| io::Error::other("an earlier write failed"))?;
    worker
        .join()
        .unwrap_or_else(|panic| std::panic::resume_unwind(panic))
}
