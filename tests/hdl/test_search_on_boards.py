"""`vdw fpga run` on simulated boards, with faults put on the line between the VHDL and the terminal."""

import json
import random
import signal
import struct
import subprocess
import sys
import threading
import time
from contextlib import ExitStack, closing
from itertools import count

import pytest
import serial
from reference import good_colorings

from vdw.campaign.ledger.reading import read_ledger
from vdw.campaign.work import Job
from vdw.core.control import Control, Stop
from vdw.core.errors import InputError
from vdw.core.problem import Problem
from vdw.hdl.design import Design
from vdw.hdl.host import version_2, worker
from vdw.hdl.host.link import BoardError, Link
from vdw.hdl.host.protocol import FrameReader, Kind, Record, RecordKind, frame, take_record
from vdw.hdl.host.search_on_boards import search_on_boards
from vdw.hdl.toolchain import simulator
from vdw.hdl.toolchain.sources import vhdl_files
from vdw.hdl.toolchain.terminal import in_background
from vdw.pattern_search.pattern_task import SearchTask
from vdw.pattern_search.search_patterns import search
from vdw.preprocess.build import preprocess
from vdw.preprocess.pattern_file import read_patterns, write_patterns

DESIGN = Design(4, 24)
PROGRESSIONS = [(start, gap) for gap in range(1, 8) for start in range(24 - 3 * gap)]
KNOWN_JOBS = 5
LOADED, STATE, STREAM = 11, 15, 20


def counts(ledger):
    with read_ledger(ledger) as reader:
        return {record.root: (record.count, record.longest) for record in reader.roots() if record.done}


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


class Line:
    """Passes whole replies through `carry`, which the faulty lines override. `faults` counts their deeds."""

    def __init__(self):
        self.board = self.port = None
        self.loads, self.faults = set(), 0
        self._frames = FrameReader()

    def run(self, data, cycles):
        answer, busy = self.board.run(data, cycles)
        carried = b""
        for contents in filter(None, self._frames.feed(answer)):
            if contents[0] & 0x7F == Kind.LOAD:
                self.loads.add(contents[LOADED:STATE])
            carried += self.carry(bytearray(contents))
        return carried, busy or bool(answer)

    def carry(self, contents):
        return frame(contents)

    @property
    def in_pattern(self):
        """From the first real job on, after the known-answer test."""
        return len(self.loads) > KNOWN_JOBS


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


def assert_proved(finished, expected):
    assert (finished.status, finished.json["value"]) == (0, 35)
    assert counts("boards.ledger") == expected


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


class Noisy(Line):
    def __init__(self, drops):
        super().__init__()
        self._chance, self._drops = random.Random(1), drops

    def run(self, data, cycles):
        answer, busy = super().run(self._spoil(data, 0.002), cycles)
        return self._spoil(answer, 0.004), busy

    def _spoil(self, data, rate):
        spoiled = bytearray()
        for byte in data:
            hit = self._chance.random() < rate
            self.faults += hit
            if not (hit and self._drops):
                spoiled.append(byte ^ hit << self._chance.randrange(8))
        return bytes(spoiled)


@pytest.mark.parametrize("drops", [False, True])
def test_corrupted_and_dropped_bytes_are_retried(run, plug, expected, drops):
    line = plug(Noisy(drops))
    assert_proved(run(line), expected)
    assert line.faults > 10


class Resetting(Line):
    """Resets the VHDL after a reply of some kind: in the middle of a job, or between two."""

    def __init__(self, kind, times):
        super().__init__()
        self._kind, self._times = kind, times

    def carry(self, contents):
        if self.in_pattern and self.faults < self._times and contents[0] & 0x7F == self._kind:
            self.board.run(b"", 0, reset=True)
            self.faults += 1
            self.loads.clear()
        return frame(contents)


@pytest.mark.parametrize("kind", [Kind.LOAD, Kind.READ])
def test_a_board_that_resets_is_tested_again(run, plug, expected, kind, caplog):
    line = plug(Resetting(kind, times=1))
    assert_proved(run(line), expected)
    assert "it was reset; connecting again" in caplog.text
    assert line.in_pattern


class Silent(Line):
    def carry(self, contents):
        return b"" if self.in_pattern else frame(contents)


class Stuck(Line):
    def carry(self, contents):
        if contents[0] & 0x7F == Kind.IDENTIFY:
            self.loads.clear()
        elif self.in_pattern:
            contents[STATE:] = b"\1".ljust(STREAM - STATE, b"\0")
        return frame(contents)


class Unplugged(Line):
    def carry(self, contents):
        if self.in_pattern and not self.faults:
            self.faults += 1
            threading.Thread(target=self.cable.close).start()
        return b"" if self.faults else frame(contents)


class Garbled(Line):
    def carry(self, contents):
        return frame(contents)[:-2] + b"\x7e" if self.in_pattern else frame(contents)


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        (lambda: Resetting(Kind.LOAD, times=99), "it was reset"),
        (Silent, "did not answer within 2 s"),
        (Stuck, "its search hangs"),
        (Garbled, "no intact reply"),
        (Unplugged, "it was unplugged, and then there is no such port"),
    ],
)
def test_a_lost_board_is_named_and_its_pattern_goes_to_another(run, plug, expected, line, cause):
    finished = run(plug(line()), plug(), options=["--reply-timeout", 2])
    assert_proved(finished, expected)
    (failure,) = finished.json["failures"]
    assert "port0: " in failure
    assert cause in failure


def test_the_loss_of_the_last_board_leaves_a_ledger_to_resume(run, plug, expected):
    finished = run(plug(Unplugged()))
    assert finished.status != 0
    assert "no worker is left" in finished.err
    assert counts("boards.ledger") == {}
    assert_proved(run(plug()), expected)


def test_a_stop_leaves_a_job_undone_that_does_not_come_back(plug):
    line = plug(Stuck())
    deadline = time.monotonic() + 60
    control = Control(
        report=lambda _: (line.in_pattern or time.monotonic() > deadline) and control.stop.request()
    )
    verdict = search_on_boards(preprocess(Problem((4, 4)), window=24), [line.port], control, reply_seconds=60)
    assert line.in_pattern
    assert (verdict.finished, verdict.done, verdict.value) == (False, 0, None)


def lose_a_branch(kind, numbers):
    return [Record(kind, (numbers[0], numbers[1] + 1, numbers[2]) if kind is RecordKind.END else numbers)]


def spoil_a_window(kind, numbers):
    return [Record(kind, (numbers[0] ^ 1, numbers[1] ^ 1) if kind is RecordKind.WINDOW else numbers)]


def repeat_a_window(kind, numbers, copies=[]):  # noqa: B006
    """With a decision more for each, so that the counters add up."""
    if kind is RecordKind.WINDOW:
        copies.append(Record(kind, numbers))
        return [copies[-1]] * 2
    extra, copies[:] = len(copies), []
    return [Record(kind, (numbers[0], numbers[1] + extra, numbers[2]))]


def hand_back_a_stranger(kind, numbers):
    return [Record(RecordKind.REST, (0, 0)) if kind is RecordKind.WINDOW else Record(kind, numbers)]


@pytest.mark.parametrize(
    ("alter", "cause"),
    [
        (lose_a_branch, "do not add up"),
        (spoil_a_window, "is not good"),
        (repeat_a_window, "came twice"),
        (hand_back_a_stranger, "it handed"),
    ],
)
def test_no_wrong_result_reaches_the_ledger(run, plug, expected, monkeypatch, alter, cause):
    """Records change after the checksum, as on a board with a fault in its logic."""
    line, altered = plug(), []

    def take_altered(stream, n):
        if not altered and (record := take_record(stream, n)):
            altered.extend(alter(*record) if line.in_pattern else [record])
        return altered.pop() if altered else None

    with monkeypatch.context() as patch:
        patch.setattr(version_2, "take_record", take_altered)
        finished = run(line)
    assert cause in finished.err
    assert finished.status == 1
    assert "vdw audit" in finished.err
    assert counts("boards.ledger").items() < expected.items()
    assert_proved(run(plug()), expected)


@pytest.mark.parametrize(
    ("file", "right", "wrong"),
    [
        ("inference.vhd", "(L - 1) * gap < N", "(L - 1) * (gap + 1) < N"),
        ("word_inference.vhd", "found and may_join", "found and not found"),
        ("choice_point.vhd", "if beaten = '1'", "if beaten = '1' and holder(ROUNDS) = '0'"),
    ],
)
def test_a_bad_bitstream_fails_the_known_answers(run, plug, monkeypatch, file, right, wrong):
    files = vhdl_files(DESIGN)
    assert right in files[file]
    monkeypatch.setattr(simulator, "vhdl_files", lambda _: files | {file: files[file].replace(right, wrong)})
    finished = run(plug())
    assert finished.status == 1
    assert "failed the known-answer test" in finished.err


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
