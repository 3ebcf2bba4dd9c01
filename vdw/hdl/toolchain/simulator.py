"""The board's VHDL in Verilator or GHDL, run in bursts of cycles."""

import subprocess
import tempfile
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

from vdw.core.control import Control
from vdw.core.errors import InputError, VdwError, excerpt
from vdw.hdl.design import SIMULATORS, Design
from vdw.hdl.layout import STACK_ENTRIES
from vdw.hdl.toolchain.flow import VERILOG, verilog_steps
from vdw.hdl.toolchain.sources import CORE, SETTINGS, repair_script, shipped, vhdl_files
from vdw.hdl.toolchain.tools import Step, find_tool, make, require_tool, run_step

_VERILATOR = (
    *("--cc", "--exe", "--build", "-O3", "--default-language", "1364-2005", "-Wno-fatal", "-Wno-lint"),
    *("--top-module", "board", "-MAKEFLAGS", "OPT_FAST=-O1 OPT_GLOBAL=-O1", "-o", "../simulator"),
)


class Simulator:
    """A running simulation. Its serial line takes one cycle a bit, to keep the bytes cheap."""

    def __init__(self, name: str, process: subprocess.Popen[str]) -> None:
        self.name = name
        self._process = process

    def run(self, data: bytes, cycles: int, *, reset: bool = False) -> tuple[bytes, bool]:
        """Send bytes, then run some more cycles. Gives the bytes that came back, and whether it is busy."""
        assert self._process.stdin and self._process.stdout
        try:
            print(int(reset), cycles, len(data), *data, file=self._process.stdin, flush=True)
            busy, *answer = map(int, self._process.stdout.readline().split())
        except (OSError, ValueError):
            raise VdwError(f"the simulation in {self.name} ended unexpectedly") from None
        return bytes(answer), bool(busy)


@contextmanager
def open_simulator(design: Design, control: Control, name: str | None = None) -> Iterator[Simulator]:
    """Start a simulation, in Verilator where present and GHDL otherwise. Verilator's builds are cached."""
    if name is None:
        name = "verilator" if all(map(find_tool, ("verilator", "make", "g++"))) else "ghdl"
    if name not in SIMULATORS:
        raise InputError(f"there is no simulator {excerpt(name)}; choose from {', '.join(SIMULATORS)}")
    with ExitStack() as stack:
        folder = Path(stack.enter_context(tempfile.TemporaryDirectory(prefix="vdw-sim-")))
        command = _verilate(design, control) if name == "verilator" else _analyze(design, folder, control)
        # In a process group of its own it outlives Ctrl-C until we end it. It also ends with its input.
        process = subprocess.Popen(
            command, cwd=folder, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True, process_group=0
        )
        stack.callback(_end, process)
        simulator = Simulator(name, process)
        simulator.run(b"", 0, reset=True)
        yield simulator


def _end(process: subprocess.Popen[str]) -> None:
    process.kill()
    with suppress(OSError):
        process.communicate()


def _verilate(design: Design, control: Control) -> list[str]:
    sources = vhdl_files(design)
    files = {
        **{name: sources[name] for name in CORE},
        **repair_script(),
        "harness.cpp": shipped("bench/harness.cpp"),
    }
    generics = {"L": design.length, "N": design.n, "STACK_ENTRIES": STACK_ENTRIES}
    steps = [
        *verilog_steps(CORE, "board", **generics, CLOCK_KHZ=1000 * design.clock_mhz, CLOCKS_PER_BIT=1),
        Step("verilator", (*_VERILATOR, VERILOG, "harness.cpp"), starts_others=True),
    ]
    return [str(make(files, steps, control) / "simulator")]


def _analyze(design: Design, folder: Path, control: Control) -> list[str]:
    files = {**vhdl_files(design), "harness.vhd": shipped("bench/harness.vhd")}
    order = (SETTINGS, *CORE, "harness.vhd")
    for name in order:
        (folder / name).write_text(files[name], encoding="utf-8")
    run_step(Step("ghdl", ("-a", "--std=08", *order)), folder, control)
    return [require_tool("ghdl"), "--elab-run", "--std=08", "harness", "--ieee-asserts=disable"]
