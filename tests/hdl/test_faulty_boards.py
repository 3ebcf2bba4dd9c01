"""`vdw fpga run` with faults in a simulated board, or on the line between its VHDL and the terminal."""

import random
import threading
import time

import pytest
from boards import DESIGN, STATE, STREAM, Line, assert_proved, counts

from vdw.core.control import Control
from vdw.core.problem import Problem
from vdw.hdl.host import version_2
from vdw.hdl.host.protocol import Kind, Record, RecordKind, frame, take_record
from vdw.hdl.host.search_on_boards import search_on_boards
from vdw.hdl.toolchain import simulator
from vdw.hdl.toolchain.sources import vhdl_files
from vdw.preprocess.build import preprocess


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
