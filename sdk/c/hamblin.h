/* Pins, time, interrupts and the I/O region of the Hamblin processor. docs/devices.md explains each. */
#ifndef HAMBLIN_H
#define HAMBLIN_H

#include <stdbool.h>
#include <stdint.h>

#define HAMBLIN_IMPORT_(name) __attribute__((import_module("hamblin"), import_name(#name)))

/* The instructions `in`, `out`, `in.dev` and `out.dev`. As there, a value comes before its place. */
HAMBLIN_IMPORT_(io_read) uint32_t hamblin_in_(uint32_t address);
HAMBLIN_IMPORT_(io_write) void hamblin_out_(uint32_t value, uint32_t address);
HAMBLIN_IMPORT_(device_read) uint32_t hamblin_in_dev_(int number);
HAMBLIN_IMPORT_(device_write) void hamblin_out_dev_(uint32_t value, int number);
HAMBLIN_IMPORT_(interrupt_entry) uint32_t hamblin_interrupt_entry_(void (*handler)(void));
HAMBLIN_IMPORT_(trap_entry) uint32_t hamblin_trap_entry_(void (*handler)(int kind));

/* The register of one of `count` pins or lines. Any other number traps. */
static inline int hamblin_one_of_(int first, unsigned count, unsigned number) {
    if (number >= count) __builtin_trap();
    return first + (int)number;
}

/* The I/O region: whole words, from 0x80000000 up. */
static inline uint32_t hamblin_io_read(uint32_t address) { return hamblin_in_(address); }
static inline void hamblin_io_write(uint32_t address, uint32_t value) { hamblin_out_(value, address); }

/* The console. `hamblin_key` waits for a byte, and gives -1 once the input has ended. */
static inline void hamblin_emit(int byte) { hamblin_out_((uint32_t)byte, -4u); }
static inline int hamblin_key(void) { return (int)hamblin_in_(-4u); }
static inline bool hamblin_key_ready(void) { return hamblin_in_dev_(-5); }
static inline void hamblin_leds(uint32_t lit) { hamblin_out_(lit, -8u); }
static inline uint32_t hamblin_buttons(void) { return hamblin_in_(-12u); }

/* Pins start as inputs. */
static inline void hamblin_output(unsigned pin) { hamblin_out_dev_(1, hamblin_one_of_(32, 32, pin)); }
static inline void hamblin_input(unsigned pin) { hamblin_out_dev_(0, hamblin_one_of_(32, 32, pin)); }
static inline void hamblin_pin_write(unsigned pin, bool high) { hamblin_out_dev_(high, hamblin_one_of_(0, 32, pin)); }
static inline bool hamblin_pin_read(unsigned pin) { return hamblin_in_dev_(hamblin_one_of_(0, 32, pin)); }
static inline void hamblin_pins_write(uint32_t levels) { hamblin_out_dev_(levels, -1); }
static inline uint32_t hamblin_pins_read(void) { return hamblin_in_dev_(-1); }

/* Time. The count of cycles wraps. */
static inline uint32_t hamblin_cycles(void) { return hamblin_in_(-16u); }
static inline uint32_t hamblin_clock_hz(void) { return hamblin_in_dev_(-7); }
HAMBLIN_IMPORT_(wait_ms) void hamblin_ms(uint32_t milliseconds);
HAMBLIN_IMPORT_(wait_us) void hamblin_us(uint32_t microseconds);

/* Interrupts. A null handler is none. What a handler shares with the program must be `volatile`. Only up to 32
 * bits are read or written in one step: mask interrupts around anything else, `++` too. */
static inline void hamblin_handle_(int number, void (*handler)(void)) {
    hamblin_out_dev_(handler ? hamblin_interrupt_entry_(handler) : 0, number);
}

/* Runs `handler` each `period` cycles, up to 2^31; 0 stops it. */
static inline void hamblin_every(uint32_t period, void (*handler)(void)) {
    if (period > 0x80000000u) __builtin_trap();
    hamblin_handle_(-124, handler);
    hamblin_out_dev_(period - 1, -2);
}

static inline void hamblin_on_rise(unsigned pin, void (*handler)(void)) { hamblin_handle_(hamblin_one_of_(64, 32, pin), handler); }
static inline void hamblin_on_fall(unsigned pin, void (*handler)(void)) { hamblin_handle_(hamblin_one_of_(96, 32, pin), handler); }
static inline void hamblin_on_irq(unsigned line, void (*handler)(void)) { hamblin_handle_(hamblin_one_of_(-128, 4, line), handler); }
static inline void hamblin_mask(void) { hamblin_out_dev_(1, -3); }
static inline void hamblin_unmask(void) { hamblin_out_dev_(0, -3); }
static inline void hamblin_sleep(void) { hamblin_out_dev_(0, -4); }

/* The next trap empties the stacks and runs `handler`. The program ends if that returns. */
static inline void hamblin_on_trap(void (*handler)(int kind)) {
    hamblin_out_dev_(handler ? hamblin_trap_entry_(handler) : 0, -123);
}

#endif
