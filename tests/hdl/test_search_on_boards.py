"""`vdw fpga run` and `probe` on simulated boards that work."""

import json
import signal
import struct
import subprocess
import sys
from contextlib import ExitStack, closing

import pytest
import serial
from boards import STREAM, Line, assert_proved, counts
from reference import good_colorings

from vdw.campaign.work import Job
from vdw.core.control import Control, Stop
from vdw.core.errors import InputError
from vdw.core.problem import Problem
from vdw.hdl.design import Design
from vdw.hdl.host import version_2, worker
from vdw.hdl.host.link import BoardError, Link
from vdw.hdl.host.protocol import FrameReader, Kind, frame
from vdw.hdl.host.search_on_boards import search_on_boards
from vdw.hdl.toolchain.terminal import in_background
from vdw.pattern_search.pattern_task import SearchTask
from vdw.pattern_search.search_patterns import search
from vdw.preprocess.build import preprocess
from vdw.preprocess.pattern_file import read_patterns, write_patterns

PROGRESSIONS = [(start, gap) for gap in range(1, 8) for start in range(24 - 3 * gap)]


@pytest.mark.parametrize("second", ["verilator", pytest.param("ghdl", marks=pytest.mark.slow)])
def test_two_boards_from_the_command_line_prove_w24(run, expected, second):
    with ExitStack() as stack:
        boards = []
        for name in ("verilator", second):
            command = [sys.executable, "-m", "vdw", "fpga", "sim", "-l", "4", "-n", "24", "--simulator", name]
            boards.append(stack.enter_context(subprocess.Popen(command, stdout=subprocess.PIPE, text=True)))
            stack.callback(boards[-1].kill)
        finished = run(
            *(board.stdout.readline().strip() for board in boards), options=["--reply-timeout", 60]
        )
        assert_proved(finished, expected)
        assert finished.json["failures"] == []
        for board in boards:
            board.send_signal(signal.SIGINT)
            assert board.wait(30) == 130


def test_the_ledger_of_a_board_is_certified(vdw, run, plug, expected):
    assert_proved(run(plug()), expected)
    assert vdw("certify", "boards.ledger", "--json").json["value"] == 35


def test_cases_with_words_and_a_smaller_window_are_searched_in_parts_and_certified(vdw, plug, monkeypatch):
    patterns = preprocess(Problem((4, 4)), window=18, size=4, split=True)
    assert any(case.avoid for case in patterns.cover.cases)
    write_patterns("cases.patterns", patterns)
    search(patterns, ledger="threads.ledger")
    results, real = [], version_2.Result
    monkeypatch.setattr(version_2, "Result", lambda *parts: results.append(real(*parts)) or results[-1])
    # One pattern has more windows than the board can hold, so it cannot end before the cut comes.
    monkeypatch.setattr(worker, "MAX_WINDOWS", 200)
    assert vdw("fpga", "run", "cases.patterns", "--port", plug().port, "--ledger", "b.ledger").status == 0
    assert any(result.remaining for result in results)
    assert counts("b.ledger") == counts("threads.ledger")
    assert vdw("certify", "b.ledger", "--json").json["value"] == 35


def test_boards_threads_and_search_share_a_ledger(vdw, run, plug, patterns, expected):
    first, second = plug(), plug()
    assert run(first, options=["0:8"]).json["done"] == 8
    assert vdw("search", patterns, "8:12", "--ledger", "boards.ledger").status == 0
    assert_proved(run(first, second, options=["-j", 1]), expected)
    assert second.in_pattern
    assert vdw("audit", "boards.ledger").status == 0


def test_the_host_filters_forbidden_words(plug, tmp_path):
    (tmp_path / "p.txt").write_text("# L=4 n=24 avoid=01010,10101\n0011\n0101\n")
    patterns = read_patterns(tmp_path / "p.txt")
    unfiltered = sum(len(good_colorings((4, 4), patterns.state(index))) for index in range(2))
    assert 0 < search_on_boards(patterns, [plug().port]).count == search(patterns).count < unfiltered


@pytest.fixture
def many_windows(tmp_path):
    """One pattern, with more windows than the board can hold."""
    (tmp_path / "many.txt").write_text("# L=4 n=18\n0\n")
    return read_patterns(tmp_path / "many.txt")


class Interrupted(Line):
    """Asks for a stop, and holds all results back until the cut has come."""

    def __init__(self, stop):
        super().__init__()
        self._stop = stop

    def carry(self, contents):
        self.faults += contents[0] & 0x7F == Kind.CUT
        if self.in_pattern and not self.faults:
            self._stop.request()
            del contents[STREAM:]
        return frame(contents)


def test_at_a_stop_the_board_hands_back_what_remains(plug, many_windows, monkeypatch, tmp_path):
    monkeypatch.setattr(worker, "GRACE_SECONDS", 60)
    control, total = Control(), len(good_colorings((4, 4), many_windows.state(0)))
    line, ledger = plug(Interrupted(control.stop)), tmp_path / "stopped.ledger"
    stopped = search_on_boards(many_windows, [line.port], control, ledger=ledger)
    assert not stopped.finished
    assert stopped.count < total
    assert stopped.decisions > 0
    assert search(many_windows, ledger=ledger).count == total


def test_a_job_is_cut_at_the_end_of_its_time(plug, many_windows, monkeypatch):
    monkeypatch.setattr(worker.BoardWorker, "shortest_slice", 0)
    task, job = SearchTask.of(many_windows), Job(0, many_windows.state(0))
    with closing(worker.BoardWorker(str(plug().port), worker.Needs(4, [18]), Link)) as board:
        outcome = board.run(task, job, 0, Stop())
    rest = sum(len(good_colorings((4, 4), state)) for state in outcome.remaining)
    assert 0 < rest == len(good_colorings((4, 4), job.state)) - outcome.count


def test_the_next_job_is_sent_before_the_last_is_collected(run, plug, expected, monkeypatch):
    waiting = []

    def noting(self, job, limits, following=None):
        waiting.append(self._held == [job])
        return real(self, job, limits, following)

    real = version_2.StreamingBoard.run
    monkeypatch.setattr(version_2.StreamingBoard, "run", noting)
    assert_proved(run(plug()), expected)
    assert sum(waiting) > 2


class FirstVersion:
    """A board of protocol version 1, written from that protocol's description."""

    def __init__(self):
        self._frames = FrameReader()
        self._job, self._state, self._decisions, self._windows = 0, 0, 0, []

    def run(self, data, cycles):
        return b"".join(frame(self._reply(request)) for request in self._frames.feed(data)), False

    def _reply(self, request):
        kind, tag, job, first, most = struct.unpack_from("<BBIIB", request)
        identity = struct.pack("<BBBBHBI", kind + 128, tag, 1, 4, 24, 6, 50_000)
        if kind == Kind.LOAD:
            zeros, ones = (int.from_bytes(request[at : at + 3], "little") for at in (11, 14))
            self._job, self._state, self._decisions, self._windows = job, 2, 0, []
            self._search({cell: ones >> cell & 1 for cell in range(24) if (zeros | ones) >> cell & 1})
        found = len(self._windows)
        counters = self._decisions, self._decisions + 1 - found, found
        status = struct.pack("<IBQQQI", self._job, self._state, 1, *counters)
        return identity + b"".join([status, *self._windows[first : first + most]]) * (kind != Kind.IDENTIFY)

    def _search(self, cells):
        for start, gap in PROGRESSIONS:
            colors = [cells.get(start + k * gap) for k in range(4)]
            if colors in ([0] * 4, [1] * 4):
                return None
            if None in colors and 3 in (colors.count(0), colors.count(1)):
                return self._search(cells | {start + gap * colors.index(None): int(0 in colors)})
        if len(cells) == 24:
            return self._windows.append(
                sum(color << cell for cell, color in cells.items()).to_bytes(3, "little")
            )
        self._decisions += 1
        cell = min(set(range(24)) - set(cells), key=lambda cell: (abs(cell - 12), cell))
        return [self._search(cells | {cell: color}) for color in (0, 1)]


@pytest.mark.parametrize("max_windows", [worker.MAX_WINDOWS, 6])
def test_a_board_of_version_1_still_works(vdw, run, expected, monkeypatch, max_windows):
    monkeypatch.setattr(worker, "MAX_WINDOWS", max_windows)
    monkeypatch.setattr(worker, "PIECES", 3)
    with in_background(FirstVersion()) as port:
        found = vdw("fpga", "probe", "--port", port, "--json").json
        assert (found["status"], found["protocol"], found["stages"]) == ("passed", 1, 6)
        assert_proved(run(port), expected)


def test_a_board_of_version_1_takes_no_smaller_window(many_windows):
    with in_background(FirstVersion()) as port, pytest.raises(InputError, match="need L = 4, n = 18"):
        search_on_boards(many_windows, [port])


def test_a_pseudo_terminal_is_asked_for_no_unusual_speed(plug, monkeypatch):
    """macOS refuses those."""
    speeds, real = [], serial.Serial
    monkeypatch.setattr(
        serial, "Serial", lambda port, baud, **more: speeds.append(baud) or real(port, **more)
    )
    Link(str(plug().port)).close()
    with pytest.raises(BoardError):
        Link("absent")
    assert speeds == [9600, 1_000_000]


@pytest.mark.parametrize("design", [Design(3, 24), Design(4, 23)])
def test_a_board_of_another_size_is_named(run, plug, expected, design):
    other, cause = plug(design=design, name="ghdl"), f"built for L = {design.length}, n = {design.n}"
    run(other).assert_refused(cause + ", and the patterns need L = 4, n >= 24")
    finished = run(other, plug())
    assert_proved(finished, expected)
    assert cause in json.dumps(finished.json["failures"])


def test_ports_that_cannot_be_used_are_named(run, plug, expected, tmp_path):
    line = plug()
    with closing(Link(str(line.port))):
        run(line).assert_refused("the port is busy")
    run(line, line).assert_refused("given twice")
    run("absent").assert_refused("board absent: there is no such port")
    (tmp_path / "plain").write_text("kept")
    run("plain").assert_refused("not a serial port")
    assert (tmp_path / "plain").read_text() == "kept"
    assert_proved(run("absent", options=["-j", 1]), expected)


def test_probe_tells_what_a_board_is(vdw, plug):
    found = vdw("fpga", "probe", "--port", plug().port, "--json").json
    assert found == {
        "status": "passed",
        "length": 4,
        "n": 24,
        "stages": 16,
        "clock_khz": 100_000,
        "protocol": 2,
    }
    vdw("fpga", "probe", "--port", "absent").assert_refused("board absent: there is no such port")


def test_patterns_that_no_board_can_search_are_refused(vdw, tmp_path):
    (tmp_path / "p.txt").write_text("# K=3 L=3 n=20\n012\n")
    vdw("fpga", "run", "p.txt", "--port", "absent").assert_refused("two colors with one length")
