"""How far an outside tool has come, read from its log and its files."""

import re
from pathlib import Path

from vdw.core.control import Progress

_STAGES = {
    "ghdl": "reading the VHDL",
    "python3": "preparing the Verilog",
    "verilator": "translating the Verilog to C++",
    "ecppll": "setting up the clock",
    "yosys": "synthesizing",
    "nextpnr-ecp5": "placing",
    "nextpnr-ice40": "placing",
    "ecppack": "packing the bitstream",
    "icepack": "packing the bitstream",
}
_FIRST_USE = "Preparing to run yowasp-"
_YOSYS_PASS = re.compile(r"[\d.]+ Executing (\w+) pass")
_ARCS = re.compile(r"Info: Routing (\d+) arcs")
_ARCS_LEFT = re.compile(r"Info: +\d+ \|[ \d]+\|[ \d]+\| +(\d+)")


class ToolWatch:
    def __init__(self, tool: str, log: Path) -> None:
        self._tool, self._log, self._read = tool, log, 0
        self._stage = _STAGES.get(tool, f"running {tool}")
        self._latest = Progress(self._stage)

    def progress(self) -> Progress:
        with self._log.open("rb") as stream:
            stream.seek(self._read)
            lines, newline, _ = stream.read().rpartition(b"\n")
        self._read += len(lines) + len(newline)
        for line in lines.decode("ascii", "ignore").splitlines():
            self._latest = self._after(line)
        return (self._tool == "verilator" and _compiling(self._log.with_name("obj_dir"))) or self._latest

    def _after(self, line: str) -> Progress:
        latest = self._latest
        if line.startswith(_FIRST_USE):
            return Progress(f"compiling {self._tool} for its first use")
        if found := _YOSYS_PASS.match(line):
            return Progress(self._stage, figures={"pass": found[1].lower()})
        if found := _ARCS.match(line):
            return Progress("routing", 0, int(found[1]))
        if latest.total and (found := _ARCS_LEFT.match(line)):
            return Progress("routing", max(latest.total - int(found[1]), 0), latest.total)
        return latest if latest.total or latest.figures else Progress(self._stage)


def _compiling(folder: Path) -> Progress | None:
    """By the list that Verilator writes for make, once it is there."""
    listing = "".join(path.read_text("ascii", "ignore") for path in folder.glob("*_classes.mk"))
    if not (units := re.findall(r"^\t(\w+)", listing, re.MULTILINE)):
        return None
    if "VM_PARALLEL_BUILDS = 1" not in listing:
        # All of a small design is compiled as one file, beside Verilator's library.
        units = ["design", *(unit for unit in units if unit.startswith("verilated"))]
    total = len([*units, "harness"])
    done = min(len(list(folder.glob("*.o"))), total)
    return Progress("compiling the simulator", done, total, {"done": f"{done} of {total} files"})
