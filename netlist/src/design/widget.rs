//! The two blocks whose Verilog is an opaque string, and which are known by their ports.

use super::{Block, Literal};

/// A block that holds state. The numbers are its ports' signals.
pub enum Widget {
    /// rust-hdl's `DFF`.
    FlipFlop {
        clock: usize,
        d: usize,
        q: usize,
    },
    Ram(Ram),
}

/// A RAM with a registered read port, which holds while it is not enabled, and a write port.
/// Its addresses wrap at its size.
pub struct Ram {
    pub clock: usize,
    pub read_address: usize,
    pub read_enable: usize,
    pub read_data: usize,
    pub write_address: usize,
    pub write_enable: usize,
    pub write_data: usize,
    pub words: usize,
    /// The words at power-on, up to the last that is not zero.
    pub contents: Vec<u64>,
}

impl Widget {
    /// What `block`, with the Verilog `text`, is.
    pub fn recognise(block: &Block, text: &str) -> Option<Self> {
        let port = |name: &str| block.scope.get(name).copied();
        let clock = port("clock")?;
        if is_flip_flop(block, text) {
            let (d, q) = (port("d")?, port("q")?);
            return Some(Self::FlipFlop { clock, d, q });
        }
        Some(Self::Ram(Ram {
            clock,
            read_address: port("read_address")?,
            read_enable: port("read_enable")?,
            read_data: port("read_data")?,
            write_address: port("write_address")?,
            write_enable: port("write_enable")?,
            write_data: port("write_data")?,
            words: declared_words(text).filter(|words| words.is_power_of_two())?,
            contents: contents(text)?,
        }))
    }
}

/// Whether `block`, with the Verilog `text`, is rust-hdl's `DFF`.
pub fn is_flip_flop(block: &Block, text: &str) -> bool {
    block.scope.len() == 3 && text.contains("always @(posedge clock) begin\n   q <= d;\nend")
}

/// Reads `reg [7:0] words [0:255];`.
fn declared_words(text: &str) -> Option<usize> {
    let last = |statement: &str| {
        statement
            .rsplit_once("[0:")?
            .1
            .strip_suffix(']')?
            .parse::<usize>()
            .ok()
    };
    Some(text.split(';').find_map(last)? + 1)
}

/// Reads the pages, each like `localparam [15:0] FROM_256 = {8'h2a, 8'h0};`.
fn contents(text: &str) -> Option<Vec<u64>> {
    let mut contents = Vec::new();
    for page in text.split("localparam").skip(1) {
        let (start, words) = page.split_once("FROM_")?.1.split_once(" = {")?;
        contents.resize(start.parse().ok()?, 0);
        for word in words.split_once('}')?.0.split(',') {
            contents.push(Literal::parse(word)?.value);
        }
    }
    while contents.pop_if(|word| *word == 0).is_some() {}
    Some(contents)
}
