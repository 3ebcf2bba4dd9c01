import os
import subprocess
import sysconfig
from dataclasses import replace
from pathlib import Path

import pytest

from vdw.core.control import Control, Stop
from vdw.hdl.design import TARGETS, Design
from vdw.hdl.toolchain import tools
from vdw.hdl.toolchain.build import build_design
from vdw.hdl.toolchain.sources import SYNTHESIZED
from vdw.hdl.toolchain.tools import Step, Stopped, ToolFailed, cache_folder, make

SIZE = ("-l", 4, "-n", 24)
ECP5_PREAMBLE = bytes.fromhex("ffffbdb3")
ICE40_PREAMBLE = bytes.fromhex("7eaa997e")


def run_script(path):
    folders = os.pathsep.join([sysconfig.get_path("scripts"), os.environ["PATH"]])
    return subprocess.run([path], capture_output=True, text=True, env=os.environ | {"PATH": folders})


@pytest.mark.parametrize("board", TARGETS)
def test_emit_lists_its_files_and_writes_a_script_that_reads_them(vdw, board):
    files = vdw("fpga", "emit", *SIZE, "--board", board, "-o", "a b/c", "--json").json["files"]
    assert sorted(files) == sorted(map(str, Path("a b/c").iterdir()))
    (script,) = Path("a b/c").glob("build.*")
    assert " ".join(SYNTHESIZED) in script.read_text()


def test_the_emitted_test_bench_passes(vdw):
    vdw("fpga", "emit", *SIZE, "-o", "a b/c")
    finished = run_script("a b/c/test.sh")
    assert finished.returncode == 0
    assert "test passed" in finished.stdout + finished.stderr


def test_the_test_bench_can_fail(vdw):
    vdw("fpga", "emit", *SIZE, "-o", "out")
    source = Path("out/logic_block.vhd")
    source.write_text(source.read_text().replace("progress or flags(FRESH_FLAG)", "flags(FRESH_FLAG)"))
    assert run_script("out/test.sh").returncode != 0


def test_a_small_design_is_routed_to_a_bitstream(vdw, monkeypatch):
    finished = vdw("fpga", "build", *SIZE, "-o", "out", "--json")
    built = finished.json
    assert (finished.status, built["status"]) == (0, "built")
    assert built["max_mhz"] >= built["mhz"] == 100
    assert ECP5_PREAMBLE in Path(built["bitstream"]).read_bytes()[:100]
    assert f"Total LUT4s: {built['luts']}/" in " ".join(Path("out/nextpnr-ecp5.log").read_text().split())
    assert built["block_rams"] > 0
    assert "pin 'high[0]$tr_io' constrained" in Path("out/nextpnr-ecp5.log").read_text()
    monkeypatch.setattr(tools, "run_step", lambda step, *_: pytest.fail(f"{step.tool} ran again"))
    assert vdw("fpga", "build", *SIZE, "-o", "out", "--json").json == built


def test_a_design_too_large_for_the_board_is_refused(vdw, monkeypatch):
    monkeypatch.setitem(TARGETS, "ulx3s-85f", replace(TARGETS["ulx3s-85f"], luts=1000))
    vdw("fpga", "build", *SIZE, "-o", "out").assert_refused("LUT4, and ulx3s-85f has 1,000")


@pytest.fixture
def fake_nextpnr(tmp_path, monkeypatch):
    def install(script):
        (tmp_path / "nextpnr").write_text("#!/bin/sh\n" + script)
        (tmp_path / "nextpnr").chmod(0o755)
        monkeypatch.setenv("NEXTPNR_ECP5", str(tmp_path / "nextpnr"))

    return install


def test_a_missed_clock_rate_gives_no_bitstream(vdw, fake_nextpnr):
    fake_nextpnr(
        """echo "Info: Max frequency for clock 'clk': 61.00 MHz (PASS at 50.00 MHz)"
        echo "ERROR: Max frequency for clock 'clk': 41.50 MHz (FAIL at 50.00 MHz)"; exit 1"""
    )
    finished = vdw("fpga", "build", *SIZE, "-o", "out")
    assert finished.status == 1
    assert "up to 41.5 MHz" in finished.out and "lower --mhz to 40 or less" in finished.out
    assert not list(Path("out").glob("*.bit"))


def test_unfinished_routing_gives_no_clock_rate(tmp_path, fake_nextpnr):
    fake_nextpnr("""echo "Info: Max frequency for clock 'clk': 61.00 MHz"
        echo "Info: Routing 90 arcs."; exec sleep 600""")
    control = Control(report=lambda progress: progress.stage == "routing" and control.stop.request())
    built = build_design(Design(4, 24), tmp_path / "out", control)
    assert built.luts > 0
    assert (built.max_mhz, built.bitstream) == (None, None)


@pytest.mark.slow
def test_the_emitted_script_makes_a_bitstream(vdw):
    vdw("fpga", "emit", *SIZE, "--board", "icebreaker", "-o", "out")
    assert run_script("out/build.sh").returncode == 0
    assert ICE40_PREAMBLE in Path("out/vdw-icebreaker-l4-n24.bit").read_bytes()[:100]


@pytest.mark.slow
def test_the_full_size_design_fits(tmp_path):
    assert build_design(Design(6, 240), tmp_path, route=False).luts <= 56_000


def python(code):
    return [Step("python3", ("-c", code), stdout="result")]


def test_the_cache_goes_by_content(tmp_path, monkeypatch):
    monkeypatch.setenv("VDW_CACHE", str(tmp_path))
    steps = python("import time; print(open('given').read(), time.time_ns())")
    one, same, other = ((make({"given": text}, steps, Control()) / "result").read_text() for text in "aab")
    assert one == same
    assert (one[0], other[0]) == ("a", "b")


def test_failed_and_stopped_builds_leave_nothing(tmp_path, monkeypatch):
    monkeypatch.setenv("VDW_CACHE", str(tmp_path))
    with pytest.raises(ToolFailed, match="python3 failed: ZeroDivisionError"):
        make({}, python("1 / 0"), Control())
    with pytest.raises(Stopped):
        make({}, python("import time; time.sleep(600)"), Control(stop=Stop(0.2)))
    assert not list(cache_folder().iterdir())


def test_builds_work_without_a_writable_cache(tmp_path, monkeypatch):
    (tmp_path / "file").touch()
    monkeypatch.setenv("VDW_CACHE", str(tmp_path / "file"))
    assert (make({}, python("print(7)"), Control()) / "result").read_text() == "7\n"


def test_a_missing_tool_is_named(vdw, monkeypatch):
    monkeypatch.setenv("PATH", "")
    vdw("fpga", "build", *SIZE, "-o", "out").assert_refused("ghdl is missing")
    vdw("fpga", "sim", *SIZE).assert_refused("ghdl is missing")


def test_sim_falls_back_to_ghdl(vdw, monkeypatch):
    monkeypatch.setenv("VERILATOR", "absent")
    finished = vdw("fpga", "sim", *SIZE, "--timeout", 4, "--json")
    assert (finished.status, finished.json["simulator"]) == (3, "ghdl")


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("emit -l 3,4 -n 20", "two colors with one length"),
        ("emit -k 3 -l 3 -n 20", "two colors with one length"),
        ("emit -l 2 -n 20", "L from 3 to 16"),
        ("emit -l 6 -n 5", "n from L = 6 to 1024"),
        ("emit -l 6 -n 99999999999", "n from L = 6 to 1024"),
        ("emit -l 4 -n 24 --stages 0", "1 to 8 stages"),
        ("emit -l 4 -n 24 --board zx81", "zx81"),
        ("emit -l 4 -n 24 --mhz 52", "10 to 160 MHz in steps of 5, or 175, 200, 225, 250, 275, 300 MHz"),
        ("emit -l 4 -n 24 --mhz 0", "not at 0"),
        ("emit -l 4 -n 24 --board icebreaker --mhz 50", "runs at 12 MHz"),
        ("emit -l 4 -n 24 --board icebreaker --baud 2200000", "12 MHz cannot make 2,200,000 baud"),
        ("emit -l 4 -n 24 --baud 4000000", "cannot make 4,000,000 baud, but 3,000,000"),
        ("emit -l 4 -n 24 --baud 2500000", "serial chip of ulx3s-85f cannot make 2,500,000 baud"),
        ("emit -l 4 -n 24 --board arty-a7-100t --baud 10000000", "serial chip"),
        ("emit -l 4 -n 24 --board arty-a7-100t --baud 20000000", "but 12,000,000"),
        ("build -l 4 -n 24 --board arty-a7-100t", "Vivado"),
    ],
)
def test_bad_designs_are_refused(vdw, arguments, cause):
    vdw("fpga", *arguments.split(), "-o", "out").assert_refused(cause)
    assert not Path("out").exists()


@pytest.mark.parametrize(
    ("board", "baud"), [("ulx3s-85f", 115_200), ("ulx3s-85f", 3_000_000), ("arty-a7-100t", 12_000_000)]
)
def test_speeds_that_the_serial_chip_makes_are_taken(board, baud):
    assert Design(4, 24, board=board, mhz=120, baud=baud).clocks_per_bit == round(120e6 / baud)


def test_stages_is_still_taken_and_changes_nothing(vdw):
    for folder, options in (("plain", ()), ("staged", ("--stages", 3))):
        assert vdw("fpga", "emit", *SIZE, *options, "-o", folder).status == 0
    assert all(path.read_text() == Path("staged", path.name).read_text() for path in Path("plain").iterdir())


def test_an_output_that_is_no_folder_is_refused(vdw):
    Path("file").write_text("kept")
    vdw("fpga", "emit", *SIZE, "-o", "file").assert_refused("is a file")
    vdw("fpga", "emit", *SIZE, "-o", "file/below").assert_refused("Not a directory")
    vdw("fpga", "emit", *SIZE, "-o", "").assert_refused("not a folder")
