//! Finds what has changed in each cycle, and when that is.

use std::io::{self, Seek, Write};

use super::fst::Fst;
use super::header::Header;
use super::layout::{CLOCK_SLOT, Variable};
use super::probe::Probe;
use super::vcd::Vcd;

/// What a file says it was written by.
pub(super) const AUTHOR: &str = concat!("Hamblin ", env!("CARGO_PKG_VERSION"));

/// A kind of waveform file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Format {
    /// The text format of IEEE 1364. It never seeks, so it can go down a pipe.
    Vcd,
    /// GTKWave's compressed format.
    Fst,
}

/// A channel's number, and its new value.
pub(super) type Change = (usize, u64);

enum Encoder<W> {
    Vcd(Vcd<W>),
    Fst(Fst<W>),
}

impl<W: Write + Seek> Encoder<W> {
    fn write(&mut self, time: u64, changes: &[Change]) -> io::Result<()> {
        match self {
            Self::Vcd(vcd) => vcd.write(time, changes),
            Self::Fst(fst) => fst.write(time, changes),
        }
    }
}

/// The time at which the clock has its edge number `edge`. Cycle `n` begins at edge `2 * n`.
pub fn picoseconds(edge: u64, clock_hz: u32) -> u64 {
    let hz = u128::from(clock_hz.max(1));
    let time = (u128::from(edge) * 1_000_000_000_000 + hz) / (2 * hz);
    time.try_into().unwrap_or(u64::MAX)
}

/// Streams a waveform to a file, in constant memory. It does its own buffering.
pub struct Writer<W> {
    encoder: Encoder<W>,
    clock_hz: u32,
    /// Each channel's slot, and the value last written.
    channels: Vec<(usize, u64)>,
    clock_channel: Option<usize>,
    changes: Vec<Change>,
    /// The cycle after the last one written.
    end: Option<u64>,
}

impl<W: Write + Seek> Writer<W> {
    /// Begins a waveform of `variables` in `file`.
    pub fn new(format: Format, file: W, variables: &[Variable], clock_hz: u32) -> io::Result<Self> {
        let header = Header::new(variables);
        let channels: Vec<_> = header.channels.iter().map(|it| (it.slot, 0)).collect();
        Ok(Self {
            encoder: match format {
                Format::Vcd => Encoder::Vcd(Vcd::new(file, header)?),
                Format::Fst => Encoder::Fst(Fst::new(file, header)?),
            },
            clock_hz,
            clock_channel: channels.iter().position(|&(slot, _)| slot == CLOCK_SLOT),
            changes: vec![(0, 0); channels.len()],
            channels,
            end: None,
        })
    }

    /// Writes the cycle that `probe` holds, which is later than any written so far. The values
    /// change as the clock rises.
    pub fn write(&mut self, probe: &Probe) -> io::Result<()> {
        let cycle = probe.cycle();
        let is_first = self.end.replace(cycle + 1).is_none();
        let count = self.find_changes(&probe.values, is_first);
        let [rise, fall] = [0, 1].map(|half| picoseconds(2 * cycle + half, self.clock_hz));
        if count > 0 {
            self.encoder.write(rise, &self.changes[..count])?;
        }
        if let Some(clock) = self.clock_channel {
            self.channels[clock].1 = 0;
            self.encoder.write(fall, &[(clock, 0)])?;
        }
        Ok(())
    }

    /// Marks the end of the last cycle, and completes the file.
    pub fn finish(mut self) -> io::Result<W> {
        let end = picoseconds(2 * self.end.unwrap_or(0), self.clock_hz);
        self.encoder.write(end, &[])?;
        let mut file = match self.encoder {
            Encoder::Vcd(vcd) => vcd.finish()?,
            Encoder::Fst(fst) => fst.finish()?,
        };
        file.flush()?;
        Ok(file)
    }

    /// Puts the changes, or `all` values, at the start of `self.changes`, and counts them.
    /// Whether a signal changes cannot be predicted, so the loop does not branch on it.
    fn find_changes(&mut self, values: &[u64], all: bool) -> usize {
        let mut count = 0;
        let changes = self.changes.as_mut_slice();
        for (channel, (slot, last)) in self.channels.iter_mut().enumerate() {
            let value = values[*slot];
            changes[count] = (channel, value);
            count += usize::from(all | (value != *last));
            *last = value;
        }
        count
    }
}
