"""cocotbext-i2c's devices on the bus of i2c_bench.v. i2c.rs checks the files that this writes."""

import sys
from pathlib import Path

import cocotb
from cocotb.simtime import get_sim_time
from cocotb.triggers import FallingEdge, First, RisingEdge, Timer, with_timeout
from cocotb_tools.check_results import get_results
from cocotb_tools.runner import get_runner
from cocotbext.i2c import I2cMemory

BIT_US = 4


class SlowMemory(I2cMemory):
    """Holds SCL low after each byte that it is sent, for as long as several bits take."""

    async def handle_write(self, data):
        await Timer(400, "us")
        await super().handle_write(data)


class FullMemory(I2cMemory):
    """Acknowledges its address, and no byte after it."""

    async def _recv_byte_ack(self, ack):
        return await super()._recv_byte_ack(1)


async def listen(line, received):
    while True:
        await FallingEdge(line)
        await Timer(BIT_US // 2, "us")
        byte = 0
        for bit in range(8):
            await Timer(BIT_US, "us")
            byte |= int(line.value) << bit
        received.append(byte)


async def record(bench, lines):
    while True:
        lines.append(f"#{int(get_sim_time('ns')) // 100} {bench.scl.value}c {bench.sda.value}d")
        await First(bench.scl.value_change, bench.sda.value_change)


@cocotb.test()
async def the_program_runs_to_its_end(bench):
    await FallingEdge(bench.rst)
    memory = SlowMemory(bench.sda, bench.device_sda, bench.scl, bench.device_scl, addr=0x48)
    memory.write_mem(0, bytes([0xE6, 0xF0]))
    FullMemory(bench.sda, bench.other_sda, bench.scl, bench.other_scl, addr=0x4A)
    console = bytearray()
    lines = [
        "$timescale 100 ns $end $var wire 1 c scl $end $var wire 1 d sda $end",
        "$enddefinitions $end",
    ]
    cocotb.start_soon(listen(bench.uart_tx, console))
    cocotb.start_soon(record(bench, lines))
    await with_timeout(RisingEdge(bench.halted), 100, "ms")
    assert memory.read_mem(0x10, 4) == bytes([0xA5, 0x00, 0xFF, 0x00])
    Path("../console.txt").write_bytes(console)
    Path("../bus.vcd").write_text("\n".join([*lines, f"#{int(get_sim_time('ns')) // 100}\n"]))


if __name__ == "__main__":
    runner = get_runner("icarus")
    runner.build(
        sources=["design.v", "i2c_bench.v"], hdl_toplevel="bench", timescale=("1ns", "1ns")
    )
    results = runner.test(test_module="i2c_device", hdl_toplevel="bench")
    sys.exit(get_results(results) != (1, 0))
