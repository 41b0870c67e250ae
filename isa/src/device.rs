//! The registers of the pins, the timer and the interrupts, as `in.dev` and `out.dev` number them.
//!
//! Only a number's low byte counts. A handler's register takes its address, and 0 for none.

/// The most pins that a processor has.
pub const PINS_AT_MOST: u8 = 32;
/// The clock of a machine that is not a board's.
pub const USUAL_CLOCK_HZ: u32 = 24_000_000;
/// The interrupt lines of the user's peripherals.
pub const LINES: u8 = 4;
/// From the cycle in which an instruction would have begun to the first cycle of the handler.
pub const ENTRY_CYCLES: u64 = 4;

/// Plus a pin's number: its level. Any number but 0 is written as high.
pub const PIN: i8 = 0;
/// Plus a pin's number: written, whether it is an output.
pub const DRIVE: i8 = 32;
/// Plus a pin's number: the handler of its rising edge.
pub const ON_RISE: i8 = 64;
/// Plus a pin's number: the handler of its falling edge.
pub const ON_FALL: i8 = 96;
/// Plus a line's number: the handler that runs while it is high.
pub const ON_LINE: i8 = -128;
/// The timer's handler.
pub const ON_TIMER: i8 = -124;
/// Where the next trap leads, with empty stacks.
pub const ON_TRAP: i8 = -123;

/// Read: the code of the trap that led to [`ON_TRAP`].
pub const CAUSE: i8 = -9;
/// Read: [`cycles_per_microsecond`].
pub const MICROSECOND: i8 = -8;
/// Read: the clock's frequency in hertz.
pub const CLOCK_HZ: i8 = -7;
/// Read: -1 if input was lost before any of the bytes read since this was last read.
pub const KEY_LOST: i8 = -6;
/// Read: -1 if a read of the console would not wait.
pub const KEY_READY: i8 = -5;
/// An access waits until an interrupt is requested, even a masked one.
pub const SLEEP: i8 = -4;
/// Written: whether interrupts are held back.
pub const MASK: i8 = -3;
/// Written: the timer's period less one, from which it starts afresh. A negative number stops it.
pub const PERIOD: i8 = -2;
/// The levels of all the pins, a bit for each.
pub const PINS: i8 = -1;

/// The cycles in a microsecond, rounded up, with 16 bits after the point.
pub const fn cycles_per_microsecond(clock_hz: u32) -> u32 {
    ((clock_hz as u64) << 16).div_ceil(1_000_000) as u32
}

/// A bit for each of the first `count` pins.
pub const fn pin_mask(count: u8) -> u32 {
    ((1_u64 << count) - 1) as u32
}

/// The pin that `register` belongs to, if it is one pin's.
pub const fn pin_of(register: i8) -> Option<u8> {
    if register < 0 {
        None
    } else {
        Some(register as u8 % PINS_AT_MOST)
    }
}
