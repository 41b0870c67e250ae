//! Blinks pin 3 five times from the timer, and sleeps in between.

#![no_std]
#![no_main]

use core::fmt::Write;

use hamblin_device::{Console, Pin, Shared, clock_hz, every, sleep, start};

const LED: Pin = Pin::new(3);
static TICKS: Shared = Shared::new(0);

extern "C" fn tick() {
    LED.set(TICKS.get().is_multiple_of(2));
    TICKS.set(TICKS.get() + 1);
}

fn main() {
    LED.set_output(true);
    every(clock_hz() / 2, tick);
    while TICKS.get() < 10 {
        sleep();
    }
    let _ = writeln!(Console, "{} ticks", TICKS.get());
}

start!(main);
