//! The FST format: a header, the hierarchy and the widths, then blocks of changes.
//!
//! It is written here because the `fst-writer` crate has no text values, and always starts at
//! time 0. A block keeps each channel's changes together, where they compress well.

use std::io;

use super::encoder::{Change, Encode, File};
use super::header::{AUTHOR, Header, Item};
use super::layout::Shape;

/// A block is written when it holds this many changes, which bounds the writer's memory.
const BLOCK_CHANGES: usize = 1 << 21;

/// The kinds of section.
const HEADER: u8 = 0;
const GEOMETRY: u8 = 3;
const HIERARCHY_IN_LZ4: u8 = 6;
const BLOCK: u8 = 8;

/// The tags in the hierarchy.
const WIRE: u8 = 16;
const STRING: u8 = 21;
const SCOPE: u8 = 254;
const END_OF_SCOPE: u8 = 255;

const PICOSECONDS: i8 = -12;

/// The two forms of number that the format has.
trait Numbers {
    /// Eight bytes, the high one first.
    fn fixed(&mut self, number: u64);
    /// Seven bits to a byte, the low ones first.
    fn short(&mut self, number: u64);
}

impl Numbers for Vec<u8> {
    fn fixed(&mut self, number: u64) {
        self.extend(number.to_be_bytes());
    }

    #[inline]
    fn short(&mut self, mut number: u64) {
        while number >= 0x80 {
            self.push(number as u8 | 0x80);
            number >>= 7;
        }
        self.push(number as u8);
    }
}

/// One channel, and its changes in the block that is being filled.
struct Series {
    shape: Shape,
    value: u64,
    bytes: Vec<u8>,
    /// The index in the block's times of its last change.
    last_step: u64,
}

impl Series {
    fn change(&mut self, step: u64, value: u64) {
        let gap = step - self.last_step;
        (self.last_step, self.value) = (step, value);
        match &self.shape {
            Shape::Bits(1) => self.bytes.short(gap << 2 | value << 1),
            Shape::Bits(width) => {
                self.bytes.short(gap << 1);
                let end = self.bytes.len() + width.div_ceil(8) as usize;
                self.bytes.fixed(value << (64 - width));
                self.bytes.truncate(end);
            }
            Shape::Text(texts) => {
                let text = &texts[value as usize];
                self.bytes.short(gap << 1);
                self.bytes.short(text.len() as u64);
                self.bytes.extend(text.bytes());
            }
        }
    }

    /// The digits of its value. A text has none.
    fn digits(&self) -> impl Iterator<Item = u8> {
        let bits = (0..width(&self.shape)).rev();
        bits.map(|bit| b'0' + (self.value >> bit & 1) as u8)
    }
}

fn width(shape: &Shape) -> u32 {
    match *shape {
        Shape::Bits(width) => width,
        Shape::Text(_) => 0,
    }
}

/// An FST file that is being written.
pub(super) struct Fst {
    series: Vec<Series>,
    scopes: u64,
    variables: u64,
    blocks: u64,
    /// The first and the last time in the file.
    span: Option<(u64, u64)>,
    /// The block that is being filled: the values before it, its times, and its size.
    frame: Vec<u8>,
    times: Vec<u64>,
    changes: usize,
}

impl Fst {
    pub fn new(file: &mut dyn File, header: Header) -> io::Result<Self> {
        // The header is written again at the end, so a pipe had better be refused now.
        file.rewind()?;
        let count = |is: fn(&&Item) -> bool| header.items.iter().filter(is).count() as u64;
        let series = |shape: &Shape| Series {
            shape: shape.clone(),
            value: 0,
            bytes: Vec::new(),
            last_step: 0,
        };
        let fst = Self {
            series: header.channels.iter().map(|it| series(&it.shape)).collect(),
            scopes: count(|item| matches!(item, Item::Scope(_))),
            variables: count(|item| matches!(item, Item::Variable { .. })),
            blocks: 0,
            span: None,
            frame: Vec::new(),
            times: Vec::new(),
            changes: 0,
        };
        section(file, HEADER, &fst.summary())?;
        section(file, HIERARCHY_IN_LZ4, &hierarchy(&header))?;
        section(file, GEOMETRY, &geometry(&header))?;
        Ok(fst)
    }

    fn summary(&self) -> Vec<u8> {
        let (first, last) = self.span.unwrap_or_default();
        let mut body = Vec::new();
        body.fixed(first);
        body.fixed(last);
        body.extend(std::f64::consts::E.to_le_bytes());
        for count in [
            0,
            self.scopes,
            self.variables,
            self.series.len() as u64,
            self.blocks,
        ] {
            body.fixed(count);
        }
        body.push(PICOSECONDS as u8);
        // The author and the date have 128 and 119 bytes, the language 1, and the offset of time 8.
        let end = body.len() + 128 + 119 + 1 + 8;
        body.extend(AUTHOR.bytes());
        body.resize(end, 0);
        body
    }

    fn write_block(&mut self, file: &mut dyn File) -> io::Result<()> {
        let channels = self.series.len() as u64;
        let mut body = Vec::new();
        body.fixed(self.times[0]);
        body.fixed(self.times[self.times.len() - 1]);
        body.fixed(self.series.iter().map(|it| it.bytes.len() as u64).sum());
        // The frame's size, plain and as stored.
        body.short(self.frame.len() as u64);
        body.short(self.frame.len() as u64);
        body.short(channels);
        body.extend(&self.frame);
        body.short(channels);
        self.pack_changes(&mut body);
        pack_times(&self.times, &mut body);
        self.times.clear();
        (self.changes, self.blocks) = (0, self.blocks + 1);
        section(file, BLOCK, &body)
    }

    /// Moves each channel's changes to `body`, and adds the index that finds them.
    fn pack_changes(&mut self, body: &mut Vec<u8>) {
        let mut index = Vec::new();
        let mut previous = body.len();
        body.push(b'4'); // LZ4
        for run in self
            .series
            .chunk_by_mut(|a, b| a.bytes.is_empty() && b.bytes.is_empty())
        {
            let bytes = std::mem::take(&mut run[0].bytes);
            run[0].last_step = 0;
            if bytes.is_empty() {
                index.short((run.len() as u64) << 1);
                continue;
            }
            signed(((body.len() - previous) as u64) << 1 | 1, &mut index);
            previous = body.len();
            let packed = lz4_flex::compress(&bytes);
            let is_smaller = packed.len() < bytes.len();
            body.short(if is_smaller { bytes.len() as u64 } else { 0 });
            body.extend(if is_smaller { packed } else { bytes });
        }
        body.extend(&index);
        body.fixed(index.len() as u64);
    }
}

impl Encode for Fst {
    fn write(&mut self, time: u64, changes: &[Change], file: &mut dyn File) -> io::Result<()> {
        // Readers skip a block that has no changes, so the last time stays with the block before.
        if self.changes >= BLOCK_CHANGES && !changes.is_empty() {
            self.write_block(file)?;
        }
        if self.times.is_empty() {
            self.frame = self.series.iter().flat_map(Series::digits).collect();
        }
        for &(channel, value) in changes {
            self.series[channel].change(self.times.len() as u64, value);
        }
        self.times.push(time);
        self.changes += changes.len();
        self.span = Some((self.span.map_or(time, |(first, _)| first), time));
        Ok(())
    }

    fn finish(&mut self, file: &mut dyn File) -> io::Result<()> {
        self.write_block(file)?;
        file.rewind()?;
        section(file, HEADER, &self.summary())
    }
}

fn section(file: &mut dyn File, kind: u8, body: &[u8]) -> io::Result<()> {
    let mut head = vec![kind];
    head.fixed(8 + body.len() as u64);
    file.write_all(&head)?;
    file.write_all(body)
}

/// Appends a number in the short form, such that its top bit is not taken for a sign.
fn signed(number: u64, bytes: &mut Vec<u8>) {
    bytes.short(number);
    if let Some(last) = bytes.last_mut().filter(|last| **last & 0x40 != 0) {
        *last |= 0x80;
        bytes.push(0);
    }
}

fn pack_times(times: &[u64], body: &mut Vec<u8>) {
    let mut gaps = Vec::new();
    for (time, before) in times.iter().zip([0].iter().chain(times)) {
        gaps.short(time - before);
    }
    let packed = miniz_oxide::deflate::compress_to_vec_zlib(&gaps, 1);
    let stored = if packed.len() < gaps.len() {
        &packed
    } else {
        &gaps
    };
    body.extend(stored);
    for count in [gaps.len(), stored.len(), times.len()] {
        body.fixed(count as u64);
    }
}

fn hierarchy(header: &Header) -> Vec<u8> {
    let mut plain = Vec::new();
    let mut named = 0;
    for &item in &header.items {
        match item {
            // A module, whose type has no name.
            Item::Scope(name) => plain.extend([&[SCOPE, 0], name.as_bytes(), &[0, 0]].concat()),
            Item::EndOfScope => plain.push(END_OF_SCOPE),
            Item::Variable { name, channel } => {
                let width = width(&header.channels[channel].shape);
                let kind = if width == 0 { STRING } else { WIRE };
                plain.extend([&[kind, 0], name.as_bytes(), &[0]].concat());
                plain.short(width.into());
                // 0 declares the next channel, and the earlier ones count from 1.
                plain.short(if channel < named {
                    channel as u64 + 1
                } else {
                    0
                });
                named = named.max(channel + 1);
            }
        }
    }
    let mut body = Vec::new();
    body.fixed(plain.len() as u64);
    body.extend(lz4_flex::compress(&plain));
    body
}

fn geometry(header: &Header) -> Vec<u8> {
    let mut widths = Vec::new();
    for channel in &header.channels {
        widths.short(match channel.shape {
            Shape::Bits(width) => width.into(),
            Shape::Text(_) => u32::MAX.into(),
        });
    }
    let mut body = Vec::new();
    body.fixed(widths.len() as u64);
    body.fixed(header.channels.len() as u64);
    body.extend(widths);
    body
}
