"""The steps from VHDL to a bitstream by the open tools. `build` runs them, and build.sh lists them."""

from collections.abc import Sequence
from pathlib import Path

from vdw.core.control import Control
from vdw.core.errors import InputError
from vdw.hdl.clocks import ULX3S_OSCILLATOR_MHZ, ulx3s_vco_mhz
from vdw.hdl.design import Design
from vdw.hdl.toolchain.sources import REPAIR, SYNTHESIZED, repair_script, vhdl_files
from vdw.hdl.toolchain.specification import BLOCKS
from vdw.hdl.toolchain.tools import Step, make

VERILOG = "design.v"
NETLIST = "netlist.json"
CELL_COUNTS = "cells.json"


def verilog_steps(sources: Sequence[str], top: str, **generics: int) -> list[Step]:
    settings = (f"-g{name}={value}" for name, value in generics.items())
    return [
        Step("ghdl", ("--synth", "--std=08", "--out=verilog", *settings, *sources, "-e", top), "from_ghdl.v"),
        Step("python3", (REPAIR, "from_ghdl.v", VERILOG)),
    ]


def synthesis_steps(design: Design) -> list[Step]:
    family = _family(design)
    steps = verilog_steps(SYNTHESIZED, "top")
    script = [f"read_verilog {VERILOG}"]
    # No RAM uses what it reads from a slot in the cycle in which that slot is written.
    options = "-no-rw-check"
    if family == "ecp5":
        pll, reading = ulx3s_pll(design.clock_mhz)
        steps.append(pll)
        script += reading
        options += " -nowidelut -nolutram"
    script += [
        "hierarchy -top top",
        # These stay modules of their own, so that the proof is about the very gates that are routed.
        "setattr -mod -set keep_hierarchy 1 " + " ".join(f"{module}*" for module in BLOCKS),
        f"synth_{family} {options} -top top -run :check",
        "blackbox =A:whitebox",
        "opt_clean -purge",
        "check -assert",
        f"tee -q -o {CELL_COUNTS} stat -json",
        f"write_json {NETLIST}",
    ]
    return [*steps, Step("yosys", ("-p", "; ".join(script)))]


def ulx3s_pll(mhz: int) -> tuple[Step, list[str]]:
    """The step that writes the PLL, and the commands by which Yosys takes it in."""
    arguments = ("-i", str(ULX3S_OSCILLATOR_MHZ), "-o", str(mhz), "-n", "pll", "-f", "pll.v")
    reading = "read_verilog -overwrite pll.v"
    if mhz % ULX3S_OSCILLATOR_MHZ == 0:
        return Step("ecppll", arguments), [reading]
    # ecppll would run the phase detector too slowly. So we take its wiring, in which one output is fed back
    # and another is the clock, and set the dividers ourselves.
    vco = ulx3s_vco_mhz(mhz)
    assert vco
    dividers = {"CLKI": 1, "CLKFB": 1, "CLKOP": vco // ULX3S_OSCILLATOR_MHZ, "CLKOS": vco // mhz}
    settings = " ".join(f"-set {name}_DIV {divider}" for name, divider in dividers.items())
    cell = "pll/t:EHXPLLL"
    commands = [reading, f"select -assert-count 1 {cell}", f"setparam {settings} {cell}"]
    return Step("ecppll", (*arguments, "--highres")), commands


def routing_steps(design: Design) -> list[Step]:
    """nextpnr fails if the clock rate is missed, so that such a design gets no bitstream."""
    common = (
        *design.target.device.split(),
        "--json",
        NETLIST,
        "--freq",
        str(design.clock_mhz),
        "--seed",
        "1",
    )
    if _family(design) == "ice40":
        return [
            Step("nextpnr-ice40", (*common, "--pcf", "pins.pcf", "--asc", "routed.asc")),
            Step("icepack", ("routed.asc", design.bitstream_name)),
        ]
    # The default placer needs a fifth more wire, and the large designs are short of it.
    placer = ("--placer", "static")
    return [
        Step("nextpnr-ecp5", (*common, *placer, "--lpf", "pins.lpf", "--textcfg", "routed.config")),
        Step("ecppack", ("--compress", "routed.config", design.bitstream_name)),
    ]


def synthesize(design: Design, control: Control) -> Path:
    """The folder with the mapped netlist."""
    files = vhdl_files(design) | repair_script()
    return make(files, synthesis_steps(design), control)


def _family(design: Design) -> str:
    if design.target.family is None:
        raise InputError(
            f"the open tools do not cover {design.board}: use vdw fpga emit, and run its build.tcl in Vivado"
        )
    return design.target.family
