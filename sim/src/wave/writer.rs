//! Finds what has changed in each cycle, and when that is.

use std::io::{self, Seek, Write};

use super::encoder::{Batch, Change, Encode, Encoder, File};
use super::fst::Fst;
use super::header::Header;
use super::layout::{CLOCK_SLOT, Variable};
use super::plain::PlainVcd;
use super::probe::{GROUP, Probe};
use super::vcd::Vcd;

/// A kind of waveform file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Format {
    /// The text format of IEEE 1364. It never seeks, so it can go down a pipe.
    Vcd,
    /// The same for the least of readers: each bit is a signal, times are in nanoseconds, and the
    /// variables must have no texts, which are GTKWave's extension.
    PlainVcd,
    /// GTKWave's compressed format.
    Fst,
}

impl Format {
    /// Writes what comes before the first value, and gives what encodes the rest.
    fn begin(self, file: &mut dyn File, header: Header) -> io::Result<Box<dyn Encode>> {
        Ok(match self {
            Self::Vcd => Box::new(Vcd::new(file, header)?),
            Self::PlainVcd => Box::new(PlainVcd::new(file, header)?),
            Self::Fst => Box::new(Fst::new(file, header)?),
        })
    }
}

/// Some slots that follow each other.
#[derive(Clone)]
struct Group {
    /// A bit for each one that has a channel.
    watched: u64,
    channels: [usize; GROUP],
    /// The values last written.
    last: [u64; GROUP],
}

impl Group {
    const EMPTY: Self = Self {
        watched: 0,
        channels: [0; GROUP],
        last: [0; GROUP],
    };

    /// Appends the `values` that have changed, or `all` of them, to `changes`. Whether a signal
    /// changes cannot be predicted, so they are first compared into a mask, with no branch.
    #[inline]
    fn find_changes(&mut self, values: &[u64; GROUP], all: bool, changes: &mut Vec<Change>) {
        let mut changed = 0;
        for (at, (new, old)) in values
            .as_chunks::<8>()
            .0
            .iter()
            .zip(self.last.as_chunks::<8>().0)
            .enumerate()
        {
            let byte = (0..8).rfold(0u64, |bits, bit| 2 * bits + u64::from(new[bit] != old[bit]));
            changed |= byte << (8 * at);
        }
        let mut changed = self.watched & if all { u64::MAX } else { changed };
        changes.extend((0..changed.count_ones()).map(|_| {
            let slot = changed.trailing_zeros() as usize % GROUP;
            changed &= changed - 1;
            self.last[slot] = values[slot];
            (self.channels[slot], values[slot])
        }));
    }
}

/// Compares each cycle with the one before.
struct Watcher {
    clock_hz: u32,
    groups: Vec<Group>,
    clock_channel: Option<usize>,
    /// The cycle after the last one seen.
    end: Option<u64>,
    first: u64,
    /// The picoseconds in a unit of the file's time.
    unit: u64,
}

impl Watcher {
    fn new(header: &Header, clock_hz: u32, unit: u64) -> Self {
        let slots = || header.channels.iter().map(|it| it.slot);
        let mut groups = vec![Group::EMPTY; slots().max().map_or(0, |last| last / GROUP + 1)];
        for (channel, slot) in slots().enumerate() {
            groups[slot / GROUP].watched |= 1 << (slot % GROUP);
            groups[slot / GROUP].channels[slot % GROUP] = channel;
        }
        Self {
            clock_hz,
            groups,
            clock_channel: slots().position(|slot| slot == CLOCK_SLOT),
            end: None,
            first: 0,
            unit,
        }
    }

    /// The time of the clock's edge number `edge`. Cycle `n` begins at edge `2 * n`.
    fn time(&self, edge: u64) -> u64 {
        let hz = u128::from(self.clock_hz.max(1));
        let time = (u128::from(edge) * u128::from(1_000_000_000_000 / self.unit) + hz) / (2 * hz);
        time.try_into().unwrap_or(u64::MAX)
    }

    /// Adds what changes at the two edges of the cycle that `probe` holds.
    fn watch(&mut self, probe: &Probe, batch: &mut Batch) {
        let cycle = probe.cycle();
        let is_first = self.end.replace(cycle + 1).is_none();
        if is_first {
            self.first = cycle;
        }
        let [rise, fall] = [0, 1].map(|half| self.time(2 * cycle + half));
        batch.add(rise, |changes| {
            for (group, values) in self.groups.iter_mut().zip(probe.values.as_chunks().0) {
                group.find_changes(values, is_first, changes);
            }
        });
        if let Some(clock) = self.clock_channel {
            self.groups[CLOCK_SLOT / GROUP].last[CLOCK_SLOT % GROUP] = 0;
            batch.add(fall, |changes| changes.push((clock, 0)));
        }
    }
}

/// Streams a waveform to a file, in constant memory. It does its own buffering, and encodes on
/// a thread of its own, so a failure of the file is reported by a later call.
pub struct Writer<W> {
    watcher: Watcher,
    encoder: Encoder<W>,
}

impl<W: Write + Seek + Send + 'static> Writer<W> {
    /// Begins a waveform of `variables` in `file`.
    pub fn new(
        format: Format,
        mut file: W,
        variables: &[Variable],
        clock_hz: u32,
    ) -> io::Result<Self> {
        let header = Header::new(variables);
        let watcher = Watcher::new(
            &header,
            clock_hz,
            if format == Format::PlainVcd { 1000 } else { 1 },
        );
        let encoder = Encoder::start(format.begin(&mut file, header)?, file)?;
        Ok(Self { watcher, encoder })
    }

    /// Writes the cycle that `probe` holds, which is later than any written so far. The values
    /// change as the clock rises.
    pub fn write(&mut self, probe: &Probe) -> io::Result<()> {
        self.watcher.watch(probe, &mut self.encoder.batch);
        self.encoder.pass_on()
    }

    /// When the cycles written so far begin and end, in the file's unit of time.
    pub fn time(&self) -> std::ops::Range<u64> {
        let Watcher { first, end, .. } = self.watcher;
        self.watcher.time(2 * first)..self.watcher.time(2 * end.unwrap_or(0))
    }

    /// Marks the end of the last cycle, and completes the file.
    pub fn finish(self) -> io::Result<W> {
        let end = self.time().end;
        let mut file = self.encoder.finish(end)?;
        file.flush()?;
        Ok(file)
    }
}
