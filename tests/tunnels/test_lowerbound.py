import os
import signal
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from reference import good_colorings, is_good

from vdw.bounds.verify.read_file import read_coloring
from vdw.core.control import Control, Stop
from vdw.core.errors import CheckFailed
from vdw.core.problem import Problem
from vdw.tunnels import shared_state
from vdw.tunnels.tunneled import lowerbound
from vdw.tunnels.words import read_words, shipped_words


def test_the_main_job_and_the_words_of_its_coloring(vdw):
    found = vdw("lowerbound", "-l", 6, "-o", "w26.txt", "--plot", "w26.png", "--json")
    assert (found.status, found.json["n"], found.json["complete"]) == (0, 1131, True)
    assert found.json["decisions"] > 0
    assert is_good((6, 6), found.json["coloring"])
    assert vdw("verify", "w26.txt", "--json").json["n"] == 1131
    assert Path("w26.png").read_bytes().startswith(b"\x89PNG")
    assert vdw("mine", "w26.txt", "-o", "words.txt").status == 0
    problem = Problem((6, 6))
    assert set(read_words(problem, "words.txt").words) == set(shipped_words(problem).words)


@pytest.mark.parametrize(
    ("arguments", "n"),
    [
        ("-l 4", 34),
        ("-l 5 --effort 1", 177),
        ("-k 4 -l 3 --tunnel mirror --effort 2", 75),
        ("-k 3 -l 4 --effort 1", 292),
        ("-l 6 --tunnel spread", 1131),
        ("-l 6 --tunnel spread --tunnel mirror --tunnel patterns", 1131),
        ("-l 5 --tunnel mirror --mirror-width 40 --mirror-axis between --mirror-swap 01 --window 90", 177),
        ("-l 3,7 --tunnel none --memory 1M", 45),
        pytest.param("-l 6 --tunnel mirror", 1131, marks=pytest.mark.slow),
        pytest.param("-l 6 --tunnel patterns", 1131, marks=pytest.mark.slow),
        pytest.param("-k 3 -l 4 --tunnel mirror --mirror-swap none", 292, marks=pytest.mark.slow),
    ],
)
def test_tunnels_reach_the_known_lengths(vdw, arguments, n):
    assert vdw("lowerbound", *arguments.split(), "--json").json["n"] == n


@pytest.mark.parametrize(("first", "start", "works"), [(0, 0, True), (57, 1, True), (0, 1, False)])
def test_the_place_of_a_seed_matters(vdw, first, start, works):
    squares = {x * x % 113 for x in range(113)}
    Path("seed").write_text(
        "".join(".01"[(x % 113 > 0) + (x % 113 not in squares)] for x in range(first, 700))
    )
    arguments = f"-l 6 --tunnel spread --seed-file seed --seed-start {start} --window 1131 --json"
    assert (vdw("lowerbound", *arguments.split()).json["n"] == 1131) == works


@settings(max_examples=30)
@given(st.lists(st.integers(1, 4), min_size=1, max_size=4).filter(lambda each: sum(x * x for x in each) < 27))
def test_small_problems_are_solved(lengths):
    for tunnels in (None, ()):
        bound = lowerbound(Problem(lengths), tunnels, control=Control(1))
        assert bound.complete
        assert is_good(lengths, bound.coloring)
        assert not good_colorings(lengths, bound.n + 1)


@pytest.mark.parametrize(
    "lengths", [(2,) * 36, (5,) * 36, (100, 100), (10_000, 10_000), (2, 3000), (1, 9, 9)]
)
def test_large_problems_end_with_their_effort(lengths):
    bound = lowerbound(Problem(lengths), effort=0.1)
    assert bound.n >= sum(lengths) - len(lengths)


def test_the_size_limit_is_named(vdw):
    found = vdw("lowerbound", "-l", 5000, "--method", "tunnels", "--json")
    assert (found.json["n"], found.json["complete"]) == (9998, False)
    assert "at most 419 cells" in found.err


def test_an_effort_gives_the_same_result_every_time():
    one, other = (lowerbound(Problem((3, 16)), effort=0.3, control=Control(2)) for _ in range(2))
    assert one == other
    assert not one.complete


def test_a_stop_inside_a_window_leaves_it_unfinished():
    stop, figures = Stop(), []

    def report(progress):
        if progress.stage.startswith("none") and progress.figures.get("depth") == 12:
            figures.extend(progress.figures)
            stop.request()

    bound = lowerbound(Problem((5, 5)), (), window=178, control=Control(2, stop, report))
    assert figures == ["depth", "breadth", "best n"]
    assert not bound.complete
    assert [attempt.complete for attempt in bound.attempts] == [False]


def test_a_timeout_saves_the_best_so_far(vdw):
    found = vdw("lowerbound", "-l", 9, "--timeout", 0.3, "-o", "best.txt", "--plot", "best.svg", "--json")
    assert (found.status, found.json["complete"]) == (3, False)
    assert read_coloring("best.txt").coloring == found.json["coloring"]


def test_ctrl_c_saves_the_best_so_far(vdw, monkeypatch):
    def interrupt_at_100(self, **figures):
        if len(self.best) > 100:
            os.kill(os.getpid(), signal.SIGINT)

    monkeypatch.setattr(shared_state.SharedState, "report", interrupt_at_100)
    lowerbound(Problem((3, 3)))  # Ctrl-C during a compile would end the process.
    assert vdw("lowerbound", "-l", 7, "-o", "best.txt").status == 130
    assert len(read_coloring("best.txt").coloring) > 100


def test_a_bad_coloring_is_never_returned(monkeypatch):
    monkeypatch.setattr(shared_state.SharedState, "offer", lambda self, _: setattr(self, "best", "000"))
    with pytest.raises(CheckFailed):
        lowerbound(Problem((3, 3)), effort=0.01)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("-l 0", "length"),
        ("-k 3 -l 3,4", "disagrees"),
        ("-l 5 --tunnel patterns", "no words for W(2,5)"),
        ("-l 3,5 --tunnel spread", "no default seed"),
        ("-l 3,5 --tunnel mirror --mirror-swap 01", "different lengths"),
        ("-l 4 --tunnel mirror --mirror-swap 02", "swap different colors"),
        ("-l 4 --tunnel mirror --mirror-swap 0", "pairs of colors"),
        ("-l 4 --tunnel mirror --mirror-width 1", "reflects nothing"),
        ("-l 4 --tunnel mirror --mirror-width 30 SIZE 20", "does not fit in 20"),
        ("-l 4 --tunnel mirror --tunnel none", "cannot be combined"),
        ("-l 6 --tunnel patterns --max-gap 0", "at least 1"),
        ("-l 6 --tunnel patterns --words missing", "cannot read missing"),
        ("-l 6 --tunnel spread --seed-step 0", "step of at least 1"),
        ("-l 6 --seed-step 3", "needs --tunnel spread"),
    ],
)
@pytest.mark.parametrize("command", ["lowerbound", "cnf"])
def test_bad_settings_get_one_line(vdw, command, arguments, cause):
    size = "-n" if command == "cnf" else "--window"
    arguments = arguments if "SIZE" in arguments else arguments + " SIZE 40"
    vdw(command, *arguments.replace("SIZE", size).split()).assert_refused(cause)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("--memory lots", "512M"),
        ("--memory 1k", "at least 1M"),
        ("--window 0", "from 1"),
        ("--plot x.doc", "end in"),
    ],
)
def test_bad_limits_get_one_line(vdw, arguments, cause):
    vdw("lowerbound", "-l", 4, *arguments.split()).assert_refused(cause)
