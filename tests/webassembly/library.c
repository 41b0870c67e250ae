/* Uses the heap, 64 bits, reals, a switch, pointers to functions and recursion, and prints what it gets. */
#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static uint64_t state = 88172645463325252u;
static uint32_t next(void) {
    state = state * 6364136223846793005u + 1442695040888963407u;
    return state >> 33;
}

struct __attribute__((packed)) Packed {
    char tag;
    int64_t wide;
    int16_t half;
    float real;
};

/* Blocks of many sizes come, grow and go, and none may spoil another. */
static unsigned churn(void) {
    unsigned char *blocks[16] = {0};
    size_t sizes[16] = {0};
    unsigned wrong = 0;
    for (int turn = 0; turn < 600; turn++) {
        unsigned which = next() % 16, size = 1 + next() % 200, how = next() % 4;
        for (size_t at = 0; at < sizes[which]; at++) wrong += blocks[which][at] != which;
        if (how) free(blocks[which]);
        if (how == 2) size = (size + 63) & ~63u;
        blocks[which] = how == 0 ? realloc(blocks[which], size) : how == 1 ? calloc(size, 1) : how == 2 ? aligned_alloc(64, size) : malloc(size);
        wrong += (uintptr_t)blocks[which] % (how == 2 ? 64 : 16);
        wrong += (how == 0 && sizes[which] && *blocks[which] != which) + (how == 1 && blocks[which][size - 1]);
        memset(blocks[which], which, sizes[which] = size);
    }
    for (int which = 0; which < 16; which++) free(blocks[which]);
    void *volatile large = malloc(4000);
    return wrong + !large;
}

static int ackermann(int m, int n) { return !m ? n + 1 : ackermann(m - 1, n ? ackermann(m, n - 1) : 1); }

int main(void) {
    static double (*const volatile functions[])(double) = {sqrt, floor, cbrt};
    volatile struct Packed packed[2] = {{1, -5000000000, -3, 2.5f}, {2, next(), 7, 0.1f}};
    char text[24] = "overlapping";
    memmove(text + 3, text, 12);
    unsigned wrong = churn();
    printf("%u %s %d\n", wrong, text, ackermann(2, 150 + next() % 2));
    for (volatile double x = 0x1.8p-1074; fabs(x) < 1e300; x *= -0x1p500) {
        int exponent;
        double fraction = frexp(x, &exponent);
        printf("%g %d\n", fraction, exponent);
    }
    for (int i = 0; i < 3; i++) {
        int64_t wide = packed[i % 2].wide * packed[i % 2].half;
        printf("%" PRId64 " %" PRId64 " %.12g %g\n", wide / 1000003, wide % -77, functions[i](wide), packed[i % 2].real / 3);
    }
}
