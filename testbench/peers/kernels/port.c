/* What CoreMark and Dhrystone need of a machine and a C library, the same for every core. */
#include <stdarg.h>
#include <stddef.h>

#ifdef __wasm__
#include <hamblin.h>
static unsigned marks[2], marked;
static void put(int byte) { hamblin_emit(byte); }
void mark(void) { marks[marked++] = hamblin_cycles(); }
#define TIMED (marks[1] - marks[0])
#else
/* simulation/console.cpp prints the bytes, and then the cycles between the marks. */
static void put(int byte) { *(volatile int *)0x80000008 = byte; }
void mark(void) { *(volatile int *)0x8000000C = 0; }
#define TIMED 0
#endif

int benchmark(void);

unsigned kernel(void) {
    benchmark();
    return TIMED;
}

static void put_number(unsigned number, unsigned base) {
    if (number >= base) put_number(number / base, base);
    put("0123456789abcdef"[number % base]);
}

/* It ignores widths. */
int print(const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    for (; *format; format++) {
        if (*format != '%') {
            put(*format);
            continue;
        }
        do format++;
        while (*format == 'l' || *format <= '9');
        if (*format == 'c') put(va_arg(arguments, int));
        else if (*format != 's') put_number(va_arg(arguments, unsigned), *format == 'x' ? 16 : 10);
        else for (const char *text = va_arg(arguments, char *); *text; text++) put(*text);
    }
    va_end(arguments);
    return 0;
}

#ifdef TIME
long time(long *unused) {
    static long calls;
    mark();
    return ++calls;
}

long insn(long *unused) {
    static long calls;
    return ++calls;
}

char *take(size_t bytes) {
    static int heap[64], used;
    used += (bytes + 3) / 4;
    return (char *)&heap[64 - used];
}

char *strcpy(char *to, const char *from) {
    for (char *at = to; (*at++ = *from++);) {}
    return to;
}

int strcmp(const char *one, const char *other) {
    while (*one && *one == *other) one++, other++;
    return (unsigned char)*one - (unsigned char)*other;
}
#else
volatile int seed1_volatile, seed2_volatile, seed3_volatile = 0x66, seed4_volatile = ITERATIONS, seed5_volatile;
unsigned default_num_contexts = 1;
void start_time(void) { mark(); }
void stop_time(void) { mark(); }
unsigned get_time(void) { return 0; }
unsigned time_in_secs(unsigned ticks) { return 0; }
#endif

#ifndef __wasm__
void *memset(void *to, int byte, size_t n) {
    for (volatile char *at = to; n--;) *at++ = byte;
    return to;
}

void *memcpy(void *to, const void *from, size_t n) {
    for (size_t at = 0; at < n; at++) ((volatile char *)to)[at] = ((const char *)from)[at];
    return to;
}
#endif
