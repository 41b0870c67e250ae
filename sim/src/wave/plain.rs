//! A VCD that every reader takes. sigrok stops reading at the first value of more than one bit.

use std::io;

use vcd::{IdCode, ReferenceIndex, SimulationCommand, TimescaleUnit, VarType};

use super::encoder::{Change, Encode, File};
use super::header::{AUTHOR, Header, Item};
use super::layout::Shape;

/// The text is passed on when there is this much of it.
const BUFFER_BYTES: usize = 1 << 16;

/// A plain VCD file that is being written.
pub(super) struct PlainVcd {
    /// For each channel: the number of its lowest bit, its width, and its last value.
    channels: Vec<(u64, u32, Option<u64>)>,
    text: vcd::Writer<Vec<u8>>,
    has_values: bool,
}

impl PlainVcd {
    pub fn new(file: &mut dyn File, header: Header) -> io::Result<Self> {
        let (mut channels, mut bits) = (Vec::new(), 0);
        for channel in &header.channels {
            let Shape::Bits(width) = channel.shape else {
                return Err(io::Error::other("a plain VCD cannot hold a text"));
            };
            channels.push((bits, width, None));
            bits += u64::from(width);
        }
        let mut text = vcd::Writer::new(Vec::new());
        text.version(AUTHOR)?;
        text.timescale(1, TimescaleUnit::NS)?;
        for &item in &header.items {
            match item {
                Item::Scope(name) => text.add_module(name)?,
                Item::EndOfScope => text.upscope()?,
                Item::Variable { name, channel } => {
                    let (lowest, width, _) = channels[channel];
                    for bit in (0..width).rev() {
                        let index = (width > 1).then_some(ReferenceIndex::BitSelect(bit as i32));
                        text.var_def(
                            VarType::Wire,
                            1,
                            IdCode::from(lowest + u64::from(bit)),
                            name,
                            index,
                        )?;
                    }
                }
            }
        }
        text.enddefinitions()?;
        let mut plain = Self {
            channels,
            text,
            has_values: false,
        };
        plain.finish(file).map(|()| plain)
    }
}

impl Encode for PlainVcd {
    fn write(&mut self, time: u64, changes: &[Change], file: &mut dyn File) -> io::Result<()> {
        let is_first = !std::mem::replace(&mut self.has_values, true);
        self.text.timestamp(time)?;
        if is_first {
            self.text.begin(SimulationCommand::Dumpvars)?;
        }
        for &(channel, value) in changes {
            let (lowest, width, last) = &mut self.channels[channel];
            let changed = last.replace(value).map_or(u64::MAX, |last| last ^ value);
            for bit in (0..u64::from(*width)).filter(|bit| changed >> bit & 1 == 1) {
                self.text
                    .change_scalar(IdCode::from(*lowest + bit), value >> bit & 1 == 1)?;
            }
        }
        if is_first {
            self.text.end()?;
        }
        if self.text.writer().len() < BUFFER_BYTES {
            Ok(())
        } else {
            self.finish(file)
        }
    }

    fn finish(&mut self, file: &mut dyn File) -> io::Result<()> {
        file.write_all(&std::mem::take(self.text.writer()))
    }
}
