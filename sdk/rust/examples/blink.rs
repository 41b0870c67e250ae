//! Blinks pin 3 five times from the timer, and sleeps in between.

#![no_std]
#![no_main]

use core::fmt::Write;
use core::sync::atomic::{AtomicU32, Ordering::Relaxed};

use hamblin_device::{Console, Pin, clock_hz, every, sleep, start};

const LED: Pin = Pin::new(3);
static TICKS: AtomicU32 = AtomicU32::new(0);

extern "C" fn tick() {
    LED.set(TICKS.fetch_add(1, Relaxed).is_multiple_of(2));
}

fn main() {
    LED.set_output(true);
    every(clock_hz() / 2, tick);
    while TICKS.load(Relaxed) < 10 {
        sleep();
    }
    let _ = writeln!(Console, "{} ticks", TICKS.load(Relaxed));
}

start!(main);
