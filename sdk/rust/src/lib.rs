//! Pins, time, interrupts and the I/O region, for Rust that runs on the Hamblin processor.
//!
//! A program is `no_std` and `no_main`, and names its first function with [`start!`]. What a handler
//! shares with the rest goes in a [`Shared`]. **Atomics will not do**: for this target, which has no
//! threads, rustc makes them plain loads and stores, and moves those out of loops.

#![no_std]

use core::cell::UnsafeCell;
use core::fmt;

// None of these touches linear memory, except through a handler, which is a safe function.
#[link(wasm_import_module = "hamblin")]
unsafe extern "C" {
    safe fn io_read(address: u32) -> u32;
    safe fn io_write(value: u32, address: u32);
    safe fn device_read(number: i32) -> u32;
    safe fn device_write(value: u32, number: i32);
    safe fn interrupt_entry(handler: extern "C" fn()) -> u32;
    safe fn trap_entry(handler: extern "C" fn(u32)) -> u32;
    safe fn wait_ms(milliseconds: u32);
    safe fn wait_us(microseconds: u32);
}

const CONSOLE: u32 = 0xFFFF_FFFC;
const LEDS: u32 = 0xFFFF_FFF8;
const BUTTONS: u32 = 0xFFFF_FFF4;
const CYCLES: u32 = 0xFFFF_FFF0;

/// The registers of the devices, or the first of a row of them.
mod register {
    pub const PIN: i32 = 0;
    pub const DRIVE: i32 = 32;
    pub const ON_RISE: i32 = 64;
    pub const ON_FALL: i32 = 96;
    pub const ON_LINE: i32 = -128;
    pub const ON_TIMER: i32 = -124;
    pub const ON_TRAP: i32 = -123;
    pub const CLOCK_HZ: i32 = -7;
    pub const SLEEP: i32 = -4;
    pub const MASK: i32 = -3;
    pub const PERIOD: i32 = -2;
}

/// Makes `main` the program's first function, and a panic a trap. It also asks for a direct memory,
/// which interrupts need.
#[macro_export]
macro_rules! start {
    ($main:path) => {
        #[unsafe(no_mangle)]
        extern "C" fn _start() {
            $main();
        }

        #[unsafe(link_section = "hamblin.direct")]
        static _HAMBLIN_DIRECT: [u8; 1] = [0];

        #[panic_handler]
        fn _panic(_: &core::panic::PanicInfo) -> ! {
            core::arch::wasm32::unreachable()
        }
    };
}

/// A word that a handler shares with the rest of the program. Put [`masked`] around a `get` and a
/// `set` that belong together.
#[derive(Debug, Default)]
pub struct Shared(UnsafeCell<u32>);

// SAFETY: there is one processor, and an aligned word is read or written by one of its instructions.
unsafe impl Sync for Shared {}

impl Shared {
    /// One that starts with `value`.
    pub const fn new(value: u32) -> Self {
        Self(UnsafeCell::new(value))
    }

    /// What it holds now.
    #[inline]
    pub fn get(&self) -> u32 {
        // SAFETY: the pointer is to its own cell. Only a volatile read stays in a loop that waits.
        unsafe { self.0.get().read_volatile() }
    }

    /// Replaces what it holds.
    #[inline]
    pub fn set(&self, value: u32) {
        // SAFETY: as for `get`.
        unsafe { self.0.get().write_volatile(value) }
    }
}

/// One of the 32 pins. They start as inputs.
#[derive(Clone, Copy, Debug)]
pub struct Pin(i32);

impl Pin {
    /// The pin with this number, which must be below 32.
    pub const fn new(number: u8) -> Self {
        assert!(number < 32);
        Self(number as i32)
    }

    /// Drives it, or lets it go.
    #[inline]
    pub fn set_output(self, is_driven: bool) {
        device_write(is_driven.into(), register::DRIVE + self.0);
    }

    /// Sets the level that it has while it is an output.
    #[inline]
    pub fn set(self, high: bool) {
        device_write(high.into(), register::PIN + self.0);
    }

    /// Its level.
    #[inline]
    pub fn is_high(self) -> bool {
        device_read(register::PIN + self.0) != 0
    }

    /// Runs `handler` at each rising edge.
    #[inline]
    pub fn on_rise(self, handler: extern "C" fn()) {
        device_write(interrupt_entry(handler), register::ON_RISE + self.0);
    }

    /// Runs `handler` at each falling edge.
    #[inline]
    pub fn on_fall(self, handler: extern "C" fn()) {
        device_write(interrupt_entry(handler), register::ON_FALL + self.0);
    }
}

/// Runs `handler` each `period` cycles, up to 2³¹; 0 stops it.
#[inline]
pub fn every(period: u32, handler: extern "C" fn()) {
    assert!(period <= 1 << 31);
    device_write(interrupt_entry(handler), register::ON_TIMER);
    device_write(period.wrapping_sub(1), register::PERIOD);
}

/// Runs `handler` while this line of the peripherals, from 0 to 3, is high.
#[inline]
pub fn on_irq(line: u8, handler: extern "C" fn()) {
    assert!(line < 4);
    device_write(
        interrupt_entry(handler),
        register::ON_LINE + i32::from(line),
    );
}

/// The next trap empties the stacks, and runs `handler` with its kind. The program ends if that returns.
#[inline]
pub fn on_trap(handler: extern "C" fn(u32)) {
    device_write(trap_entry(handler), register::ON_TRAP);
}

/// Does `work` with interrupts held back, and then lets them run. It does not nest.
#[inline]
pub fn masked<T>(work: impl FnOnce() -> T) -> T {
    device_write(1, register::MASK);
    let result = work();
    device_write(0, register::MASK);
    result
}

/// Waits for the next interrupt.
#[inline]
pub fn sleep() {
    device_write(0, register::SLEEP);
}

/// The cycles in a second.
#[inline]
pub fn clock_hz() -> u32 {
    device_read(register::CLOCK_HZ)
}

/// The low 32 bits of the count of the program's cycles.
#[inline]
pub fn cycles() -> u32 {
    io_read(CYCLES)
}

/// Waits at least so many milliseconds.
#[inline]
pub fn ms(milliseconds: u32) {
    wait_ms(milliseconds);
}

/// Waits at least so many microseconds.
#[inline]
pub fn us(microseconds: u32) {
    wait_us(microseconds);
}

/// Reads a word of the I/O region, which starts at 0x8000_0000.
#[inline]
pub fn read(address: u32) -> u32 {
    io_read(address)
}

/// Writes a word of the I/O region.
#[inline]
pub fn write(address: u32, value: u32) {
    io_write(value, address);
}

/// Lights an LED for each bit that is set.
#[inline]
pub fn leds(lit: u8) {
    io_write(lit.into(), LEDS);
}

/// A bit for each button that is pressed.
#[inline]
pub fn buttons() -> u8 {
    io_read(BUTTONS) as u8
}

/// The serial line, for `write!`.
#[derive(Clone, Copy, Debug)]
pub struct Console;

impl Console {
    /// Waits for a byte, unless the input has ended.
    #[inline]
    pub fn key(self) -> Option<u8> {
        io_read(CONSOLE).try_into().ok()
    }
}

impl fmt::Write for Console {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        text.bytes().for_each(|byte| io_write(byte.into(), CONSOLE));
        Ok(())
    }
}
