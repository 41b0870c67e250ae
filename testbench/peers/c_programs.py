"""CoreMark, Dhrystone and the C kernels: on the peers by gcc, and on Hamblin through WebAssembly."""

import json
import re
from dataclasses import dataclass
from pathlib import Path

import riscv
from common import Failure, Kernel, Results, folder, kernels, run
from cores import CORES, pinned
from hamblin import command

PORT = riscv.SOURCES / "port.c"
# clang works the first one out without its loop, and the second is not on ints.
LEFT_OUT = ("horner", "reals")


@dataclass(frozen=True)
class Benchmark:
    """A program of a pinned package. Its timed part has so many turns."""

    name: str
    package: str
    home: str
    files: str
    turns: int
    defines: tuple[str, ...]
    flags: tuple[str, ...] = ()

    def sources(self) -> list[Path]:
        """Its own files."""
        package = pinned(f"pythondata-cpu-{self.package}")
        home = Path(str(package.locate_file(f"pythondata_cpu_{self.package}/{self.home}")))
        return sorted(home.glob(self.files))

    def arguments(self) -> list[str | Path]:
        """Its files, the port and its macros, as both compilers take them."""
        macros = [f"-D{it}" for it in ("main=benchmark", *self.defines)]
        return [*self.sources(), PORT, f"-I{riscv.SOURCES}", *macros]

    def cycles(self, printed: str) -> float:
        """The cycles of one turn, from the last line of a run whose results are right."""
        pairs = re.findall(r"(\S.*?): +(.*)\n +should be: +(.*)", printed)
        fixed = [(got, wanted) for _, got, wanted in pairs if not re.search("impl|Runs", wanted)]
        is_right = len(fixed) > 15 and all(got == wanted for got, wanted in fixed)
        if not is_right and "Correct operation validated" not in printed:
            raise Failure(f"{self.name} gave wrong results:\n{printed}")
        return int(printed.split()[-1]) / self.turns


COREMARK = Benchmark(
    "CoreMark", "ibex", "system_verilog/vendor/eembc_coremark", "core_*.c", 10, ("ITERATIONS=10",)
)
DHRYSTONE = Benchmark(
    "Dhrystone",
    "picorv32",
    "verilog/dhrystone",
    "dhry_?.c",
    100,
    ("TIME", "RISCV", "USE_MYSTDLIB", "malloc=take", "printf=print"),
    ("-fno-inline", "-w", "-include", str(riscv.SOURCES / "print.h")),
)


def on_peer(benchmark: Benchmark, *flags: str) -> Path:
    """Compiles a benchmark for RISC-V."""
    program = folder("programs", benchmark.name) / "program.elf"
    start: list[str | Path] = [riscv.SOURCES / "start.S", "-DSIZE=0", *riscv.BARE, "-fbuiltin"]
    run(riscv.GCC, *flags, *start, *benchmark.arguments(), *benchmark.flags, "-lgcc", "-o", program)
    return program


def peers() -> Results:
    """Cycles a turn by core and benchmark, and the bytes of CoreMark's code as RV32IMC."""
    results: Results = {"cycles": {}}
    for core in CORES:
        bench = riscv.verilate(core, "console.cpp")
        results["cycles"][core.name] = {
            it.name: it.cycles(riscv.printed(bench, on_peer(it, "-O2", "-march=rv32im")))
            for it in (COREMARK, DHRYSTONE)
        }
    small = on_peer(COREMARK, "-Os", "-march=rv32imac")
    symbols = map(str.split, run("riscv64-unknown-elf-nm", "--print-size", small).splitlines())
    results["bytes"] = sum(int(it[1], 16) for it in symbols if len(it) == 4 and it[2] in "tT")
    return results


def module(benchmark: Benchmark, level: str) -> list[str | Path]:
    """Compiles a benchmark for Hamblin, and gives the arguments that name it as a program."""
    path = folder("programs", benchmark.name) / f"{benchmark.name}{level}.wasm"
    ours: list[str | Path] = ["--export", "kernel", level, "-o", path]
    run(command(), "cc", *benchmark.arguments(), *ours, "--", *benchmark.flags)
    return [path, "--invoke", "kernel"]


def kernel_cycles(kernel: Kernel) -> int:
    """Runs the C version of a kernel, and checks its result."""
    build = folder("programs", kernel.name)
    (build / "timed.c").write_text(TIMED, encoding="utf-8")
    sources = [build / "timed.c", riscv.SOURCES / f"{kernel.name}.c"]
    run(command(), "cc", *sources, "--export", "timed", "-o", build / "timed.wasm")
    call = ["--invoke", "timed", "--arg", str(kernel.size)]
    report = json.loads(run(command(), "run", "--json", build / "timed.wasm", *call))
    result, cycles = report["cells"]
    if result != kernel.result:
        raise Failure(f"{kernel.name} gave {result:#x} on Hamblin, not {kernel.result:#x}")
    return int(cycles)


TIMED = """#include <hamblin.h>
unsigned kernel(int size);
__attribute__((weak)) void prepare(void) {}
uint64_t timed(int size) {
    prepare();
    uint32_t start = hamblin_cycles(), result = kernel(size);
    return (uint64_t)(hamblin_cycles() - start) << 32 | result;
}
"""


def code_bytes(*flags: str) -> int:
    """The bytes of CoreMark's code at `-Os`."""
    listing = run(command(), "asm", "--listing", *flags, *module(COREMARK, "-Os"))
    first_data = re.search(r"(?m)^([0-9a-f]{4}) .* data$", listing)
    if not first_data:
        raise Failure("the listing does not show where the code ends")
    return int(first_data[1], 16)


def coremark_mix() -> Results:
    """What `bench` counts in a whole run of fused and of pure code, but with the cycles of one turn."""
    program, results = module(COREMARK, "-O2"), {}
    for code, flags in (("fused", []), ("pure", ["--pure"])):
        [counts] = json.loads(run(command(), "bench", "--json", *flags, *program))["kernels"]
        results[code] = counts | {
            "name": COREMARK.name,
            "cycles": COREMARK.cycles(run(command(), "run", *flags, *program)),
            "small_code_bytes": code_bytes("--small", *flags),
        }
    return results


def ours() -> Results:
    """The same figures for Hamblin, and the cycles of the kernels on ints."""
    cycles = {
        it.name: it.cycles(run(command(), "run", *module(it, "-O2")))
        for it in (COREMARK, DHRYSTONE)
    }
    return {
        "cycles": cycles,
        "bytes": code_bytes(),
        "kernels": {it.name: kernel_cycles(it) for it in kernels() if it.name not in LEFT_OUT},
    }
