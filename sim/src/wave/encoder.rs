//! Encodes changes and writes them on a second thread, while the first simulates. A browser
//! has no threads, so there the first does both.
//!
//! Generic code is compiled as part of the caller, which may be optimised less than this crate. So
//! nothing that runs for each change is generic over the file.

use std::io::{self, Seek, Write};
use std::sync::mpsc::{self, Receiver, SyncSender};
use std::thread::{self, JoinHandle};

/// A batch is passed on when it has this many changes.
const BATCH_CHANGES: usize = 1 << 15;
/// So many batches take turns, which bounds the memory.
const BATCHES: usize = 4;

/// A channel's number, and its new value.
pub(super) type Change = (usize, u64);

/// Where a format puts its bytes.
pub(super) trait File: Write + Seek {}

impl<W: Write + Seek> File for W {}

/// A file format.
pub(super) trait Encode: Send {
    /// Adds a time, which is later than the last, and what changes then.
    fn write(&mut self, time: u64, changes: &[Change], file: &mut dyn File) -> io::Result<()>;

    /// Completes the file.
    fn finish(&mut self, file: &mut dyn File) -> io::Result<()>;
}

/// Changes on their way to the file.
#[derive(Default)]
pub(super) struct Batch {
    changes: Vec<Change>,
    /// Each time, with the index at which its changes end.
    times: Vec<(u64, usize)>,
}

impl Batch {
    /// Notes the changes that `find` appends as those at `time`, unless there are none.
    #[inline]
    pub fn add(&mut self, time: u64, find: impl FnOnce(&mut Vec<Change>)) {
        let start = self.changes.len();
        find(&mut self.changes);
        if self.changes.len() > start {
            self.times.push((time, self.changes.len()));
        }
    }

    fn drain_into(&mut self, format: &mut dyn Encode, file: &mut dyn File) -> io::Result<()> {
        let mut start = 0;
        for (time, end) in self.times.drain(..) {
            format.write(time, &self.changes[start..end], file)?;
            start = end;
        }
        self.changes.clear();
        Ok(())
    }
}

/// The simulating thread's end of the way to a file.
pub(super) struct Encoder<W> {
    /// The batch that is being filled.
    pub batch: Batch,
    way: Way<W>,
}

enum Way<W> {
    Direct(Box<dyn Encode>, W),
    Threaded(Thread<W>),
}

impl<W: Write + Seek + Send + 'static> Encoder<W> {
    pub fn start(format: Box<dyn Encode>, file: W) -> io::Result<Self> {
        let way = match cfg!(target_family = "wasm") {
            true => Way::Direct(format, file),
            false => Way::Threaded(Thread::start(format, file)?),
        };
        let batch = Batch::default();
        Ok(Self { batch, way })
    }

    /// Passes the batch on, if it is full.
    pub fn pass_on(&mut self) -> io::Result<()> {
        match &mut self.way {
            _ if self.batch.changes.len() < BATCH_CHANGES => Ok(()),
            Way::Direct(format, file) => self.batch.drain_into(&mut **format, file),
            Way::Threaded(thread) => thread.exchange(&mut self.batch),
        }
    }

    /// Marks the `end` of time, and waits until the file is complete.
    pub fn finish(mut self, end: u64) -> io::Result<W> {
        self.batch.times.push((end, self.batch.changes.len()));
        match self.way {
            Way::Direct(mut format, mut file) => {
                self.batch.drain_into(&mut *format, &mut file)?;
                format.finish(&mut file).map(|()| file)
            }
            Way::Threaded(thread) => thread.finish(self.batch),
        }
    }
}

/// The thread that encodes and writes.
struct Thread<W> {
    full: SyncSender<Batch>,
    empty: Receiver<Batch>,
    /// `None` once it has failed.
    worker: Option<JoinHandle<io::Result<W>>>,
}

impl<W: Write + Seek + Send + 'static> Thread<W> {
    fn start(mut format: Box<dyn Encode>, mut file: W) -> io::Result<Self> {
        let (full, to_write) = mpsc::sync_channel::<Batch>(BATCHES);
        let (written, empty) = mpsc::sync_channel(BATCHES);
        let work = move || {
            let spare = std::iter::repeat_with(Batch::default).take(BATCHES - 1);
            // Nobody takes a batch back once the last has been sent.
            spare.for_each(|batch| drop(written.send(batch)));
            for mut batch in to_write {
                batch.drain_into(&mut *format, &mut file)?;
                drop(written.send(batch));
            }
            format.finish(&mut file).map(|()| file)
        };
        let worker = thread::Builder::new().name("waveform".into()).spawn(work)?;
        Ok(Self {
            full,
            empty,
            worker: Some(worker),
        })
    }

    /// Takes a full `batch`, and leaves an empty one in its place.
    fn exchange(&mut self, batch: &mut Batch) -> io::Result<()> {
        // The thread hangs up only when it has failed.
        let sent = self.full.send(std::mem::take(batch));
        match sent.ok().and_then(|()| self.empty.recv().ok()) {
            Some(empty) => *batch = empty,
            None => drop(join(self.worker.take())?),
        }
        Ok(())
    }

    fn finish(self, last: Batch) -> io::Result<W> {
        drop(self.full.send(last));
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
