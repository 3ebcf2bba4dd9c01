"""Clock rates within the data sheet, and speeds of the line within what a Mac can set."""

import errno
import json
import re
import sys
from pathlib import Path
from unittest.mock import Mock

import pytest
import serial

from vdw.core.control import Control
from vdw.hdl.design import Design
from vdw.hdl.host import link
from vdw.hdl.toolchain.flow import ulx3s_pll
from vdw.hdl.toolchain.tools import Step, run_step

SIZE = ("-l", 4, "-n", 24)
EXACT = [*range(10, 165, 5), *range(175, 325, 25)]


def legal_output(settings):
    """By the ECP5's data sheet, with CLKOP fed back."""
    detector = 25 / settings["CLKI"]
    vco = detector * settings["CLKFB"] * settings["CLKOP"]
    assert 10 <= detector <= 400 and 400 <= vco <= 800
    assert all(1 <= divider <= 128 for divider in settings.values())
    return vco / settings.get("CLKOS", settings["CLKOP"])


def test_each_rate_is_met_or_gives_way_to_the_next_below(caplog):
    for asked in range(10, 305, 5):
        caplog.clear()
        built = Design(4, 24, mhz=asked).clock_mhz
        assert built == max(rate for rate in EXACT if rate <= asked)
        assert len(caplog.messages) == (built != asked)
        assert Design(4, 24, board="arty-a7-100t", mhz=asked).clock_mhz == asked


def test_our_dividers_are_legal_and_exact():
    for mhz in (rate for rate in EXACT if rate % 25):
        settings = re.findall(r"-set (\w+)_DIV (\d+)", ulx3s_pll(mhz)[1][-1])
        assert legal_output({name: int(divider) for name, divider in settings}) == mhz


@pytest.mark.parametrize("mhz", [90, 100])
def test_the_pll_in_the_netlist_is_legal_and_drives_the_clock(tmp_path, mhz):
    step, reading = ulx3s_pll(mhz)
    for each in (step, Step("yosys", ("-p", "; ".join([*reading, "write_json pll.json"])))):
        run_step(each, tmp_path, Control())
    module = json.loads((tmp_path / "pll.json").read_text())["modules"]["pll"]
    (cell,) = module["cells"].values()
    parameters, wires = cell["parameters"], cell["connections"]
    settings = {name[:-4]: int(bits, 2) for name, bits in parameters.items() if name.endswith("_DIV")}
    assert legal_output(settings) == mhz
    assert (parameters["FEEDBK_PATH"], wires["CLKFB"]) == ("CLKOP", wires["CLKOP"])
    assert module["ports"]["clkout0"]["bits"] == wires["CLKOS" if "CLKOS" in settings else "CLKOP"]


def test_a_lowered_rate_is_the_one_that_is_emitted(vdw, caplog):
    assert vdw("fpga", "emit", *SIZE, "--mhz", 190, "-o", "out").status == 0
    assert caplog.messages == ["vdw: ulx3s-85f cannot make 190 MHz within its data sheet; using 175 MHz"]
    assert ":= 175000;" in Path("out/settings_pkg.vhd").read_text()
    assert all(part in Path("out/build.sh").read_text() for part in ("-o 175 ", "--freq 175 "))


@pytest.mark.parametrize(("baud", "warned"), [(3_000_000, False), (4_000_000, True)])
def test_a_design_too_fast_for_a_mac_is_emitted_with_a_warning(vdw, caplog, baud, warned):
    assert vdw("fpga", "emit", *SIZE, "--board", "arty-a7-100t", "--baud", baud, "-o", "out").status == 0
    assert ("stops at 3,000,000 baud" in caplog.text) == warned


@pytest.mark.parametrize(
    ("system", "baud", "warnings"),
    [("darwin", 4_000_000, 1), ("darwin", 3_000_000, 0), ("linux", 4_000_000, 0)],
)
def test_a_mac_that_takes_such_a_speed_warns_once(monkeypatch, caplog, system, baud, warnings):
    monkeypatch.setattr(serial, "Serial", Mock())
    monkeypatch.setattr(sys, "platform", system)
    link._warn_of_speed.cache_clear()
    for _ in range(2):
        link.Link("port", baud)
    assert caplog.text.count("stops at 3,000,000 baud") == warnings


def test_a_mac_that_refuses_the_speed_says_why(vdw, monkeypatch):
    monkeypatch.setattr(serial, "Serial", Mock(side_effect=OSError(errno.EINVAL, "Invalid argument")))
    monkeypatch.setattr(link, "sys", Mock(platform="darwin"))
    vdw("fpga", "probe", "--port", "port", "--baud", 6_000_000).assert_refused("stops at 3,000,000 baud")
