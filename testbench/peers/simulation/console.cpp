// Runs a peer until its kernel has returned. Prints its text, and then the cycles between its two marks.
#include <cinttypes>
#include <cstdio>

#include "Vbench.h"
#include "verilated.h"

int main(int argc, char **argv) {
    const uint64_t reset_cycles = 8, cycle_limit = 100000000;
    Verilated::commandArgs(argc, argv);
    Vbench bench;
    uint64_t between = 0;
    for (uint64_t cycle = 0; cycle < cycle_limit; cycle++) {
        bench.reset = cycle < reset_cycles;
        bench.clk = 0;
        bench.eval();
        if (!bench.reset && bench.write) {
            if (bench.address == 0x80000008) putchar(bench.data);
            if (bench.address == 0x8000000C) between = cycle - between;
            if (bench.address == 0x80000004) {
                printf("%" PRIu64 "\n", between);
                return 0;
            }
        }
        bench.clk = 1;
        bench.eval();
    }
    fprintf(stderr, "the kernel did not return\n");
    return 1;
}
