// Interrupts a peer at many moments, and prints the most cycles until its handler's first store.
#include <algorithm>
#include <cstdio>

#include "Vbench.h"

int main() {
    const int reset_cycles = 8, pause = 1000, requests = 64;
    Vbench bench;
    int asked = pause, answered = 0, worst = 0;
    for (int cycle = 0; cycle < 2 * pause * requests; cycle++) {
        bench.reset = cycle < reset_cycles;
        bench.request = cycle >= asked;
        bench.clk = 0;
        bench.eval();
        if (bench.request && bench.write && bench.address == 0x80000000) {
            // The first request warms the caches.
            if (answered++ > 0) worst = std::max(worst, cycle + 1 - asked);
            if (answered == requests) return printf("%d\n", worst) < 0;
            asked = cycle + pause + answered;
        }
        bench.clk = 1;
        bench.eval();
    }
    fprintf(stderr, "the handler did not run\n");
    return 1;
}
