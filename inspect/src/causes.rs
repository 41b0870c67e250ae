//! What a trap means, in words.

use hamblin_isa::{NEST_CELLS, RETURN_CELLS, Trap};

/// What each of the library's definitions that can trap asks of its operands.
pub const LIBRARY_HINTS: [(&str, &str); 10] = [
    ("pin-number", "the pins are 0 to 31"),
    ("line-number", "the interrupt lines are 0 to 3"),
    ("not-negative", "a time cannot be negative"),
    (
        "ws2812-rgb!",
        "the array needs three bytes for each LED, and the first LED is 0",
    ),
    (
        "slice-array",
        "`a start n slice` needs start and n from 0 up, with a sum of at most `a length`",
    ),
    (
        "copy-array",
        "`copy` needs two arrays of one length; `slice` gives a part of one",
    ),
    (
        "bus-speed",
        "a bus runs at 1 to 1000 kHz, and is made by `i2c-bus` or `spi-bus`",
    ),
    (
        "i2c-address",
        "an address has 7 bits, without the one that says read or write",
    ),
    ("spi-mode", "the modes are 0 to 3"),
    (
        "ws2812-clock",
        "the strip's timing cannot be kept on this clock",
    ),
];

/// The cause of `trap` in any program.
pub fn cause(trap: Trap) -> String {
    match trap {
        Trap::Overflow => "the result does not fit in a 32-bit int".into(),
        Trap::DivideByZero => "the divisor is zero".into(),
        Trap::Domain => "an operand is outside what the operation allows".into(),
        Trap::Bounds => "the index is outside its array".into(),
        Trap::StackUnderflow => "the stack holds too few cells".into(),
        Trap::StackOverflow => format!("the stack's {NEST_CELLS} cells are full"),
        Trap::ReturnUnderflow => "the return stack holds too few cells".into(),
        Trap::ReturnOverflow => format!("the return stack's {RETURN_CELLS} cells are full"),
        Trap::IllegalInstruction => "this processor has no such instruction".into(),
        Trap::BadAddress => "the address is not in use, or not aligned".into(),
        _ => "the processor has stopped".into(),
    }
}

/// The cause of `trap` and a hint, where they differ for WebAssembly. `routine` is the runtime's that
/// it happened in, if any.
pub fn in_webassembly(trap: Trap, routine: &str) -> Option<(&'static str, Option<&'static str>)> {
    Some(match (trap, routine) {
        (_, "unreachable") => (
            "the program has reached `unreachable`",
            Some("C's `abort` and `assert`, and Rust's panics, end so"),
        ),
        (_, "no_such_function") => ("the pointer is not that of a function of this type", None),
        (_, "out_of_memory") => (
            "the program has written to more of its pages than the machine can hold",
            Some("it has what its code leaves of the machine's memory"),
        ),
        (_, "stack_is_full") => (
            "the stack of C or Rust has filled the program's memory",
            Some("it shares that with the heap; --small, or a lower --depth, leaves them more"),
        ),
        (Trap::Bounds, _) => ("the address is outside the program's memory", None),
        (Trap::Overflow, _) => ("the result does not fit its type", None),
        (Trap::ReturnOverflow, _) => (
            "the calls under way have filled the memory for them",
            Some("does the recursion end? If it does, --depth LEVELS keeps more for it"),
        ),
        _ => return None,
    })
}
