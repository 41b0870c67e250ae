"""FuseSoC's generator for Hamblin: writes the Verilog, and a core file that lists it."""

import json
import subprocess
import sys
from pathlib import Path

import yaml

VERILOG = "hamblin.v"


def main() -> None:
    """Does what the file that FuseSoC names asks for."""
    request = yaml.safe_load(Path(sys.argv[1]).read_text(encoding="utf-8"))
    parameters = request.get("parameters") or {}
    command = ["hamblin", "verilog", "-o", VERILOG, *map(str, parameters.get("flags", []))]
    if "program" in parameters:
        command.append(str(Path(request["files_root"], parameters["program"]).resolve()))
    try:
        subprocess.run(command, check=True)
    except (OSError, subprocess.CalledProcessError) as failure:
        sys.exit(f"error: {failure}")
    core = {
        "name": request["vlnv"],
        "filesets": {"rtl": {"files": [VERILOG], "file_type": "verilogSource"}},
        "targets": {"default": {"filesets": ["rtl"]}},
    }
    Path("generated.core").write_text(f"CAPI=2:\n{json.dumps(core, indent=1)}\n", encoding="utf-8")


if __name__ == "__main__":
    main()
