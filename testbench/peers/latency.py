"""The most cycles from a request to a handler's first store, while the program counts in a loop."""

import json

import hamblin
import riscv
from common import Results, folder, run
from cores import CORES, Core

REQUESTS = range(1000, 64_000, 1001)


def measure() -> Results:
    """By core: the cycles if the handler makes the store itself, and if a function does."""
    own = [on_hamblin(body) for body in ("1 leds", "work")]
    return {"Hamblin": own, **{core.name: on_peer(core) for core in CORES}}


def on_peer(core: Core) -> list[int]:
    """Compiles the C handler both ways, and runs it."""
    bench = riscv.verilate(core, "latency.cpp", "-DINTERRUPTS")
    program = folder("programs", "interrupt") / "program.elf"
    sources = [riscv.SOURCES / f"interrupt.{kind}" for kind in "Sc"]
    figures = []
    for call in (0, 1):
        flags = ["-O2", "-march=rv32im_zicsr", f"-DCALL={call}", f"-D{core.family.upper()}"]
        run(riscv.GCC, *flags, *riscv.BARE, *sources, "-o", program)
        figures += riscv.simulate(bench, program)
    return figures


def on_hamblin(body: str) -> int:
    """Reads the figure from a trace. With no -O, the call stays a call."""
    stimulus = folder("programs", "interrupt") / "requests.vcd"
    # The clock is 24 MHz, and each request lasts until the handler has begun.
    changes = [f"#{at * 10**6 // 24} 1a #{(at + 6) * 10**6 // 24} 0a" for at in REQUESTS]
    header = "$timescale 1 ps $end $var wire 1 a irq0 $end $enddefinitions $end"
    stimulus.write_text("\n".join([header, *changes, ""]), encoding="utf-8")
    source = f": work 1 leds ; : handler {body} ; 0 on-irq handler 0 22000 0 do 1+ loop"
    flags = ["--json", "--trace", "--stimulus", str(stimulus)]
    rows = json.loads(run(hamblin.command(), "eval", source, *flags))["trace"]
    stores = [row["cycle"] + row["cycles"] for row in rows if row["word"] == "leds"]
    return max(int(store) - at for store, at in zip(stores, REQUESTS, strict=True))
