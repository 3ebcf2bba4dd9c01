import os
from contextlib import ExitStack
from itertools import count

import pytest
from boards import DESIGN, Line, counts

from vdw.core.control import Control
from vdw.core.problem import Problem
from vdw.hdl.host import worker
from vdw.hdl.toolchain import simulator
from vdw.hdl.toolchain.terminal import in_background
from vdw.pattern_search.search_patterns import search
from vdw.preprocess.build import preprocess
from vdw.preprocess.pattern_file import read_patterns, write_patterns


@pytest.fixture(scope="module", autouse=True)
def tools_and_cache(tmp_path_factory, need_tool):
    """One fresh build cache for the whole run, shared by the workers of pytest-xdist."""
    need_tool("ghdl")
    need_tool("verilator")
    base = tmp_path_factory.getbasetemp()
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv(
            "VDW_CACHE", str((base.parent if "PYTEST_XDIST_WORKER" in os.environ else base) / "cache")
        )
        yield


@pytest.fixture(scope="module")
def patterns(tmp_path_factory):
    path = tmp_path_factory.mktemp("patterns") / "w24.patterns"
    write_patterns(path, preprocess(Problem((4, 4)), window=DESIGN.n))
    return path


@pytest.fixture(scope="module")
def expected(patterns):
    ledger = patterns.with_name("threads.ledger")
    assert search(read_patterns(patterns), ledger=ledger).value == 35
    return counts(ledger)


@pytest.fixture
def plug(tmp_path):
    """Put a board behind a line. Its port is a link, so that no other terminal can inherit the name."""
    numbers = count()
    with ExitStack() as stack:

        def connect(line=None, design=DESIGN, name="verilator"):
            line = line or Line()
            line.board = stack.enter_context(simulator.open_simulator(design, Control(), name))
            line.cable = stack.enter_context(ExitStack())
            line.port = tmp_path / f"port{next(numbers)}"
            line.port.symlink_to(line.cable.enter_context(in_background(line)))
            line.cable.callback(line.port.unlink)
            return line

        yield connect


@pytest.fixture
def run(vdw, patterns, monkeypatch):
    monkeypatch.setattr(worker, "RECONNECT_PAUSE", 0.01)

    def invoke(*lines, options=()):
        ports = [part for line in lines for part in ("--port", getattr(line, "port", line))]
        return vdw("fpga", "run", patterns, *ports, "--ledger", "boards.ledger", "--json", *options)

    return invoke
