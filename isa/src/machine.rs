//! The sizes, traps and I/O addresses that a program can rely on.

/// Cells in the nest, the stack of operands.
pub const NEST_CELLS: usize = 256;
/// Cells in the return stack.
pub const RETURN_CELLS: usize = 256;
/// Global variables, and also the number of return-stack cells that an instruction can name.
pub const VARIABLES: usize = 128;
/// Array descriptors.
pub const DESCRIPTORS: usize = 256;
/// The largest memory, in bytes.
pub const MAX_MEMORY: usize = 1 << 16;
/// No instruction may start in this many bytes at the end of memory.
pub const FETCH_MARGIN: usize = 4;
/// The most bytes in one instruction.
pub const MAX_LENGTH: usize = 5;

/// The addresses of the built-in registers of the I/O region, as `in` and `out` take them.
///
/// The region is every multiple of 4 that has bit 31 set.
pub mod io {
    /// Reads a byte, waiting for one, or -1 once the input has ended. Writes a byte.
    pub const CONSOLE: i32 = -4;
    /// The eight LEDs.
    pub const LEDS: i32 = -8;
    /// The eight buttons, 1 for pressed.
    pub const BUTTONS: i32 = -12;
    /// The low 32 bits of the count of the program's cycles.
    pub const CYCLES: i32 = -16;
    /// The monitor's own: why and where the program stopped.
    #[doc(hidden)]
    pub const CAUSE: i32 = -20;
    /// The monitor's own: the depths of the two stacks.
    #[doc(hidden)]
    pub const DEPTHS: i32 = -24;
    /// The monitor's own: the lines to and from the system around the machine.
    #[doc(hidden)]
    pub const SYSTEM: i32 = -28;
}

/// Why the processor refused an instruction.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Trap {
    /// An int result does not fit in 32 bits.
    Overflow,
    /// The divisor of `div` or `mod` is zero.
    DivideByZero,
    /// An operand has no meaning, such as a loop's step of zero.
    Domain,
    /// An index is outside its array.
    Bounds,
    /// The nest holds too few cells.
    StackUnderflow,
    /// The nest is full.
    StackOverflow,
    /// The return stack holds too few cells.
    ReturnUnderflow,
    /// The return stack is full.
    ReturnOverflow,
    /// The opcode has no row in the table.
    IllegalInstruction,
    /// An address is outside memory or the I/O region, or is not aligned.
    BadAddress,
}

impl Trap {
    /// Every trap, in the order of its code.
    #[doc(hidden)]
    pub const ALL: [Trap; 10] = [
        Trap::Overflow,
        Trap::DivideByZero,
        Trap::Domain,
        Trap::Bounds,
        Trap::StackUnderflow,
        Trap::StackOverflow,
        Trap::ReturnUnderflow,
        Trap::ReturnOverflow,
        Trap::IllegalInstruction,
        Trap::BadAddress,
    ];

    /// The hardware's cause after a reset.
    #[doc(hidden)]
    pub const RESET_CODE: u8 = 0;
    /// The hardware's cause after a `halt`.
    #[doc(hidden)]
    pub const HALT_CODE: u8 = 1;

    /// The code of a core that has stopped for an interrupt, which no program sees.
    #[doc(hidden)]
    pub const INTERRUPT_CODE: u8 = 12;

    /// The hardware's cause after this trap.
    #[doc(hidden)]
    pub const fn code(self) -> u8 {
        self as u8 + 2
    }

    /// The trap that a cause stands for, if it is one.
    #[doc(hidden)]
    pub fn from_code(code: u8) -> Option<Trap> {
        Trap::ALL.into_iter().find(|trap| trap.code() == code)
    }

    /// The name in messages and in JSON.
    pub const fn name(self) -> &'static str {
        match self {
            Trap::Overflow => "overflow",
            Trap::DivideByZero => "divide-by-zero",
            Trap::Domain => "domain",
            Trap::Bounds => "bounds",
            Trap::StackUnderflow => "stack-underflow",
            Trap::StackOverflow => "stack-overflow",
            Trap::ReturnUnderflow => "return-underflow",
            Trap::ReturnOverflow => "return-overflow",
            Trap::IllegalInstruction => "illegal-instruction",
            Trap::BadAddress => "bad-address",
        }
    }
}

/// The cycles that `div` and `mod` take on top of their row's: one for each bit of the dividend,
/// less its leading sign bits in whole groups of four. A negative divisor skips none.
pub const fn divide_steps(dividend: i32, divisor: i32) -> u32 {
    if divisor < 0 {
        return 32;
    }
    let magnitude = (dividend ^ (dividend >> 31)) as u32 | 1;
    32 - (magnitude.leading_zeros() & !3)
}
