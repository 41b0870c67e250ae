"""Hamblin's own figures, from the `hamblin` command."""

import json
import os
import re
import shutil
import sys
from concurrent.futures import ThreadPoolExecutor
from functools import cache, partial
from pathlib import Path

from common import ROOT, SEEDS, Failure, Results, folder, run
from layout import CHIPS, Chip, read_report

FORMULAS = {
    "Sum of four": "a + b + c + d",
    "Determinant, 2 by 2": "a*d - b*c",
    "Dot product of three": "a*x + b*y + c*z",
    "Ratio of products of sums": "((a + b)*(c + d)) / ((p + q)*(x + y))",
    "Distance between points": "sqrt((a - x)^2 + (b - y)^2)",
    "Root of a quadratic": "(-b + sqrt(b^2 - 4*a*c)) / (2*a)",
    "Horner's rule, degree 4": "(((a*x + b)*x + c)*x + d)*x + p",
    "Celsius to Fahrenheit": "c*1.8 + 32",
    "Determinant, 3 by 3": "a*(q*z - r*y) - b*(p*z - r*x) + c*(p*y - q*x)",
    "Heron's area": "sqrt((a+b+c)/2 * ((a+b+c)/2 - a) * ((a+b+c)/2 - b) * ((a+b+c)/2 - c))",
}
VALUES = {"a": 3, "b": 9, "c": 6.5, "d": 2, "p": 7, "q": 1.5, "r": 8, "x": 4, "y": 5, "z": 11}


@cache
def command() -> Path:
    """The `hamblin` that $HAMBLIN names, or else a fresh release build."""
    if chosen := os.environ.get("HAMBLIN"):
        return Path(chosen).resolve()
    run("cargo", "build", "--release")
    return ROOT / "target" / "release" / "hamblin"


def kernels(*flags: str) -> Results:
    """Each kernel's figures, and its bytes as small code."""
    bench = ("bench", "--json", "--no-speed", "--board", "icebreaker", *flags)
    fast, small = (
        json.loads(run(command(), *bench, flag))["kernels"] for flag in ("-O", "--small")
    )
    return {
        kernel["name"]: kernel | {"small_code_bytes": other["code_bytes"]}
        for kernel, other in zip(fast, small, strict=True)
    }


def pure_kernels() -> Results:
    """The same with no fused instruction."""
    return kernels("--pure")


def formulas() -> Results:
    """What each formula takes on each machine, with a real in each variable."""
    flags = ["--json", "-O", "--infix", *(f"--set={k}={float(v)}" for k, v in VALUES.items())]
    results: Results = {}
    for name, formula in FORMULAS.items():
        report = json.loads(run(command(), "compare", *flags, formula))
        machines = [report["machines"][0], report["fused"], *report["machines"][1:]]
        counts = ("instructions", "cycles", "code_bytes", "memory_accesses", "temporaries")
        results[name] = {"formula": formula} | {
            count: [machine[count] for machine in machines] for count in counts
        }
    return results


def layout() -> Results:
    """A report for each chip, system and seed."""
    systems = {"Hamblin": [], "Hamblin, no FPU": ["--no-fpu"]}
    command()  # Built once, before the threads need it.
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        started = {
            (chip.name, name): pool.map(partial(synthesise, chip, flags), SEEDS)
            for chip in CHIPS
            for name, flags in systems.items()
        }
        return {
            chip.name: {name: list(started[chip.name, name]) for name in systems} for chip in CHIPS
        }


def synthesise(chip: Chip, flags: list[str], seed: int) -> Results:
    """Builds a bitstream. The Fmax is `synth`'s own, which also bounds the paths through DSPs."""
    arguments = ["--board", chip.board, "--clock-hz", f"{chip.mhz}000000", "--seed", str(seed)]
    print(" ", *arguments, *flags, file=sys.stderr)
    build = folder("layout", chip.name, f"hamblin-{seed}{''.join(flags)}")
    # The user's cache may hold other tools than the peers get, and an earlier build's result.
    shutil.rmtree(build / "hamblin", ignore_errors=True)
    apart = ["env", f"XDG_CACHE_HOME={build}", f"YOWASP_CACHE_DIR={folder('yowasp')}"]
    try:
        built = run(
            *apart, command(), "synth", "--json", *arguments, *flags, "-o", "bitstream", cwd=build
        )
        fmax = json.loads(built)["fmax_mhz"]
    except Failure as failure:
        missed = re.search(r"misses timing.* reached ([\d.]+) MHz", str(failure))
        if not missed:
            raise
        fmax = float(missed[1])
    return read_report(chip, build / "bitstream.build" / "report.json") | {"fmax_mhz": fmax}
