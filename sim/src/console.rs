//! The far end of the machine's byte-wide port.

/// What a program reads from and prints to. It takes no simulated time.
pub trait Console {
    /// Takes a byte that the program printed.
    fn write(&mut self, byte: u8);

    /// The next byte of input, or `None` once the input has ended. It may block.
    fn read(&mut self) -> Option<u8>;

    /// Whether [`read`](Self::read) would not block, which is what `key?` asks.
    fn is_ready(&mut self) -> bool {
        true
    }
}

/// A console whose input is given in advance and whose output is kept.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct MemoryConsole {
    /// The input that is still unread.
    pub input: std::collections::VecDeque<u8>,
    /// All that the program has printed.
    pub output: Vec<u8>,
}

impl MemoryConsole {
    /// A console that gives `input`, and then ends.
    pub fn new(input: &[u8]) -> Self {
        Self {
            input: input.iter().copied().collect(),
            output: Vec::new(),
        }
    }
}

impl Console for MemoryConsole {
    fn write(&mut self, byte: u8) {
        self.output.push(byte);
    }

    fn read(&mut self) -> Option<u8> {
        self.input.pop_front()
    }
}
