//! The bytes on the line between `load` and a board. docs/boards.md describes the protocol.

use hamblin_asm::VERSION;
use hamblin_hdl::soc::{CALL_LENGTH, MARK, QUEUE_BYTES, QUOTE};

/// The call for attention: twice what is needed, so that any one byte of it may go astray.
pub const CALL: [u8; 2 * CALL_LENGTH] = [MARK; 2 * CALL_LENGTH];
/// Tells the program that its input has ended.
pub const END_OF_INPUT: [u8; 2] = [QUOTE, 0x04];

/// After a quote, these open and close a message of the monitor.
const OPEN: u8 = 0x02;
const CLOSE: u8 = 0x03;
/// More than the longest message, which holds both stacks.
const MESSAGE_LIMIT: usize = 8192;

/// A program as the monitor takes it: the version, its length in words, the words, and a checksum.
pub fn request(program: &[u8]) -> Vec<u8> {
    let words = program.len().div_ceil(4);
    let mut bytes = to_bytes(&[VERSION, words as u32]);
    bytes.extend(program);
    bytes.resize(4 * (2 + words), 0);
    bytes.extend(crc32fast::hash(&bytes).to_le_bytes());
    bytes
}

fn to_bytes(words: &[u32]) -> Vec<u8> {
    words.iter().flat_map(|word| word.to_le_bytes()).collect()
}

/// Quotes the host's bytes, and holds them back so that the board's queue never overflows.
///
/// A mark follows each chunk, and the board sends it back when it has read that far.
#[derive(Default)]
pub struct Sender {
    in_chunk: usize,
    marks_out: usize,
}

impl Sender {
    const CHUNK: usize = 60;
    const CHUNKS_OUT: usize = *QUEUE_BYTES.start() / (Self::CHUNK + 1);

    /// Whether the board is sure to have room for another byte.
    pub fn has_room(&self) -> bool {
        self.marks_out < Self::CHUNKS_OUT
    }

    /// Appends one byte of data to what is to be sent.
    pub fn encode(&mut self, byte: u8, wire: &mut Vec<u8>) {
        if byte == QUOTE || byte == MARK {
            wire.push(QUOTE);
        }
        wire.push(byte);
        self.in_chunk = (self.in_chunk + 1) % Self::CHUNK;
        if self.in_chunk == 0 {
            wire.push(MARK);
            self.marks_out += 1;
        }
    }

    /// Takes note of a mark that came back.
    pub fn mark_returned(&mut self) {
        self.marks_out = self.marks_out.saturating_sub(1);
    }
}

/// Something that the board said.
#[derive(Debug, PartialEq, Eq)]
pub enum Event {
    /// A byte that the program printed.
    Output(u8),
    /// The board has read up to a mark.
    Mark,
    /// The numbers in a message of the monitor, whose checksum was right.
    Message(Vec<u32>),
    /// Bytes that a board does not send.
    Garbled,
}

/// Turns the board's bytes into events.
#[derive(Default)]
pub struct Decoder {
    quoted: bool,
    message: Option<Vec<u8>>,
}

impl Decoder {
    /// Whether the board has begun something that it must finish at once.
    pub fn is_midway(&self) -> bool {
        self.quoted || self.message.is_some()
    }

    /// Takes the next byte, which may complete an event.
    pub fn push(&mut self, byte: u8) -> Option<Event> {
        let quoted = std::mem::take(&mut self.quoted);
        match (quoted, byte, self.message.take()) {
            (false, QUOTE, message) => (self.quoted, self.message) = (true, message),
            (false, MARK, None) => return Some(Event::Mark),
            (false, _, None) | (true, QUOTE | MARK, None) => return Some(Event::Output(byte)),
            (true, OPEN, _) => self.message = Some(Vec::new()),
            (true, CLOSE, Some(text)) => {
                return Some(parse(&text).map_or(Event::Garbled, Event::Message));
            }
            (false, _, Some(mut text)) if text.len() < MESSAGE_LIMIT => {
                text.push(byte);
                self.message = Some(text);
            }
            _ => return Some(Event::Garbled),
        }
        None
    }
}

/// A message is ints as `.` prints them, of which the last is the checksum of the others.
fn parse(text: &[u8]) -> Option<Vec<u32>> {
    let numbers = str::from_utf8(text).ok()?.split_terminator(' ');
    let mut words: Vec<u32> = numbers
        .map(|number| number.parse().ok().map(i32::cast_unsigned))
        .collect::<Option<_>>()?;
    (words.pop()? == crc32fast::hash(&to_bytes(&words))).then_some(words)
}
