"""Searches from end to end, and above all when they may and may not state a value."""

import sqlite3
from contextlib import closing
from dataclasses import replace
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st
from reference import good_colorings, is_good

from vdw.campaign.ledger.reading import read_ledger
from vdw.campaign.totals import Totals
from vdw.campaign.work import Job, Outcome
from vdw.core.control import Control, Stop
from vdw.core.errors import CheckFailed, InputError
from vdw.core.problem import Problem
from vdw.pattern_search.pattern_task import SearchTask
from vdw.pattern_search.search_patterns import search
from vdw.pattern_search.stored import with_lemma
from vdw.pattern_search.verdict import judge
from vdw.preprocess.build import preprocess
from vdw.preprocess.cases import Step, grow_cases
from vdw.preprocess.cover import Case, Cover, Lemma
from vdw.preprocess.pattern_file import write_patterns
from vdw.preprocess.pattern_text import parse_patterns

W24 = Problem((4, 4))
EXTREME = good_colorings((4, 4), 34)[0]
ONE_THREAD = Control(jobs=1)


def prepare(vdw, options, name="p"):
    made = vdw("preprocess", *options.split(), "-o", name, "--json")
    assert made.status == 0, made
    return made.json


@pytest.mark.parametrize(
    ("options", "value"),
    [
        ("-l 4", 35),
        ("-l 4 --size 1", 35),
        ("-l 4 --size 13", 35),
        ("-l 4 --size 50", 35),
        ("-l 4 --window 20", 35),
        ("-l 4 --window 35", 35),
        ("-l 4 --seed 0001 --size 12", 35),
        ("-k 3 -l 3", 27),
        ("-k 3 -l 3 --size 5", 27),
        ("-l 5", 178),
        ("-l 5 --size 15", 178),
        ("-l 5 --seed 00001", 178),
        ("-l 3,5", 22),
        ("-l 2,3,3", 14),
        ("-l 1", 1),
    ],
)
def test_preprocess_and_search_give_the_number(options, value, vdw):
    made = prepare(vdw, options)
    result = vdw("search", "p", "--ledger", "l", "--json")
    assert result.status == 0
    assert (result.json["value"], result.json["longest"]) == (value, value - 1)
    assert result.json["done"] == result.json["total"] == made["count"]
    assert vdw("status", "l", "--json").json["value"] == value


@given(
    st.lists(st.tuples(st.text("01", min_size=1, max_size=4), st.integers(4, 14)), max_size=2),
    st.integers(0, 3),
    st.integers(4, 20),
)
def test_any_split_brackets_the_true_number(cases, rim, closing_zone):
    steps = [Step(seed, zone + 2 * rim, rim) for seed, zone in [*cases, ("", closing_zone)]]
    patterns = grow_cases(steps, Cover(Problem((3, 5)), ()), 4, ONE_THREAD)
    verdict = search(patterns, ONE_THREAD)
    assert verdict.longest < 22 <= verdict.upper_bound
    assert verdict.value == (22 if verdict.upper_bound == verdict.longest + 1 else None)
    assert verdict.value or patterns.cover.covers_from > 21


def test_each_pattern_gets_the_count_and_extension_of_brute_force(tmp_path):
    steps = [Step("000", 15), Step("0100", 16, rim=4), Step("", 17, rim=3)]
    patterns = grow_cases(steps, Cover(W24, ()), 6, ONE_THREAD)
    search(patterns, ledger=tmp_path / "l")
    long_ones = [coloring for n in range(15, 35) for coloring in good_colorings((4, 4), n)]
    with read_ledger(tmp_path / "l") as ledger:
        records = list(ledger.roots())
    assert len(records) == len(patterns)
    for record in records:
        case = patterns.cover.case_of(record.root)
        windows = {
            window
            for window in good_colorings((4, 4), patterns.state(record.root))
            if not any(word in window[case.rim : case.window - case.rim] for word in case.avoid)
        }
        around = (len(long) for long in reversed(long_ones) if any(window in long for window in windows))
        assert (record.count, record.longest) == (len(windows), next(around, 0))


def test_a_part_never_gives_a_value_and_the_parts_merged_do(vdw):
    total = prepare(vdw, "-l 4 --window 24 --split --size 12")["count"]
    whole = vdw("search", "p", "--json").json
    for name, span in {"a": "0:9", "b": f"5:{total - 1}", "c": f"{total - 1}:"}.items():
        part = vdw("search", "p", span, "--ledger", name, "--json")
        assert (part.status, part.json["total"], part.json["value"]) == (0, total, None)
    most = vdw("merge", "a", "b", "-o", "m", "--json").json
    assert (most["done"], most["longest"], most["value"], most["upper_bound"]) == (total - 1, 34, None, None)
    assert "=" not in vdw("status", "m").out
    joined = vdw("merge", "c", "-o", "m", "--json").json
    assert all(joined[key] == whole[key] for key in ("done", "count", "decisions", "value"))
    assert vdw("search", "p", "--ledger", "a", "--json").json["value"] == 35


def test_a_half_done_ledger_of_version_1_resumes(vdw):
    fixtures = Path(__file__).parent.parent / "fixtures"
    Path("l").write_bytes((fixtures / "search-v1.ledger").read_bytes())
    before = vdw("status", "l", "--json").json
    assert (before["done"], before["total"], before["value"]) == (3, 5, None)
    assert vdw("search", fixtures / "start-v1.patterns", "--ledger", "l", "--json").json["value"] == 35


def test_a_timeout_is_undecided(vdw):
    prepare(vdw, "-l 4")
    stopped = vdw("search", "p", "--ledger", "l", "--timeout", 0, "--json")
    assert (stopped.status, stopped.json["done"], stopped.json["value"]) == (3, 0, None)
    assert vdw("status", "l", "--json").json["value"] is None
    vdw("audit", "l").assert_refused("no finished pattern")


def test_too_wide_a_window_gives_bounds_only(vdw):
    assert "warning" in vdw("preprocess", "-l", 4, "--window", 30, "--seed", "000", "-o", "p").out
    result = vdw("search", "p", "--json").json
    assert (result["longest"], result["value"], result["upper_bound"]) == (34, None, result["covers_from"])


def test_an_avoidable_seed_and_a_list_give_a_lower_bound_only(vdw):
    assert prepare(vdw, "-l 4 --seed 010101 --window 12")["lemma"] is None
    prepare(vdw, "-l 4", "whole")
    Path("list").write_text(vdw("patterns", "whole").out)
    for name in ("p", "list"):
        result = vdw("search", name, "--json").json
        assert result["done"] == result["total"]
        assert (result["value"], result["upper_bound"], result["conditional_value"]) == (None, None, None)
    assert result["longest"] == 34


@pytest.fixture
def assuming(vdw):
    """A finished search of W(2,4) from the seed 0001, whose lemma was not computed."""
    cover = Cover(W24, (), Lemma("0001", None))
    write_patterns("p", grow_cases([Step("0001", 12)], cover, 8, ONE_THREAD))
    return vdw("search", "p", "--ledger", "l", "--json").json


def test_an_assumption_is_named_and_withholds_the_value(assuming, vdw):
    assert (assuming["value"], assuming["conditional_value"]) == (None, 35)
    assert assuming["assumptions"] == ["every good coloring of 27 cells holds 0001, reversed or recolored"]
    assert "ASSUMED: every good coloring of 27 cells" in vdw("status", "l").out


def test_a_ledger_of_unavoidable_discharges_the_assumption(assuming, vdw):
    vdw("unavoidable", "-l", 4, "000", "--ledger", "lemma")
    result = vdw("status", "l", "--lemma", "lemma", "--json").json
    assert (result["value"], result["assumptions"]) == (35, [])
    assert "ledger of vdw unavoidable" in vdw("status", "lemma").out


def test_a_split_by_cases_discharges_the_assumption_once_it_is_finished(assuming, vdw):
    prepare(vdw, "-l 4 --avoid 000 --window 12", "q")
    vdw("search", "q", "0:1", "--ledger", "lemma")
    vdw("status", "l", "--lemma", "lemma").assert_refused("not yet")
    lemma = vdw("search", "q", "--ledger", "lemma", "--json").json
    assert (lemma["n0"], lemma["value"], lemma["upper_bound"]) == (21, None, None)
    assert vdw("search", "p", "--ledger", "l", "--lemma", "lemma", "--json").json["value"] == 35


@pytest.mark.parametrize(
    ("question", "cause"),
    [
        ("unavoidable -l 5 000", "is about W(2,5)"),
        ("unavoidable -l 4 000 --timeout 0", "not yet"),
        ("number -l 4", "not of a pattern search"),
    ],
)
def test_another_ledger_discharges_nothing(question, cause, assuming, vdw):
    vdw(*question.split(), "--ledger", "other")
    vdw("status", "l", "--lemma", "other").assert_refused(cause)


def test_a_lemma_on_another_pattern_discharges_nothing(vdw):
    vdw("unavoidable", "-l", 4, "000", "--ledger", "other")
    with pytest.raises(InputError, match="does not follow"):
        with_lemma(Cover(W24, (), Lemma("010101", None)), "other")


@pytest.mark.parametrize(("n0", "value", "upper_bound"), [(24, 35, 35), (25, 35, 35), (26, None, 36)])
def test_the_value_needs_a_coloring_of_one_cell_less_than_n0(n0, value, upper_bound):
    cover = Cover(W24, (Case(12, 1, reach=5),), Lemma("00", n0))
    verdict = judge(cover, Totals(1, asked=1, done=1, witnesses=(EXTREME,)))
    assert (verdict.value, verdict.upper_bound) == (value, upper_bound)


def test_a_search_that_misses_a_known_coloring_fails():
    cover = Cover(W24, (Case(12, 1, reach=5),), Lemma("00", 7), witness=EXTREME)
    with pytest.raises(CheckFailed, match="missed"):
        judge(cover, Totals(1, asked=1, done=1, witnesses=(EXTREME[:30],)))


def test_windows_from_a_board_give_the_outcome_of_the_kernel():
    patterns = grow_cases([Step("000", 14), Step("", 14, rim=2)], Cover(W24, ()), 4, ONE_THREAD)
    task = SearchTask.of(patterns)
    for root in range(len(patterns)):
        job = Job(root, patterns.state(root))
        board = task.outcome_of_windows(job, good_colorings((4, 4), job.state), Stop())
        kernel = task.run(job, 600, Stop())
        assert (board.count, list(map(len, board.witnesses))) == (
            kernel.count,
            list(map(len, kernel.witnesses)),
        )


def test_wrong_windows_and_outcomes_are_rejected():
    task, job = SearchTask.of(parse_patterns("01", "", W24, 6)), Job(0, "..01..")
    for windows in (["000100", "000100"], ["001000"], ["00010"], ["0001.0"]):
        with pytest.raises(CheckFailed):
            task.outcome_of_windows(job, windows, Stop())
    with pytest.raises(CheckFailed, match="not good"):
        task.outcome_of_windows(Job(0, "......"), ["000010"], Stop())
    for outcome in (Outcome(count=1), Outcome(count=1, witnesses=("0000100",))):
        with pytest.raises(CheckFailed):
            task.check(job, outcome)
    assert task.outcome_of_windows(job, ["000100"], Stop(0)) == Outcome(remaining=(job.state,))


def test_the_longest_coloring_is_saved_but_never_over_an_input(vdw):
    prepare(vdw, "-l 4")
    assert is_good((4, 4), vdw("search", "p", "--ledger", "l", "-o", "best", "--json").json["coloring"])
    assert vdw("verify", "best", "--json").json["n"] == 34
    vdw("search", "p", "--ledger", "l", "-o", "l").assert_refused("overwrite")
    vdw("search", "p", "-o", "p").assert_refused("overwrite")


def test_mistaken_files_and_ranges_are_refused_and_damage_nothing(vdw):
    prepare(vdw, "-l 4")
    prepare(vdw, "-l 4 --size 6", "other")
    vdw("search", "p", "0:5", "--ledger", "l")
    vdw("search", "other", "--ledger", "k")
    Path("cut").write_bytes(Path("p").read_bytes()[:-1])
    before = {path: path.read_bytes() for path in Path().iterdir()}
    vdw("search", "cut", "--ledger", "l").assert_refused("truncated")
    vdw("search", "other", "--ledger", "l").assert_refused("belongs to another search")
    vdw("search", "p", "0:9999", "--ledger", "new").assert_refused("out of bounds")
    vdw("search", "l", "--ledger", "p").assert_refused("l is not a text file")
    vdw("search", "p", "--ledger", "p").assert_refused("ledger")
    vdw("merge", "l", "k", "-o", "m").assert_refused("belongs to another search")
    vdw("merge", "l", "-o", "p").assert_refused("ledger")
    vdw("status", "missing").assert_refused("missing")
    assert {path: path.read_bytes() for path in Path().iterdir()} == before


@pytest.mark.parametrize("choices", ["", "--engine cadical195 -j 1"])
def test_an_audit_confirms_a_true_ledger(choices, vdw):
    total = prepare(vdw, "-l 4 --window 20 --split --size 5")["count"]
    vdw("search", "p", "--ledger", "l")
    result = vdw("audit", "l", "--json", *choices.split())
    assert (result.status, result.json["value"], result.json["mismatches"]) == (0, 35, [])
    assert result.json["checked"] == list(range(total))


def test_an_audit_catches_a_kernel_that_loses_windows(vdw, monkeypatch):
    prepare(vdw, "-l 4 --window 20")
    honest = SearchTask.run

    def lossy(task, job, seconds, stop):
        outcome = honest(task, job, seconds, stop)
        return replace(outcome, count=outcome.count // 2)

    with monkeypatch.context() as patch:
        patch.setattr(SearchTask, "run", lossy)
        assert vdw("search", "p", "--ledger", "l", "--json").json["value"] == 35
    result = vdw("audit", "l", "--samples", 4, "--random-seed", 1, "--json")
    assert (result.status, result.json["value"]) == (1, None)
    assert "good windows" in result.json["mismatches"][0]


def test_an_audit_notices_a_lost_record(vdw):
    prepare(vdw, "-l 4")
    vdw("search", "p", "--ledger", "l")
    with closing(sqlite3.connect("l")) as database, database:
        database.execute("DELETE FROM roots WHERE root = 3")
    result = vdw("audit", "l")
    assert result.status in (1, 2)
    assert "= 35" not in result.out


def test_an_audit_finds_its_patterns_or_asks_for_them(vdw):
    prepare(vdw, "-l 4")
    vdw("search", "p", "--ledger", "l")
    Path("p").rename("moved")
    write_patterns("p", preprocess(W24, size=4))
    assert vdw("audit", "l", "--json").json["value"] == 35
    vdw("audit", "l", "--patterns", "p").assert_refused("other patterns")
    Path("list").write_text(vdw("patterns", "moved").out)
    vdw("search", "list", "--ledger", "k")
    Path("list").unlink()
    vdw("audit", "k").assert_refused("--patterns")
    first, second = (vdw("audit", "l", "--patterns", "moved", "--random-seed", 5, "--json") for _ in "12")
    assert (first.status, first.json["sampled"]) == (0, second.json["sampled"])


@pytest.mark.slow
def test_the_start_pattern_inside_an_extreme_coloring_of_w26_reaches_1131():
    patterns = preprocess(Problem((6, 6)), size=29)
    coloring = patterns.cover.witness
    for root in range(len(patterns)):
        case = patterns.cover.case_of(root)
        start = coloring.find(patterns[root], case.window) - (case.window - case.size) // 2
        if start >= 0 and case.admits(coloring[start : start + case.window]):
            break
    verdict = search(patterns, span=range(root, root + 1))
    assert (verdict.longest, verdict.value) == (1131, None)
