import shutil
from pathlib import Path

import pytest
from reference import good_colorings, is_good

from vdw.exact.unavoidable import read_unavoidable
from vdw.tables.known import records

FIXTURES = Path(__file__).parent.parent / "fixtures"
QUICK = [
    record
    for record in records()
    if record.kind == "exact" and record.value <= 35 and record.problem.colors <= 8
]


def test_solve_at_both_sides_of_the_number(vdw):
    below = vdw("solve", "-l", "3,4", "-n", 17, "--json", "-o", "good.txt")
    assert (below.status, below.json["status"], below.json["count"]) == (0, "sat", None)
    assert is_good((3, 4), below.json["coloring"])
    assert below.json["decisions"] > 0
    assert vdw("verify", "good.txt").status == 0
    at = vdw("solve", "-l", "3,4", "-n", 18, "--json")
    assert (at.status, at.json["status"], at.json["coloring"]) == (0, "unsat", None)


def test_solve_counts_patterns_and_palindromes(vdw):
    everything = good_colorings((4, 4), 21)
    count = lambda *more: vdw("solve", "-l", 4, "-n", 21, "--count", "--json", *more).json["count"]  # noqa: E731
    assert count() == len(everything)
    assert count("--pattern", "0010") == sum(coloring[8:12] == "0010" for coloring in everything)
    assert count("--palindrome") == sum(coloring == coloring[::-1] for coloring in everything)


def test_a_timeout_is_unknown(vdw):
    stopped = vdw("solve", "-l", 6, "-n", 300, "--timeout", 0.3, "--json", "--count")
    assert (stopped.status, stopped.json["status"], stopped.json["count"]) == (3, "unknown", None)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["solve", "-l", 0, "-n", 5], "length"),
        (["solve", "-l", "3,4", "-k", 3, "-n", 5], "disagrees"),
        (["solve", "-l", 3, "-n", 10**9], "too large"),
        (["solve", "-l", 3, "-n", 3, "--pattern", "0101"], "does not fit"),
        (["solve", "-l", 3, "-n", 8, "--pattern", "012"], "'2'"),
        (["solve", "-l", 3, "-n", 9, "--proof", "p", "--count"], "--proof"),
        (["number", "-l", 3, "--engine", "nonesuch"], "nonesuch"),
        (["number", "-l", 3, "-o", "missing/file"], "no folder"),
        (["unavoidable", "-l", 3, "0.1"], "'.'"),
    ],
)
def test_bad_input(vdw, arguments, cause):
    vdw(*arguments).assert_refused(cause)


@pytest.mark.parametrize("record", QUICK, ids=lambda record: str(record.problem))
def test_numbers_agree_with_the_table(vdw, record):
    lengths = record.problem.lengths
    found = vdw("number", "-l", ",".join(map(str, lengths)), "--json").json
    assert found["value"] == record.value == len(found["coloring"]) + 1
    assert is_good(lengths, found["coloring"])


@pytest.mark.parametrize(
    "lengths", [(1,), (4,), (1, 1), (1, 3), (2, 2), (2, 2, 2), (2, 2, 3), (3, 3), (2, 3, 3)]
)
def test_extreme_colorings_equal_brute_force(vdw, lengths):
    problem = ["-k", len(lengths), "-l", ",".join(map(str, lengths))]
    found = vdw("number", *problem, "--list", "all", "--json").json
    assert found["colorings"] == good_colorings(lengths, found["value"] - 1)
    assert not good_colorings(lengths, found["value"])


def test_classes_of_extreme_colorings(vdw):
    found = vdw("number", "-k", 3, "-l", 3, "--list", "classes", "--json").json
    assert (found["value"], found["count"], len(found["colorings"])) == (27, 48, 5)


def test_number_resumes_from_its_bound(vdw):
    stopped = vdw("number", "-l", 6, "--timeout", 1, "--ledger", "n.db", "--json")
    assert (stopped.status, stopped.json["value"]) == (3, None)
    assert is_good((6, 6), stopped.json["coloring"])
    assert vdw("number", "-l", 6, "--timeout", 0, "--ledger", "n.db", "--json").json["n"] == stopped.json["n"]
    vdw("number", "-l", 5, "--ledger", "n.db").assert_refused("n.db")


def test_at_the_size_limit_number_reports_its_bound(vdw, monkeypatch):
    monkeypatch.setattr("vdw.solver.instance.MAX_VARIABLES", 2 * 20)
    stopped = vdw("number", "-l", 4, "--json")
    assert (stopped.status, stopped.json["value"], stopped.json["n"]) == (3, None, 20)


def test_a_bound_beyond_the_size_limit_is_reported_too(vdw, monkeypatch):
    assert vdw("number", "-l", 4, "--ledger", "n.db").status == 0
    monkeypatch.setattr("vdw.solver.instance.MAX_VARIABLES", 2 * 20)
    stopped = vdw("number", "-l", 4, "--ledger", "n.db", "--json")
    assert stopped.status == 3
    assert (stopped.json["value"], stopped.json["n"]) == (None, 34)


def test_a_stored_ledger_of_a_half_done_count_resumes(vdw):
    shutil.copy(FIXTURES / "solve-v1.db", "s.db")
    found = vdw("solve", "-l", 5, "-n", 177, "--count", "--ledger", "s.db", "--json").json
    assert found["count"] == 193_624


@pytest.mark.parametrize(
    ("length", "pattern", "n0"),
    [
        (4, "00", 7),
        (5, "00", 9),
        (6, "00", 11),
        (4, "000", 21),
        (5, "000", 61),
        (5, "0000", 85),
        (3, "000", None),
    ],
)
def test_unavoidable(vdw, length, pattern, n0):
    found = vdw("unavoidable", "-l", length, pattern, "--ledger", "u.db", "--json")
    assert (found.status, found.json["n0"]) == (0, n0)
    assert pattern not in found.json["coloring"]
    assert read_unavoidable("u.db").n0 == len(found.json["coloring"]) + 1


def test_a_stopped_ledger_proves_no_lemma(vdw):
    stopped = vdw("unavoidable", "-l", 6, "0000", "--ledger", "u.db", "--timeout", 0.5, "--json")
    assert (stopped.status, stopped.json["n0"], stopped.json["decided"]) == (3, None, False)
    assert read_unavoidable("u.db").n0 is None


@pytest.mark.slow
def test_the_extreme_colorings_of_four_colors(vdw):
    found = vdw("number", "-k", 4, "-l", 3, "--list", "all", "--json").json
    assert (found["value"], len(found["colorings"])) == (76, 1440)


@pytest.mark.slow
def test_a_run_of_three_at_length_six(vdw):
    assert vdw("unavoidable", "-l", 6, "000", "--json").json["n0"] == 190
