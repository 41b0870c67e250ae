/* A timer's handler does the program's own work in the middle of it, during a recursion that spills. */
#include <hamblin.h>
#include <stdio.h>
#include <time.h>

static volatile unsigned ticks, edges, wrong, zero;

/* A leaf with an array, which LLVM keeps below the stack pointer. */
__attribute__((noinline)) static uint64_t mix(uint64_t seed) {
    volatile uint64_t words[3] = {seed, seed * seed, seed << 40};
    return words[0] + words[1] + words[2] - seed * seed - (seed << 40);
}

__attribute__((noinline)) static unsigned deep(unsigned n) { return n ? (deep(n - 1) ^ zero) + (mix(n) == n) : 0; }

static void tick(void) {
    ticks++;
    wrong += deep(2) != 2;
}

static void edge(void) { edges++; }

static void rescue(int kind) {
    printf("trap %d\n", kind);
    if (kind != 3) return;
    hamblin_on_trap(rescue);
    printf("%u\n", deep(-1u));
}

int main(void) {
    hamblin_every(2003, tick);
    for (int turn = 0; turn < 20; turn++) {
        unsigned depth = deep(300);
        wrong += depth == 300 ? 0 : 1;
    }
    hamblin_every(0, 0);
    hamblin_on_fall(5, edge);
    hamblin_pin_write(5, true);
    hamblin_output(5);
    for (int level = 0; level < 6; level++) {
        hamblin_pin_write(5, level % 2);
        hamblin_us(20);
    }
    clock_t start = clock();
    hamblin_ms(2);
    long took = (clock() - start) / (CLOCKS_PER_SEC / 1000);
    printf("%u wrong, ticks: %s, edges: %u, clock: %ld ms\n", wrong, ticks > 100 ? "yes" : "no", edges, took);
    hamblin_on_trap(rescue);
    return ticks / zero;
}
