// Runs each image in the file `images` with no fault, and prints its cycles and its last address.
// Then prints, for each fault, whether any image behaves differently with it.
//
// An image's number is also the buttons that are pressed. It watches only what the workout's test
// compares between the engines.

#include <array>
#include <fstream>
#include <iostream>
#include <iterator>
#include <tuple>
#include <vector>

#include "Machine.h"

using Bytes = std::vector<uint8_t>;

struct Run {
    std::vector<std::array<uint32_t, 5>> retirements;
    Bytes memory, output;
    uint32_t cycles = 0, pc = 0, cause = 0, leds = 0;

    bool operator==(const Run& other) const {
        return std::tie(retirements, memory, output, pc, cause, leds)
            == std::tie(other.retirements, other.memory, other.output, other.pc, other.cause, other.leds);
    }
};

static Bytes read(const char* name) {
    std::ifstream file(name, std::ios::binary);
    return Bytes(std::istreambuf_iterator<char>(file), {});
}

// What memory's four lanes show after this clock edge.
static uint32_t access(const Machine& machine, Bytes& memory) {
    uint32_t data = machine.next_read_data;
    const uint32_t words[] = {machine.memory_words_0, machine.memory_words_1, machine.memory_words_2, machine.memory_words_3};
    for (int lane = 0; lane < 4; lane++) {
        uint8_t& byte = memory[(4 * words[lane] + lane) % memory.size()];
        if (machine.memory_read_lanes >> lane & 1) data = (data & ~(0xFFu << 8 * lane)) | uint32_t(byte) << 8 * lane;
        if (machine.memory_write_lanes >> lane & 1) byte = machine.memory_write_data >> 8 * lane;
    }
    return data;
}

static Run run(const Bytes& image, const Bytes& input, uint8_t buttons, int fault, uint32_t most_clocks) {
    Machine machine;
    Run run;
    run.memory = image;
    machine.next_fault = fault;
    machine.next_buttons = buttons;
    size_t received = 0;
    uint32_t cycles = 0;
    for (uint32_t clocks = 0; clocks < most_clocks && !machine.stopped; clocks++) {
        machine.clock = 0;
        machine.eval();
        const bool retires = machine.retire;
        const uint32_t pc = machine.pc;
        cycles += machine.counting;
        if (machine.tx_valid) run.output.push_back(machine.tx_data);
        received += machine.rx_ready;
        machine.next_rx_valid = received < input.size();
        machine.next_rx_data = machine.next_rx_valid ? input[received] : 0;
        machine.next_read_data = access(machine, run.memory);
        machine.clock = 1;
        machine.eval();
        if (retires) run.cycles = cycles;
        const uint32_t depth = machine.depth;
        if (retires || machine.stopped)
            run.retirements.push_back({pc, run.cycles, depth, depth > 0 ? machine.n1 : 0, depth > 1 ? machine.n2 : 0});
    }
    run.pc = machine.pc;
    run.cause = machine.stopped ? machine.cause : 0;
    run.leds = machine.leds;
    return run;
}

int main(int, char** arguments) {
    const int faults = atoi(arguments[1]), size = atoi(arguments[2]);
    // An instruction that traps is not counted, and may take this long.
    const uint32_t slack = 100;
    const Bytes all = read("images"), input = read("input");
    std::vector<std::pair<Bytes, Run>> cases;
    for (auto start = all.begin(); start != all.end(); start += size) {
        const Bytes image(start, start + size);
        cases.emplace_back(image, run(image, input, cases.size(), 0, 1'000'000));
        std::cout << cases.back().second.cycles << ' ' << cases.back().second.pc << '\n';
    }
    for (int fault = 1; fault <= faults; fault++) {
        bool same = true;
        for (size_t number = 0; same && number < cases.size(); number++) {
            const auto& [image, expected] = cases[number];
            same = run(image, input, number, fault, expected.cycles + slack) == expected;
        }
        std::cout << (same ? "survived" : "caught") << std::endl;
    }
}
