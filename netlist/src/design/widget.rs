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
    /// The words at power-on, up to the last that is given.
    pub contents: Vec<u64>,
}

impl Widget {
    /// What `block`, with the Verilog `text`, is.
    pub fn recognise(block: &Block, text: &str) -> Option<Self> {
        let port = |name: &str| block.scope.get(name).copied();
        let clock = port("clock")?;
        if block.scope.len() == 3 && text.contains("always @(posedge clock) begin\n   q <= d;\nend")
        {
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
            contents: contents(text),
        }))
    }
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

/// Reads each `words[3] = 8'h2a;`.
fn contents(text: &str) -> Vec<u64> {
    let word = |statement: &str| {
        let (target, value) = statement.rsplit_once("] = ")?;
        let address: usize = target.rsplit_once('[')?.1.parse().ok()?;
        Some((address, Literal::parse(value)?.value))
    };
    let mut contents = Vec::new();
    for (address, value) in text.split(';').filter_map(word) {
        contents.resize(contents.len().max(address + 1), 0);
        contents[address] = value;
    }
    contents
}
