"""What the parts of the comparison share: folders, tools, kernels and stored results."""

import json
import re
import struct
import subprocess
from dataclasses import dataclass
from pathlib import Path
from typing import Any

HERE = Path(__file__).resolve().parent
ROOT = HERE.parent.parent
BUILD = ROOT / "target" / "peers"
SEEDS = (1, 2, 3)

Results = dict[str, Any]


class Failure(Exception):
    """A tool is missing or failed, or a kernel gave a wrong result."""


class NotMeasured(Failure):
    """A part has never been run."""


def run(*command: str | Path, cwd: Path = ROOT) -> str:
    """Runs a tool and returns its standard output."""
    try:
        done = subprocess.run(command, cwd=cwd, capture_output=True, text=True, check=False)
    except FileNotFoundError:
        raise Failure(f"{command[0]} is not on PATH; docs/benchmarks.md lists the tools") from None
    if done.returncode != 0:
        raise Failure(f"{command[0]} failed:\n{done.stdout[-2000:]}{done.stderr[-2000:]}")
    return done.stdout


def folder(*names: str) -> Path:
    """A folder for intermediate files, made if it is not there."""
    path = BUILD.joinpath(*names)
    path.mkdir(parents=True, exist_ok=True)
    return path


def replace_file(path: Path, text: str) -> None:
    """Writes a file whole, or leaves the old one."""
    draft = path.with_name(path.name + ".new")
    draft.write_text(text, encoding="utf-8")
    draft.replace(path)


def store(part: str, results: Results) -> None:
    """Keeps a part's results for the report."""
    replace_file(HERE / "results" / f"{part}.json", json.dumps(results, indent=1) + "\n")


def stored(part: str) -> Results:
    """The results of a part's last run."""
    path = HERE / "results" / f"{part}.json"
    if not path.exists():
        raise NotMeasured(f"the part `{part}` has not been run")
    results: Results = json.loads(path.read_text(encoding="utf-8"))
    return results


@dataclass(frozen=True)
class Kernel:
    """A kernel's size and the bits of its result, as its RPN version states them."""

    name: str
    size: int
    result: int


def kernels() -> list[Kernel]:
    """Every kernel in programs/kernels."""
    return [read_kernel(path) for path in sorted((ROOT / "programs" / "kernels").glob("*.rpn"))]


def read_kernel(path: Path) -> Kernel:
    """Finds the size and the expected result in a kernel's source."""
    source = path.read_text(encoding="utf-8")
    size = re.search(r"^(\d+) value n$", source, re.MULTILINE)
    result = re.search(r"^# expect: (\S+)$", source, re.MULTILINE)
    if not size or not result:
        raise Failure(f"{path} does not state its size and its result")
    number = result[1]
    cell = struct.pack("<f", float(number)) if "." in number else struct.pack("<i", int(number))
    return Kernel(path.stem, int(size[1]), int.from_bytes(cell, "little"))
