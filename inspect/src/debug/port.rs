//! The console of a run that is replayed: each replay reads the same input at the same cycles.

use std::collections::VecDeque;

use hamblin_sim::Console;

/// How much of the latest output and input a state keeps.
const TRANSCRIPT_BYTES: usize = 4096;
/// Stands for a count of bytes once the input has ended, when no read waits.
const ALL: usize = usize::MAX;

/// All the input so far.
#[derive(Default)]
pub struct Input {
    bytes: Vec<u8>,
    has_ended: bool,
    /// Each cycle in which input came, and how many bytes there were then. Without this, `key?` is
    /// always true.
    arrivals: Option<Vec<(u64, usize)>>,
}

impl Input {
    /// Input that comes at certain cycles.
    pub fn live() -> Self {
        Self {
            arrivals: Some(Vec::new()),
            ..Self::default()
        }
    }

    pub fn is_live(&self) -> bool {
        self.arrivals.is_some()
    }

    /// Adds `bytes`, which come in `cycle`. None may have come later.
    pub fn add(&mut self, bytes: &[u8], is_last: bool, cycle: u64) {
        self.bytes.extend(bytes);
        self.has_ended = is_last;
        if let Some(arrivals) = &mut self.arrivals {
            arrivals.push((cycle, if is_last { ALL } else { self.bytes.len() }));
        }
    }

    /// Drops what came after `cycle`.
    pub fn forget_after(&mut self, cycle: u64) {
        let (count, is_open) = self.at(cycle);
        if let Some(arrivals) = &mut self.arrivals {
            arrivals.retain(|it| it.0 <= cycle);
            self.bytes.truncate(count);
            self.has_ended = !is_open;
        }
    }

    /// How many bytes have come by `cycle`, and whether more can.
    pub fn at(&self, cycle: u64) -> (usize, bool) {
        let ready = self.around(cycle).0;
        (ready.min(self.bytes.len()), ready != ALL || !self.has_ended)
    }

    /// The first cycle after `cycle` in which input comes.
    pub fn next_arrival(&self, cycle: u64) -> u64 {
        self.around(cycle).1
    }

    /// How many bytes `key?` finds in `cycle`, and the next cycle in which that changes.
    fn around(&self, cycle: u64) -> (usize, u64) {
        let Some(arrivals) = &self.arrivals else {
            return (ALL, u64::MAX);
        };
        let (past, future) = arrivals.split_at(arrivals.partition_point(|it| it.0 <= cycle));
        (
            past.last().map_or(0, |it| it.1),
            future.first().map_or(u64::MAX, |it| it.0),
        )
    }
}

/// What has passed through the console up to one moment.
#[derive(Clone, Default)]
pub struct Transcript {
    bytes_read: usize,
    /// Each byte, and whether it was read and not printed.
    latest: VecDeque<(u8, bool)>,
}

impl Transcript {
    /// The latest text, in pieces, with true for those that were read.
    pub fn pieces(&self) -> Vec<(String, bool)> {
        let text = |piece: &[(u8, bool)]| {
            let bytes = Vec::from_iter(piece.iter().map(|it| it.0));
            (String::from_utf8_lossy(&bytes).into_owned(), piece[0].1)
        };
        let latest = Vec::from(self.latest.clone());
        latest.chunk_by(|a, b| a.1 == b.1).map(text).collect()
    }

    fn push(&mut self, byte: u8, is_read: bool) {
        if self.latest.len() == TRANSCRIPT_BYTES {
            self.latest.pop_front();
        }
        self.latest.push_back((byte, is_read));
    }
}

/// The console, from one cycle until input next comes.
pub struct Port<'a> {
    input: &'a Input,
    transcript: &'a mut Transcript,
    ready: usize,
    /// Whether the program has read input that has yet to be typed.
    pub is_starved: bool,
}

impl<'a> Port<'a> {
    pub fn new(input: &'a Input, transcript: &'a mut Transcript, cycle: u64) -> Self {
        Self {
            input,
            transcript,
            ready: input.around(cycle).0,
            is_starved: false,
        }
    }
}

impl Console for Port<'_> {
    fn write(&mut self, byte: u8) {
        self.transcript.push(byte, false);
    }

    fn read(&mut self) -> Option<u8> {
        let byte = self.input.bytes.get(self.transcript.bytes_read).copied();
        self.transcript.bytes_read += usize::from(byte.is_some());
        self.is_starved |= byte.is_none() && !self.input.has_ended;
        // Only someone who types along with the run wants it shown.
        if let Some(byte) = byte.filter(|_| self.input.is_live()) {
            self.transcript.push(byte, true);
        }
        byte
    }

    fn is_ready(&mut self) -> bool {
        self.transcript.bytes_read < self.ready
    }
}
