"""A bitstream by the open tools, and the figures that they report."""

import json
import re
import shutil
from collections import Counter
from dataclasses import dataclass, replace
from pathlib import Path

from vdw.core.control import Control
from vdw.core.errors import CheckFailed, InputError
from vdw.core.files import PathLike
from vdw.core.outputs import atomic_path, write_text
from vdw.hdl.design import Design
from vdw.hdl.toolchain.check import check_design
from vdw.hdl.toolchain.emit import emit_design
from vdw.hdl.toolchain.flow import CELL_COUNTS, NETLIST, routing_steps, synthesis_steps, synthesize
from vdw.hdl.toolchain.sources import constraint_file
from vdw.hdl.toolchain.tools import Stopped, ToolFailed, make, require_tool

# The LUT4s that a cell takes up: a carry cell has two, and a RAM of 16 by 4 bits blocks six.
_LUTS_PER_CELL = {"LUT4": 1, "SB_LUT4": 1, "CCU2C": 2, "TRELLIS_DPR16X4": 6}
_FLIP_FLOPS = ("TRELLIS_FF", "SB_DFF")
_BLOCK_RAMS = ("DP16KD", "PDPW16KD", "SB_RAM40_4K")
_CLOCK_RATE = re.compile(r"Max frequency for clock +'[^']*': ([0-9.]+) MHz")
_MISSED = re.compile(r"^ERROR: Max frequency .*FAIL", re.MULTILINE)


@dataclass(frozen=True)
class Build:
    """`max_mhz` is known once routing has ended. There is a bitstream only if it is at least the clock's."""

    luts: int
    flip_flops: int
    block_rams: int
    max_mhz: float | None = None
    bitstream: Path | None = None


def build_design(
    design: Design, folder: PathLike, control: Control | None = None, *, route: bool = True
) -> Build:
    """Emit the design into a folder, and put the netlist, the logs and the bitstream beside it.

    The netlist is proved before it is routed. A stop during synthesis raises Stopped; a later one gives
    the figures of the synthesis.
    """
    control, target = control or Control(), Path(folder)
    for step in (*synthesis_steps(design), *(routing_steps(design) if route else ())):
        require_tool(step.tool)
    emit_design(design, folder)
    synthesized = synthesize(design, control)
    for name in (NETLIST, "yosys.log"):
        _copy(synthesized / name, target)
    mapped = _sizes(synthesized / CELL_COUNTS)
    if not route:
        return mapped
    _require_room(design, mapped)
    try:
        _require_proof(design, control)
        return _route(design, synthesized / NETLIST, target, mapped, control)
    except Stopped:
        return mapped


def _require_proof(design: Design, control: Control) -> None:
    """Synthesis tools have bugs that give wrong gates without a word."""
    last = check_design(design, control).blocks[-1]
    if last.fault:
        raise CheckFailed(
            f"the synthesized {last.block} block is wrong at {last.fault.output}: see vdw fpga check"
        )


def _route(design: Design, netlist: Path, target: Path, mapped: Build, control: Control) -> Build:
    steps = routing_steps(design)
    log_name = f"{steps[0].tool}.log"
    try:
        routed = make({NETLIST: netlist, **constraint_file(design)}, steps, control)
    except ToolFailed as error:
        write_text(target / log_name, error.log)
        if not _MISSED.search(error.log):
            raise
        return replace(mapped, max_mhz=_clock_rate(error.log))
    log = _copy(routed / log_name, target).read_text("ascii", "replace")
    return replace(mapped, max_mhz=_clock_rate(log), bitstream=_copy(routed / design.bitstream_name, target))


def _sizes(path: Path) -> Build:
    cells = Counter(json.loads(path.read_text("utf-8"))["design"]["num_cells_by_type"])
    return Build(
        luts=sum(cells[kind] * luts for kind, luts in _LUTS_PER_CELL.items()),
        flip_flops=sum(count for kind, count in cells.items() if kind.startswith(_FLIP_FLOPS)),
        block_rams=sum(cells[kind] for kind in _BLOCK_RAMS),
    )


def _require_room(design: Design, mapped: Build) -> None:
    board = design.target
    for what, needed, room in (
        ("LUT4", mapped.luts, board.luts),
        ("flip-flops", mapped.flip_flops, board.luts),
        ("block RAMs", mapped.block_rams, board.block_rams),
    ):
        if needed > room:
            raise InputError(f"{design} needs {needed:,} {what}, and {design.board} has {room:,}")


def _clock_rate(log: str) -> float:
    """The last figure, since the one before it is an estimate made after placement."""
    return float(_CLOCK_RATE.findall(log)[-1])


def _copy(source: Path, folder: Path) -> Path:
    with atomic_path(folder / source.name) as scratch:
        shutil.copyfile(source, scratch)
    return folder / source.name
