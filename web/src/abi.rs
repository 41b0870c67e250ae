//! The module's two exports. The worker fills the buffer that `reserve` gives it, and calls `call`.
//!
//! The only unsafe thing here is a fixed name for each. wasm-bindgen would hide that, but compiling
//! its command, even unoptimised, takes 4.4 minutes of processor time, which each CI run would pay.
#![allow(unsafe_code)]

use std::cell::RefCell;

use crate::Bench;

thread_local! {
    static BUFFER: RefCell<Vec<u8>> = RefCell::default();
    static BENCH: RefCell<Bench> = RefCell::default();
}

/// Gives room for a request and its bytes.
#[unsafe(no_mangle)]
extern "C" fn reserve(length: usize) -> *mut u8 {
    BUFFER.set(vec![0; length]);
    BUFFER.with_borrow_mut(|buffer| buffer.as_mut_ptr())
}

/// Answers the request, which is the first `length` bytes. The result points to the lengths of the
/// answer and of its bytes, in 32 bits each, which those two follow.
#[unsafe(no_mangle)]
extern "C" fn call(length: usize) -> *const u8 {
    BUFFER.with_borrow_mut(|buffer| {
        let (request, bytes) = buffer.split_at(length);
        let (answer, bytes) = BENCH.with_borrow_mut(|bench| bench.answer(request, bytes));
        let lengths = [answer.len(), bytes.len()].map(|it| (it as u32).to_le_bytes());
        *buffer = [lengths.as_flattened(), answer.as_bytes(), &bytes].concat();
        buffer.as_ptr()
    })
}
