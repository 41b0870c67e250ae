"""`hamblin_mcu` against cocotbext-wishbone's slave. verilog.rs gives it the design and the program."""

import itertools
import sys

import cocotb
from cocotb.clock import Clock
from cocotb.triggers import ClockCycles, RisingEdge, with_timeout
from cocotb_tools.check_results import get_results
from cocotb_tools.runner import get_runner
from cocotbext.wishbone.monitor import WishboneSlave

PORTS = {"cyc": "cyc_o", "stb": "stb_o", "we": "we_o", "adr": "adr_o", "sel": "sel_o"}
PORTS |= {"datwr": "dat_o", "datrd": "dat_i", "ack": "ack_i", "err": "err_i"}
ACK, ERR = 1, 2
CLOCKS_PER_BIT = 8


async def reset(mcu):
    for port in (mcu.buttons, mcu.irq, mcu.pins_i, mcu.wb_ack_i, mcu.wb_err_i, mcu.wb_dat_i):
        port.value = 0
    mcu.uart_rx.value = mcu.rst.value = 1
    Clock(mcu.clk, 10, unit="ns").start()
    await ClockCycles(mcu.clk, 4)
    mcu.rst.value = 0


@cocotb.test()
async def reads_writes_and_an_error_with_wait_states(mcu):
    await reset(mcu)
    seen = []
    WishboneSlave(
        mcu,
        "wb",
        mcu.clk,
        signals_dict=PORTS,
        datgen=itertools.count(0x7000_0000, 0x0101),
        ackgen=itertools.chain([ACK] * 8, [ERR], itertools.repeat(ACK)),
        waitreplygen=itertools.cycle([0, 3, 1, 7, 0]),
        callback=seen.extend,
    )
    await with_timeout(RisingEdge(mcu.halted), 100, "us")
    accesses = [(int(it.adr), None if it.datwr is None else int(it.datwr)) for it in seen]
    copies = [
        [(0x8000_0000 + 4 * n, None), (0xC000_0000, 0x7000_0001 + 0x0101 * n)] for n in range(4)
    ]
    bad_address = 11
    assert accesses == [*itertools.chain(*copies), (0x9000_0000, None), (0xFFFF_FFE0, bad_address)]
    assert {int(it.sel) for it in seen} == {0b1111}


@cocotb.test()
async def a_call_for_attention_ends_an_access_that_is_never_answered(mcu):
    await reset(mcu)
    await with_timeout(RisingEdge(mcu.wb_cyc_o), 100, "us")
    await ClockCycles(mcu.clk, 1000)
    assert mcu.wb_cyc_o.value == 1
    for byte in [0xFF] * 32 + [1, 2, 3, 4]:
        for bit in range(10):
            mcu.uart_rx.value = (0x200 | byte << 1) >> bit & 1
            await ClockCycles(mcu.clk, CLOCKS_PER_BIT)
    assert mcu.wb_cyc_o.value == 0
    await with_timeout(RisingEdge(mcu.uart_tx), 100, "us")


if __name__ == "__main__":
    runner = get_runner("icarus")
    runner.build(sources=["design.v"], hdl_toplevel="hamblin_mcu", timescale=("1ns", "1ps"))
    results = runner.test(test_module="bus_model", hdl_toplevel="hamblin_mcu")
    sys.exit(get_results(results) != (2, 0))
