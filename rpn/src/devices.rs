//! The words of pins, time and interrupts. Most are one access to a register of a device.
//!
//! They are words only in RPN, and only where the program has no name of its own that is spelt so.

use hamblin_codegen::ir::Entry;
use hamblin_isa::device::*;

/// What a word does with its register.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Data {
    Read,
    /// Writes a cell of the stack.
    Cell,
    Fixed(i32),
    /// Writes the address of the definition whose name follows the word.
    Handler(Entry),
    /// It has no register.
    None,
}

/// The pins or the lines, among which a word's top operand chooses.
#[derive(Debug)]
pub(crate) struct Row {
    pub noun: &'static str,
    pub count: u8,
    /// The library's definition that checks a number as the program runs.
    pub check: &'static str,
}

const A_PIN: Option<Row> = Some(Row {
    noun: "pin",
    count: PINS_AT_MOST,
    check: "pin-number",
});
const A_LINE: Option<Row> = Some(Row {
    noun: "interrupt line",
    count: LINES,
    check: "line-number",
});

#[derive(Debug)]
pub(crate) struct DeviceWord {
    pub name: &'static str,
    pub row: Option<Row>,
    /// Its register, or the first of the row's.
    pub register: i8,
    pub data: Data,
    /// The library's definition that it then calls, with a cell of the stack.
    pub then: Option<&'static str>,
}

const fn word(name: &'static str, row: Option<Row>, register: i8, data: Data) -> DeviceWord {
    DeviceWord {
        name,
        row,
        register,
        data,
        then: None,
    }
}

const fn then(word: DeviceWord, call: &'static str) -> DeviceWord {
    DeviceWord {
        then: Some(call),
        ..word
    }
}

const INTERRUPT: Data = Data::Handler(Entry::Interrupt);
/// The last words of the table, which only the library may use.
const PRIVATE: usize = 2;

#[rustfmt::skip]
static WORDS: [DeviceWord; 21] = [
    word("output",       A_PIN,  DRIVE,       Data::Fixed(1)),
    word("input",        A_PIN,  DRIVE,       Data::Fixed(0)),
    word("pin!",         A_PIN,  PIN,         Data::Cell),
    word("pin@",         A_PIN,  PIN,         Data::Read),
    word("pins!",        None,   PINS,        Data::Cell),
    word("pins@",        None,   PINS,        Data::Read),
    word("clock-hz",     None,   CLOCK_HZ,    Data::Read),
    word("key?",         None,   KEY_READY,   Data::Read),
    word("key-lost?",    None,   KEY_LOST,    Data::Read),
    word("on-rise",      A_PIN,  ON_RISE,     INTERRUPT),
    word("on-fall",      A_PIN,  ON_FALL,     INTERRUPT),
    word("on-irq",       A_LINE, ON_LINE,     INTERRUPT),
    word("on-trap",      None,   ON_TRAP,     Data::Handler(Entry::Trap)),
    word("mask",         None,   MASK,        Data::Fixed(1)),
    word("unmask",       None,   MASK,        Data::Fixed(0)),
    word("sleep",        None,   SLEEP,       Data::Fixed(0)),
    then(word("every",   None,   ON_TIMER,    INTERRUPT), "start-timer"),
    then(word("ms",      None,   0,           Data::None), "wait-ms"),
    then(word("us",      None,   0,           Data::None), "wait-us"),
    word("microsecond@", None,   MICROSECOND, Data::Read),
    word("period!",      None,   PERIOD,      Data::Cell),
];

/// One use of a word.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Access {
    index: u8,
    /// The pin or the line, if it is known before the program runs, and so is not on the stack.
    pub number: Option<u8>,
}

impl Access {
    /// The word `name`, for a program or for the library.
    pub fn named(name: &str, in_library: bool) -> Option<Self> {
        let index = WORDS.iter().position(|word| word.name == name)?;
        (in_library || index < WORDS.len() - PRIVATE).then_some(Self {
            index: index as u8,
            number: None,
        })
    }

    pub fn word(self) -> &'static DeviceWord {
        &WORDS[usize::from(self.index)]
    }

    /// How many ints it takes and leaves.
    pub fn effect(self) -> (usize, usize) {
        let word = self.word();
        let operands = [
            word.row.is_some() && self.number.is_none(),
            word.data == Data::Cell,
            word.then.is_some(),
        ];
        (
            operands.into_iter().map(usize::from).sum(),
            usize::from(word.data == Data::Read),
        )
    }
}

/// The names that a program may use.
#[cfg(test)]
pub(crate) fn names<'a>() -> impl Iterator<Item = &'a str> {
    WORDS[..WORDS.len() - PRIVATE].iter().map(|word| word.name)
}
