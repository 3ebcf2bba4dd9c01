"""Writing out a design: VHDL, a test bench, constraints and scripts."""

import stat
from collections.abc import Iterable
from pathlib import Path

from vdw.core.control import Stop
from vdw.core.errors import InputError
from vdw.core.files import PathLike
from vdw.core.outputs import write_text
from vdw.hdl.design import Design
from vdw.hdl.host.known_answers import JobMaker
from vdw.hdl.host.protocol import encode_job
from vdw.hdl.toolchain.flow import NETLIST, routing_steps, synthesis_steps
from vdw.hdl.toolchain.sources import (
    CORE,
    SETTINGS,
    SYNTHESIZED,
    constraint_file,
    filled,
    repair_script,
    shipped,
    vhdl_files,
)
from vdw.hdl.toolchain.tools import Step

_TEST_JOB, _TEST_BENCH = "test_job_pkg.vhd", "board_tb.vhd"


def emit_design(design: Design, folder: PathLike) -> list[Path]:
    """Write the files into the folder, which is made if need be, and give their paths."""
    target = Path(folder)
    if not str(folder) or (target.exists() and not target.is_dir()):
        raise InputError(f"cannot write into {str(folder)!r}: it is not a folder")
    files = vhdl_files(design) | constraint_file(design) | _test_files(design) | _build_files(design)
    target.mkdir(parents=True, exist_ok=True)
    for name, text in files.items():
        path = target / name
        write_text(path, text)
        if path.suffix == ".sh":
            path.chmod(path.stat().st_mode | stat.S_IXUSR)
    return [target / name for name in files]


def _test_files(design: Design) -> dict[str, str]:
    job, answer, _ = JobMaker(design.layout, Stop()).at_random(design.layout.center_out)
    package = filled(
        f"bench/{_TEST_JOB}",
        job=encode_job(job, design.layout)[::-1].hex().upper(),
        decisions=answer.decisions,
        windows=len(answer.windows),
    )
    steps = (
        Step("ghdl", ("-a", "--std=08", SETTINGS, *CORE, _TEST_JOB, _TEST_BENCH)),
        Step("ghdl", ("--elab-run", "--std=08", "board_tb", "--ieee-asserts=disable")),
    )
    script = _script("Runs the test bench in GHDL.", steps)
    return {_TEST_JOB: package, _TEST_BENCH: shipped(f"bench/{_TEST_BENCH}"), "test.sh": script}


def _build_files(design: Design) -> dict[str, str]:
    if design.target.family is None:
        values = {"sources": " ".join(SYNTHESIZED), "bitstream": design.bitstream_name}
        return {"build.tcl": filled(f"boards/{design.board}/build.tcl", **values)}
    size = ("-l", str(design.length), "-n", str(design.n))
    proof = Step("vdw", ("fpga", "check", *size, "--netlist", NETLIST))
    steps = (*synthesis_steps(design), proof, *routing_steps(design))
    return repair_script() | {"build.sh": _script(f"Makes {design.bitstream_name}.", steps)}


def _script(purpose: str, steps: Iterable[Step]) -> str:
    lines = ["#!/bin/sh", f"# {purpose}", "set -e", 'cd "$(dirname "$0")"', *map(Step.in_shell, steps)]
    return "\n".join(lines) + "\n"
