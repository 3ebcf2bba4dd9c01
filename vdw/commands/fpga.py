"""The commands of the hardware solver."""

from __future__ import annotations

import time
from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager
from dataclasses import asdict
from typing import TYPE_CHECKING, Any

import click

from vdw.commands.campaign_options import ledger_option
from vdw.commands.display import note, print_result
from vdw.commands.fpga_options import baud_option, design_options, folder_option, reply_option
from vdw.commands.options import MAX_JOBS, example, json_option, timeout_option
from vdw.commands.paths import INPUT_FILE
from vdw.commands.pattern_options import lemma_option, pattern_arguments
from vdw.commands.running import finish, running
from vdw.commands.verdicts import conclude
from vdw.core.control import Control
from vdw.core.errors import Exit
from vdw.hdl.design import SIMULATORS, Design

if TYPE_CHECKING:
    from vdw.hdl.toolchain.build import Build
    from vdw.hdl.toolchain.check import Proof
    from vdw.preprocess.pattern_set import PatternSet


@contextmanager
def _running_tools(timeout: float | None, as_json: bool) -> Iterator[Control]:
    """As `running`, for work that has nothing to show if it is stopped."""
    from vdw.hdl.toolchain.tools import Stopped

    try:
        with running(1, timeout) as control:
            yield control
    except Stopped as error:
        print_result({"status": "unknown"}, f"unknown: {error}", as_json)
        finish(False)


@click.group(epilog=example("vdw fpga build -l 4 -n 24 -o board", "vdw fpga sim -l 4 -n 24"))
def fpga() -> None:
    """Build the hardware solver, and search on boards."""


@fpga.command(epilog=example("vdw fpga emit -l 6 -n 240 --board arty-a7-100t -o arty"))
@design_options(for_board=True)
@folder_option
@json_option
def emit(design: Design, output: str, as_json: bool) -> None:
    """Write VHDL, test bench, constraints and scripts."""
    from vdw.hdl.toolchain.emit import emit_design

    paths = emit_design(design, output)
    scripts = " and ".join(str(path) for path in paths if path.suffix in (".sh", ".tcl"))
    text = f"{design}, for {design.board}: {len(paths)} files, run by {scripts}"
    print_result({"files": list(map(str, paths))}, text, as_json)


@fpga.command(epilog=example("vdw fpga check -l 4 -n 24"))
@design_options(for_board=True)
@click.option(
    "--netlist", type=INPUT_FILE, metavar="FILE", help="Check this netlist.json from build or build.sh."
)
@timeout_option
@json_option
def check(design: Design, netlist: str | None, timeout: float | None, as_json: bool) -> None:
    """Prove the synthesized blocks correct.

    Compares the mapped LUTs and flip-flops with a specification, by SAT. Exits with 1 if they differ.
    """
    with _running_tools(timeout, as_json) as control:
        from vdw.hdl.toolchain.check import check_design

        proof = check_design(design, control, netlist=netlist)
    status = "equivalent" if proof.equivalent else "different"
    text = "\n".join([f"{design}: {status}", *_proof_lines(proof)])
    print_result({"status": status} | asdict(proof), text, as_json)
    finish(True, Exit.ANSWERED if proof.equivalent else Exit.CHECK_FAILED)


def _proof_lines(proof: Proof) -> Iterator[str]:
    for block in proof.blocks:
        if block.fault is None:
            yield f"{block.block}: {block.outputs:,} outputs proved"
        else:
            yield f"{block.block}: FAILED, output {block.fault.output} is wrong for"
            yield from (f"  {name} = {bits}" for name, bits in block.fault.inputs.items())


@fpga.command(epilog=example("vdw fpga build -l 4 -n 24 --board icebreaker -o board"))
@design_options(for_board=True)
@folder_option
@click.option("--no-route", is_flag=True, help="Stop after synthesis, and report the size only.")
@timeout_option
@json_option
def build(design: Design, output: str, no_route: bool, timeout: float | None, as_json: bool) -> None:
    """Make a bitstream with the open tools.

    Reports LUTs, RAM and clock rate. Exits with 1, and makes no bitstream, if the netlist fails its proof
    or the clock rate is missed.
    """
    with _running_tools(timeout, as_json) as control:
        from vdw.hdl.toolchain.build import build_design

        built = build_design(design, output, control, route=not no_route)
    routed = "unknown" if built.max_mhz is None else "built" if built.bitstream else "too slow"
    status = "mapped" if no_route else routed
    bitstream = built.bitstream and str(built.bitstream)
    data = {"status": status} | asdict(built) | {"mhz": design.clock_mhz, "bitstream": bitstream}
    print_result(data, "\n".join(_build_lines(design, built)), as_json)
    finish(status != "unknown", Exit.CHECK_FAILED if status == "too slow" else Exit.ANSWERED)


def _build_lines(design: Design, built: Build) -> Iterator[str]:
    board = design.target
    yield f"{design}, for {design.board}"
    yield f"LUT4: {built.luts:,} of {board.luts:,}; flip-flops: {built.flip_flops:,}"
    yield f"block RAMs: {built.block_rams} of {board.block_rams}"
    if built.max_mhz is None:
        yield "clock rate: unknown, not routed"
        return
    yield f"clock rate: up to {built.max_mhz:.1f} MHz, built for {design.clock_mhz} MHz"
    slower = board.rate_up_to(built.max_mhz)
    remedy = f"lower --mhz to {slower} or less" if slower else "lower -n"
    yield f"bitstream: {built.bitstream or f'none, since it is too slow: {remedy}'}"


@fpga.command(epilog=example("vdw fpga sim -l 4 -n 24"))
@design_options(for_board=False)
@click.option(
    "--simulator",
    type=click.Choice(SIMULATORS, case_sensitive=False),
    help="[default: verilator where present]",
)
@timeout_option
@json_option
def sim(design: Design, simulator: str | None, timeout: float | None, as_json: bool) -> None:
    """Run the VHDL as a board on a pseudo-terminal.

    Prints the path of the device when it is ready, and runs until it is interrupted.
    """
    from vdw.hdl.toolchain.simulator import open_simulator
    from vdw.hdl.toolchain.terminal import Terminal

    start = time.monotonic()
    with ExitStack() as stack:
        with _running_tools(timeout, as_json) as control:
            simulation = stack.enter_context(open_simulator(design, control, simulator))
        terminal = stack.enter_context(closing(Terminal(simulation)))
        with running(1, timeout and timeout - (time.monotonic() - start)) as control:
            print_result({"port": terminal.port, "simulator": simulation.name}, terminal.port, as_json)
            note(f"{design}, simulated in {simulation.name}; Ctrl-C ends it")
            terminal.serve(control.stop)
    finish(False)


@fpga.command(epilog=example("vdw fpga probe --port /dev/ttyUSB0"))
@click.option("--port", required=True, metavar="DEV", help="The board's serial port.")
@baud_option
@reply_option
@timeout_option
@json_option
def probe(port: str, baud: int, reply_timeout: float, timeout: float | None, as_json: bool) -> None:
    """Show what a board is built for, and test it."""
    with _running_tools(timeout, as_json) as control:
        from vdw.hdl.host.probe import probe_board

        found = probe_board(port, control, baud=baud, reply_seconds=reply_timeout)
    built = f"L = {found.length}, n = {found.n}, {found.clock_khz / 1000:g} MHz, protocol {found.protocol}"
    text = f"{built}: passed the known-answer test"
    print_result({"status": "passed"} | asdict(found), text, as_json)


@fpga.command(
    epilog=example(
        "vdw preprocess -l 4 --window 24 -o w24.patterns",
        "vdw fpga run w24.patterns --port /dev/ttyUSB0 --ledger w24.ledger",
    )
)
@pattern_arguments
@click.option(
    "--port", "ports", multiple=True, required=True, metavar="DEV", help="A board's serial port. Repeatable."
)
@ledger_option
@lemma_option
@click.option(
    "-j",
    "--jobs",
    type=click.IntRange(0, MAX_JOBS),
    default=0,
    metavar="N",
    help="Cores to search on, beside the boards.  [default: 0]",
)
@baud_option
@reply_option
@timeout_option
@json_option
def run(
    patterns: PatternSet,
    ports: tuple[str, ...],
    jobs: int,
    reply_timeout: float,
    timeout: float | None,
    as_json: bool,
    **options: Any,
) -> None:
    """Exhaust start patterns A to B-1 on boards.

    As vdw search, and with the same ledger. A board built for n takes every window of up to n cells.
    """
    with running(1, timeout) as control:
        from vdw.hdl.host.search_on_boards import search_on_boards

        verdict = search_on_boards(
            patterns, ports, control, cpu_threads=jobs, reply_seconds=reply_timeout, **options
        )
    conclude(verdict, as_json)
