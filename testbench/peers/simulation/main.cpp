// Runs a peer until its kernel has returned twice, and prints the second run's result and cycles.
#include <cinttypes>
#include <cstdio>

#include "Vbench.h"
#include "verilated.h"

int main(int argc, char **argv) {
    const uint64_t reset_cycles = 8, cycle_limit = 100000000;
    Verilated::commandArgs(argc, argv);
    Vbench bench;
    uint64_t started = 0;
    bool warm = false;
    for (uint64_t cycle = 0; cycle < cycle_limit; cycle++) {
        bench.reset = cycle < reset_cycles;
        bench.clk = 0;
        bench.eval();
        if (!bench.reset && bench.write) {
            if (bench.address == 0x80000000) started = cycle;
            if (bench.address == 0x80000004) {
                if (warm) {
                    printf("%" PRIu32 " %" PRIu64 "\n", bench.data, cycle - started);
                    return 0;
                }
                warm = true;
            }
        }
        bench.clk = 1;
        bench.eval();
    }
    fprintf(stderr, "the kernel did not return\n");
    return 1;
}
