import random
import re
import statistics
from dataclasses import replace

import pytest
from reference import good_colorings

from vdw import make_patterns, search_patterns
from vdw.campaign import forecast, tuning
from vdw.campaign.ledger import writing as ledger
from vdw.core.control import Control, Stop, Stopped, roughly
from vdw.core.problem import Problem
from vdw.exact import sampling
from vdw.exact.runner import Setup
from vdw.exact.solve import solve
from vdw.pattern_search import routes
from vdw.pattern_search.estimate import estimate
from vdw.solver import survey
from vdw.solver.instance import Instance
from vdw.solver.symmetry import Symmetry


@pytest.fixture
def patterns(vdw):
    assert (
        vdw("preprocess", "-l", 5, "--size", 9, "--seed", "001", "--window", 150, "-o", "p.pat").status == 0
    )
    return "p.pat"


def test_the_estimate_is_near_the_real_number_of_decisions(vdw, patterns):
    found = vdw("estimate", patterns, "--json").json
    real = vdw("search", patterns, "--ledger", "s.db", "--json").json
    assert 0.6 < found["decisions"] / real["decisions"] < 1.6
    assert 0 < found["low"] <= found["core_seconds"] <= found["high"]


def test_a_stopped_estimate_gives_no_figure(vdw, patterns):
    stopped = vdw("estimate", patterns, "--timeout", 0, "--json")
    assert (stopped.status, stopped.json["core_seconds"]) == (3, None)


@pytest.mark.parametrize(("lengths", "n"), [((3, 7), 25), ((4, 4), 20), ((2, 2, 3, 4), 10)])
def test_the_weighted_pieces_hold_as_many_solutions_as_the_tree(lengths, n, monkeypatch):
    monkeypatch.setattr(survey, "PIECE_NODES", 30)
    monkeypatch.setattr(survey, "EMPTY_PIECE_NODES", 1)
    instance, whole = Instance(Problem(lengths), n), [survey.Sampled(1.0, 0, "." * n)]

    def guess(random_seed):
        pieces = survey.sample_pieces(
            whole, lambda _: (instance, Symmetry()), random.Random(random_seed), Stop()
        )
        return sum(weight * len(good_colorings(lengths, cells)) for weight, _, cells in pieces)

    guesses = list(map(guess, range(60)))
    assert len(set(guesses)) > 30
    assert 0.75 < statistics.fmean(guesses) / len(good_colorings(lengths, n)) < 1.3


def test_a_problem_is_estimated_at_the_size_that_number_would_refute(vdw):
    found = vdw("estimate", "-l", "3,9", "--json").json
    assert (found["n"], found["route"], found["command"]) == (77, "number", "vdw number -l 3,9 --ledger n.db")
    assert found["decisions"] == vdw("solve", "-l", "3,9", "-n", 77, "--json").json["decisions"]
    assert vdw("estimate", "-l", "3,9", "--palindrome", "--json").json["n"] == 78
    assert "vdw solve -l 2^3,3,3 -n 20" in vdw("estimate", "-l", "2,2,2,3,3", "-n", 20).out
    vdw("estimate").assert_refused("-l")


@pytest.mark.parametrize(("factor", "route"), [(1e-6, "patterns"), (1e6, "number")])
def test_the_cheaper_route_is_named(factor, route, vdw, monkeypatch):
    def scaled(*arguments, **options):
        found = estimate(*arguments, **options)
        return replace(found, core_seconds=factor * found.core_seconds)

    monkeypatch.setattr("vdw.pattern_search.tuning.WORTH_PATTERNS_SECONDS", 0)
    monkeypatch.setattr(routes, "estimate", scaled)
    found = vdw("estimate", "-l", 4, "--seconds", 600, "--json").json
    assert (found["route"], "preprocess" in found["command"]) == (route, route == "patterns")
    assert vdw("estimate", "-l", "2^2,3,3", "--json").json["by_patterns"] is None
    assert "vdw number -l 2,2,3,3" in vdw("preprocess", "-l", "2^2,3,3", "-o", "p").err


@pytest.mark.parametrize("kept", [False, True])
def test_progress_has_a_share_and_a_time_left_and_warns_without_a_ledger(kept, tmp_path, monkeypatch, caplog):
    monkeypatch.setattr(ledger, "LONG_SECONDS", 1)
    stop, shown = Stop(120), []

    def report(progress):
        if "left" in progress.figures:
            shown.append(progress)
            stop.request()

    solve(
        Problem((4, 8)), 146, Control(1, stop, report), Setup(tmp_path / "l" if kept else None, leader=False)
    )
    assert (
        shown[0].figures["left"].startswith("about ")
        and tuning.ENOUGH_ROOTS <= shown[0].done < shown[0].total / 2
    )
    assert ("--ledger" in caplog.text) is not kept


def test_an_outlook_waits_for_evidence_and_counts_down_but_never_reaches_zero():
    outlook = forecast.Outlook(0, 1)
    for number in range(tuning.ENOUGH_SAMPLES):
        assert outlook.decisions_left(50) is None
        outlook = outlook.with_sample(50, 1000 + 100 * (-1) ** number)
    left = outlook.decisions_left
    assert (left(50), left(450)) == pytest.approx((1000, 600))
    assert 0 < left(10**6) < left(2000) < left(600) < 500


def test_the_ledger_adds_up_the_samples_of_its_runs(vdw, monkeypatch):
    monkeypatch.setattr(tuning, "FIRST_SAMPLE_SECONDS", 0)
    patterns, in_each_run = make_patterns(Problem((6, 6))), tuning.ENOUGH_SAMPLES // 2

    def left_after_a_run():
        stop, calls = Stop(300), []

        def sample(*_):
            calls.append(1e12)
            if len(calls) > in_each_run:
                raise Stopped
            return calls[-1]

        def report(progress):
            if len(calls) > in_each_run and progress.figures["decisions"]:
                stop.request()

        monkeypatch.setattr("vdw.pattern_search.search_patterns.forecaster", lambda _: sample)
        search_patterns(patterns, Control(1, stop, report), ledger="l")
        return vdw("status", "l", "--json").json["core_seconds_left"]

    assert left_after_a_run() is None
    assert left_after_a_run() > 1e4
    assert re.search(r"about \d+ (years|days|h) of core time", vdw("status", "l").out)


@pytest.mark.parametrize(
    ("seconds", "said"),
    [
        (0.2, "1 s"),
        (43, "40 s"),
        (100, "2 min"),
        (850, "15 min"),
        (4000, "70 min"),
        (9000, "2 h"),
        (2e6, "20 days"),
    ],
)
def test_a_time_left_is_rounded(seconds, said):
    assert roughly(seconds) == said


def test_a_few_walks_that_agree_give_a_wide_interval():
    few, many = (
        sampling._summary([sampling.Share(None, None, costs=[sampling.Cost(1, 1)] * n)]) for n in (3, 300)
    )
    assert few.high / few.low > 10 and 1.5 < many.high / many.low < 2


def test_an_estimate_goes_past_the_longest_coloring_that_is_known(vdw):
    found = vdw("estimate", "-l", "2^4,5,5", "--seconds", 0.5, "--json")
    assert found.json["n"] >= 293 and "w(5;2^3,5,5) = 292" in found.json["source"]
    assert "--ledger FILE" not in found.err
