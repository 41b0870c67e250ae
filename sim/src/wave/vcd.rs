//! The VCD format. The `vcd` crate writes the header; it formats a value bit by bit, which would
//! take most of a run's time, so the changes are formatted here, a byte of bits at a time.

use std::io::{self, Write};

use vcd::{IdCode, TimescaleUnit, VarType};

use super::encoder::{Change, Encode, File};
use super::header::{AUTHOR, Header, Item};
use super::layout::Shape;

/// The text is passed on when there is this much of it.
const BUFFER_BYTES: usize = 1 << 17;
/// Room for the longest line of a vector, or for a time.
const LINE_BYTES: usize = 80;

/// The binary digits of each byte.
static DIGITS: [[u8; 8]; 256] = {
    let mut digits = [[b'0'; 8]; 256];
    let mut at = 0;
    while at < 256 * 8 {
        digits[at / 8][at % 8] += ((at / 8) >> (7 - at % 8)) as u8 & 1;
        at += 1;
    }
    digits
};

/// How the changes of one channel are written.
enum Line {
    /// A scalar or a vector. `tail` is what follows the digits, padded so that it is copied whole.
    Bits {
        is_vector: bool,
        tail: [u8; 8],
        tail_length: u8,
    },
    /// The whole line for each value.
    Text(Vec<String>),
}

impl Line {
    fn new(channel: usize, shape: &Shape) -> Self {
        let id = id(channel);
        match *shape {
            Shape::Bits(width) => {
                let text = format!("{}{id}\n", if width > 1 { " " } else { "" });
                let mut tail = [0; 8];
                tail[..text.len()].copy_from_slice(text.as_bytes());
                Self::Bits {
                    is_vector: width > 1,
                    tail,
                    tail_length: text.len() as u8,
                }
            }
            Shape::Text(ref texts) => {
                Self::Text(texts.iter().map(|text| format!("s{text} {id}\n")).collect())
            }
        }
    }

    fn most_bytes(&self) -> usize {
        match self {
            Self::Bits { .. } => LINE_BYTES,
            Self::Text(lines) => lines.iter().map(String::len).max().unwrap_or(0),
        }
    }

    /// Writes the line for `value` at the start of `room`, and gives its length.
    #[inline(always)]
    fn write(&self, value: u64, room: &mut [u8]) -> usize {
        match *self {
            Self::Bits {
                is_vector,
                tail,
                tail_length,
            } => {
                let room = &mut room[..LINE_BYTES];
                // A scalar's digit overwrites the `b`.
                room[0] = b'b';
                let start = usize::from(is_vector);
                let end = start + binary(value, &mut room[start..]);
                room[end..][..tail.len()].copy_from_slice(&tail);
                end + usize::from(tail_length)
            }
            Self::Text(ref lines) => {
                let line = lines[value as usize].as_bytes();
                room[..line.len()].copy_from_slice(line);
                line.len()
            }
        }
    }
}

fn id(channel: usize) -> IdCode {
    IdCode::from(channel as u64)
}

/// Writes `value` with no leading zeros, and counts its digits. Up to 64 bytes are overwritten.
#[inline(always)]
fn binary(value: u64, room: &mut [u8]) -> usize {
    let zeros = (value | 1).leading_zeros();
    let bytes = (value << zeros).to_be_bytes();
    let mut put = |byte: usize| {
        room[8 * byte..][..8].copy_from_slice(&DIGITS[usize::from(bytes[byte])]);
    };
    (0..4).for_each(&mut put);
    if zeros < 32 {
        (4..8).for_each(put);
    }
    64 - zeros as usize
}

/// A VCD file that is being written.
pub(super) struct Vcd {
    lines: Vec<Line>,
    /// It has room past [`BUFFER_BYTES`] for a change of every channel.
    buffer: Vec<u8>,
    filled: usize,
    has_values: bool,
}

impl Vcd {
    pub fn new(file: &mut dyn File, header: Header) -> io::Result<Self> {
        file.write_all(&declarations(&header)?)?;
        let channels = header.channels.iter().enumerate();
        let lines: Vec<_> = channels
            .map(|(index, it)| Line::new(index, &it.shape))
            .collect();
        let room = 2 * LINE_BYTES + lines.iter().map(Line::most_bytes).sum::<usize>();
        Ok(Self {
            lines,
            buffer: vec![0; BUFFER_BYTES + room],
            filled: 0,
            has_values: false,
        })
    }

    fn put(&mut self, text: std::fmt::Arguments) -> io::Result<()> {
        let size = self.buffer.len();
        let mut room = &mut self.buffer[self.filled..];
        room.write_fmt(text)?;
        self.filled = size - room.len();
        Ok(())
    }

    fn put_changes(&mut self, changes: &[Change]) {
        let (lines, buffer) = (self.lines.as_slice(), self.buffer.as_mut_slice());
        self.filled = changes
            .iter()
            .fold(self.filled, |filled, &(channel, value)| {
                filled + lines[channel].write(value, &mut buffer[filled..])
            });
    }

    fn pass_on(&mut self, file: &mut dyn File) -> io::Result<()> {
        let filled = std::mem::take(&mut self.filled);
        file.write_all(&self.buffer[..filled])
    }
}

impl Encode for Vcd {
    fn write(&mut self, time: u64, changes: &[Change], file: &mut dyn File) -> io::Result<()> {
        self.put(format_args!("#{time}\n"))?;
        if self.has_values {
            self.put_changes(changes);
        } else {
            self.has_values = true;
            self.put(format_args!("$dumpvars\n"))?;
            self.put_changes(changes);
            self.put(format_args!("$end\n"))?;
        }
        if self.filled >= BUFFER_BYTES {
            self.pass_on(file)?;
        }
        Ok(())
    }

    fn finish(&mut self, file: &mut dyn File) -> io::Result<()> {
        self.pass_on(file)
    }
}

fn declarations(header: &Header) -> io::Result<Vec<u8>> {
    let mut text = Vec::new();
    let mut writer = vcd::Writer::new(&mut text);
    writer.version(AUTHOR)?;
    writer.timescale(1, TimescaleUnit::PS)?;
    for &item in &header.items {
        match item {
            Item::Scope(name) => writer.add_module(name)?,
            Item::EndOfScope => writer.upscope()?,
            Item::Variable { name, channel } => {
                let (kind, width) = match header.channels[channel].shape {
                    Shape::Bits(width) => (VarType::Wire, width),
                    Shape::Text(_) => (VarType::String, 1),
                };
                writer.var_def(kind, width, id(channel), name, None)?;
            }
        }
    }
    writer.enddefinitions()?;
    Ok(text)
}
