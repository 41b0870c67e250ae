"""The peers, whose Verilog comes from the packages that requirements.txt pins."""

from dataclasses import dataclass
from importlib import metadata
from pathlib import Path

from common import HERE, Failure


@dataclass(frozen=True)
class Core:
    """A RISC-V core. Its family names its package and its files in simulation/ and systems/."""

    name: str
    family: str
    file: str
    caches_fill_block_ram: bool = False

    def sources(self) -> list[Path]:
        """The core's own Verilog, and the wrapper that gives it its settings."""
        package = pinned(f"pythondata-cpu-{self.family}")
        own = package.locate_file(f"pythondata_cpu_{self.family}/verilog/{self.file}")
        return [Path(str(own)), HERE / "systems" / f"{self.family}_core.v"]


CORES = (
    Core("PicoRV32", "picorv32", "picorv32.v"),
    Core("VexRiscv Lite", "vexriscv", "VexRiscv_Lite.v"),
    Core("VexRiscv", "vexriscv", "VexRiscv.v", caches_fill_block_ram=True),
)


def pinned(name: str) -> metadata.Distribution:
    """An installed package, which must have the version in requirements.txt."""
    requirements = HERE / "requirements.txt"
    for package in metadata.distributions(name=name):
        if f"{name}=={package.version}" in requirements.read_text(encoding="utf-8").split():
            return package
    raise Failure(f"{name} is missing or of another version: pip install -r {requirements}")
