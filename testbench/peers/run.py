"""Measures Hamblin beside PicoRV32, VexRiscv and Verilator, and renews docs/benchmarks.md.

Each part keeps its results in results/PART.json, so that one can be renewed alone.
"""

import argparse
import sys
from collections.abc import Callable

import c_programs
import engines
import hamblin
import latency
import layout
import report
import riscv
from common import Failure, Results, store

PARTS: dict[str, Callable[[], Results]] = {
    "peer-kernels": riscv.measure,
    "peer-layout": layout.measure,
    "peer-c": c_programs.peers,
    "c": c_programs.ours,
    "coremark-mix": c_programs.coremark_mix,
    "kernels": hamblin.kernels,
    "pure-kernels": hamblin.pure_kernels,
    "formulas": hamblin.formulas,
    "layout": hamblin.layout,
    "latency": latency.measure,
    "engines": engines.measure,
}


def main() -> None:
    """Runs the parts that the command line names, then writes the report."""
    parser = argparse.ArgumentParser(description=__doc__)
    names = f"{', '.join(PARTS)}, or report for none of them"
    parser.add_argument("parts", nargs="*", metavar="PART", help=f"{names} (default: all)")
    parts = parser.parse_args().parts or list(PARTS)
    if unknown := set(parts) - {*PARTS, "report"}:
        parser.error(f"no part is called {min(unknown)}; there are {names}")
    try:
        for part in filter(PARTS.__contains__, parts):
            print(part, file=sys.stderr)
            store(part, PARTS[part]())
        report.write()
    except Failure as failure:
        sys.exit(f"error: {failure}")


if __name__ == "__main__":
    main()
