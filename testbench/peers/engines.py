"""The engines' speed beside Verilator's, from the criterion benchmark `engines`."""

import json
import os
import platform
import re
import shutil
from pathlib import Path

from common import Results, folder, run


def measure() -> Results:
    """Cycles a second by kernel and simulator, and the computer that they were measured on."""
    home = folder("criterion")
    shutil.rmtree(home)
    os.environ["CRITERION_HOME"] = str(home)
    run("cargo", "bench", "-p", "hamblin-testbench", "--bench", "engines")
    speeds: Results = {}
    for results in sorted(home.glob("*/*/new")):
        kernel, simulator = results.relative_to(home).parts[:2]
        speeds.setdefault(kernel, {})[simulator] = fastest(results)
    return {"computer": processor(), "cycles_per_second": speeds}


def fastest(results: Path) -> int:
    """The cycles a second in the sample that other processes disturbed least."""
    cycles = json.loads((results / "benchmark.json").read_bytes())["throughput"]["Elements"]
    samples = json.loads((results / "sample.json").read_bytes())
    runs = zip(samples["times"], samples["iters"], strict=True)
    return int(cycles * 1e9 / min(nanoseconds / count for nanoseconds, count in runs))


def processor() -> str:
    """The name of this computer's processor."""
    details = Path("/proc/cpuinfo")
    name = details.exists() and re.search(r"model name\s*: (.*)", details.read_text())
    return name[1] if name else platform.machine()
