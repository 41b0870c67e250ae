"""The C kernels: their cycles on each peer under Verilator, and their bytes as RV32IMC."""

import struct
from pathlib import Path

from common import HERE, Failure, Kernel, Results, folder, kernels, run
from cores import CORES, Core

GCC = "riscv64-unknown-elf-gcc"
SOURCES = HERE / "kernels"
BARE = ("-mabi=ilp32", "-ffreestanding", "-nostdlib", "-T", str(SOURCES / "link.ld"))


def measure() -> Results:
    """Cycles by core and kernel, and bytes by kernel."""
    benches = {core.name: verilate(core) for core in CORES}
    return {
        "tools": [run(tool, "--version").splitlines()[0] for tool in (GCC, "verilator")],
        "cycles": {
            name: {kernel.name: cycles(bench, kernel) for kernel in kernels()}
            for name, bench in benches.items()
        },
        "bytes": {kernel.name: code_bytes(kernel) for kernel in kernels()},
    }


def verilate(core: Core, main: str = "main.cpp", *defines: str) -> Path:
    """Builds the simulator of one core."""
    build = folder("simulation", Path(core.file).stem, Path(main).stem)
    bench = [HERE / "simulation" / name for name in (f"{core.family}.v", "memory.v", main)]
    flags = ["--cc", "--exe", "--build", "-Wno-fatal", "--timescale", "1ns/1ps", *defines]
    run("verilator", *flags, "--top-module", "bench", "--Mdir", build, *core.sources(), *bench)
    return build / "Vbench"


def link(kernel: Kernel, *flags: str) -> Path:
    """Compiles a kernel. Its size is in the start-up code, where the optimiser cannot see it."""
    program = folder("programs", kernel.name) / "program.elf"
    sources = [SOURCES / "start.S", SOURCES / f"{kernel.name}.c"]
    run(GCC, *flags, *BARE, f"-DSIZE={kernel.size}", *sources, "-lgcc", "-o", program)
    return program


def simulate(bench: Path, program: Path) -> list[int]:
    """The numbers that a bench prints for a program."""
    return [int(number) for number in printed(bench, program).split()]


def printed(bench: Path, program: Path) -> str:
    """All that a bench prints for a program."""
    binary = program.with_suffix(".bin")
    run("riscv64-unknown-elf-objcopy", "-O", "binary", program, binary)
    image = binary.read_bytes()
    words = struct.iter_unpack("<I", image + bytes(-len(image) % 4))
    program.with_suffix(".hex").write_text("".join(f"{word:08x}\n" for (word,) in words))
    return run(bench, cwd=program.parent)


def cycles(bench: Path, kernel: Kernel) -> int:
    """Runs a kernel on a core, and checks its result."""
    result, count = simulate(bench, link(kernel, "-O2", "-march=rv32im"))
    if result != kernel.result:
        raise Failure(f"{kernel.name} gave {result:#x} on {bench}, not {kernel.result:#x}")
    return count


def code_bytes(kernel: Kernel) -> Results:
    """The linked size of the kernel's own functions, and of what it takes from libgcc."""
    program = link(kernel, "-Os", "-march=rv32imac")
    sizes = {"own": 0, "library": 0}
    for line in run("riscv64-unknown-elf-nm", "--print-size", program).splitlines():
        match line.split():
            case [_, size, "t" | "T", name] if name != "prepare":
                sizes["library" if name.startswith("__") else "own"] += int(size, 16)
    return sizes
