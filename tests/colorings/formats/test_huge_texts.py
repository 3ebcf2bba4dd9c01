"""Huge and degenerate texts are refused by a stated limit, and a reading can be stopped."""

import gzip
import os
import signal
import subprocess
import sys
from pathlib import Path

import pytest

from vdw.bounds.verify.check_file import verify_file
from vdw.colorings.formats.reader import parse_coloring
from vdw.colorings.formats.reading import Hints, Reading
from vdw.colorings.formats.writers import format_coloring
from vdw.core.control import Control, Stop
from vdw.core.errors import InputError
from vdw.core.files import decode_text
from vdw.core.problem import Problem
from vdw.preprocess.pattern_text import parse_patterns
from vdw.sat.dimacs import parse_dimacs
from vdw.tunnels.words import parse_words

VERIFY = [sys.executable, "-m", "vdw", "verify", "-l", "3"]


def test_240_mib_of_newlines_fit_in_memory(tmp_path):
    (tmp_path / "bomb.gz").write_bytes(gzip.compress(b"\n" * 2**20) * 240)
    process = subprocess.Popen([*VERIFY, tmp_path / "bomb.gz"], stderr=subprocess.PIPE)
    with process.stderr:
        assert b"the file is empty" in process.stderr.read()
    _, status, usage = os.wait4(process.pid, 0)
    process.returncode = os.waitstatus_to_exitcode(status)
    assert process.returncode == 2
    assert usage.ru_maxrss * 1024 < 1.5e9


@pytest.mark.parametrize(
    ("piece", "times", "limit"),
    [
        ("0\n", 3_000_001, "3,000,000 lines"),
        ("0,", 8_000_001, "8,000,000 spaces"),
        ("#", 32_000_001, "32,000,000 characters"),
        ("# a\n", 100_001, "100,000 lines with words"),
        ("1=1 ", 500_001, "500,000 colons"),
    ],
)
def test_limits_are_named(piece, times, limit):
    with pytest.raises(InputError, match=f"limit of {limit}"):
        parse_coloring(piece * times)


def test_a_long_yaml_file_of_ours_reads_back():
    written = Reading("0011" * 1_100_000, 2, Problem((3, 3)), "")
    assert parse_coloring(format_coloring(written, "yaml")).coloring == written.coloring


def test_the_other_readers_pass_over_blank_lines_and_count_them():
    blank = "\n" * 3_000_000
    with pytest.raises(InputError, match="line 3000002: "):
        parse_dimacs(f"p cnf 1 1\n{blank}x")
    with pytest.raises(InputError, match="line 3000002: "):
        parse_words(Problem((3, 3)), f"01\n{blank}x")
    with pytest.raises(InputError, match="line 3000002: "):
        parse_patterns(f"01\n{blank}x", "", Problem((3, 3)), 8)


def test_an_endless_line_is_refused():
    with pytest.raises(InputError, match="line 2: the line is over the limit"):
        parse_dimacs("p inccnf\n" + "0 " * 20_000_000)
    with pytest.raises(InputError, match="line 1: the line is beyond the limit"):
        parse_patterns("0 " * 1_000_000, "")


def test_a_character_or_a_line_end_may_straddle_two_pieces():
    for filler in range(2**20 - 3, 2**20 + 1):
        assert decode_text(b"0" * filler + "\u22121\r\n1".encode(), "") == "0" * filler + "-1\n1"


def test_the_timeout_ends_a_reading_that_waits(vdw):
    os.mkfifo("pipe")
    finished = vdw("verify", "pipe", "-l", 3, "--timeout", 0, "--json")
    assert (finished.status, finished.json["good"], finished.json["n"]) == (3, None, None)
    assert signal.getsignal(signal.SIGURG) == signal.SIG_DFL


def test_a_slow_reading_that_nobody_stops_comes_to_its_end():
    process = subprocess.Popen([*VERIFY, "-"], stdin=subprocess.PIPE, stdout=subprocess.PIPE)
    with pytest.raises(subprocess.TimeoutExpired):
        process.wait(3)
    assert b"Good: 8 cells" in process.communicate(b"00110011", timeout=60)[0]


def test_the_stop_ends_a_reading_that_works(tmp_path, monkeypatch):
    monkeypatch.setattr("vdw.colorings.formats.stopping._POLL_SECONDS", 0.001)
    (tmp_path / "table").write_text("".join(f"{cell},0\n" for cell in range(100_000)))
    verdict = verify_file(tmp_path / "table", Hints(length=3), Control(stop=Stop(0)))
    assert (verdict.good, verdict.n) == (None, None)


def test_sigterm_ends_a_reading(tmp_path):
    os.mkfifo(tmp_path / "pipe")
    process = subprocess.Popen([*VERIFY, tmp_path / "pipe"], stdout=subprocess.PIPE)
    # Opening returns once the command has opened the other end.
    with Path(tmp_path / "pipe").open("w"):
        process.terminate()
        output, _ = process.communicate(timeout=60)
    assert process.returncode == 130
    assert b"Good" not in output
