"""Leaders in the commands: their choice, their ledgers, and faults that `certify` must reject."""

import shutil
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from vdw.check.job import halved, refutation, with_leader
from vdw.core.control import Stop, Stopped
from vdw.core.errors import CheckFailed
from vdw.core.problem import Problem
from vdw.exact import checking
from vdw.exact.overview import overview
from vdw.solver import clauses, hints, leading
from vdw.solver.instance import Instance
from vdw.solver.leader import Leader, Window
from vdw.solver.subtree import Subtree, Visit

FIXTURES = Path(__file__).parent.parent / "fixtures"


@pytest.fixture
def run(vdw):
    return lambda command: vdw(*command.split(), "--json")


@pytest.mark.parametrize(("lengths", "value"), [("3,7", 46), ("4,4", 35), ("3,3,3", 27), ("2,2,3,4", 25)])
def test_a_leader_refutes_and_finds_and_is_certified(lengths, value, run, always_a_leader):
    assert run(f"solve -l {lengths} -n {value - 1}").json["status"] == "sat"
    solved = run(f"solve -l {lengths} -n {value} --ledger s").json
    assert solved["status"] == "unsat" and set(solved["leader"]) == {"order", "size", "rim"}
    assert solved["leader"] == overview("s").campaigns[0].task["leader"]
    number = run(f"number -l {lengths} --ledger n").json
    assert (number["value"], number["leader"]) == (value, solved["leader"])
    assert run("certify s").json["certified"] is True and run("certify n").json["value"] == value


def test_the_checker_halves_a_window_whose_solutions_its_sample_missed(monkeypatch):
    job = halved(with_leader(refutation(Problem((3, 7)), 46), "01", 4, 6).parts[0]).parts[0]
    monkeypatch.setattr(Subtree, "sample", lambda *_: Visit())
    monkeypatch.setattr(hints, "max_solutions", lambda _: 10)
    assert checking._step(job, Stop())[:2] == halved(job)


def test_estimate_prices_the_leader_that_solve_takes(run, always_a_leader):
    asked = "-l 3,7 -n 46"
    estimated, solved = run(f"estimate {asked} --seconds 1").json, run(f"solve {asked}").json
    assert estimated["leader"] == solved["leader"] is not None
    assert 1 / 5 < estimated["decisions"] / solved["decisions"] < 5
    assert run(f"estimate {asked} --seconds 0.1 --no-leader").json["command"].endswith("--no-leader")


@pytest.mark.parametrize(
    "command",
    [
        "solve -l 3,6 -n 32 --no-leader",
        "solve -l 3,6 -n 31 --count",
        "solve -l 3,6 -n 32 --pattern 0",
        "solve -l 3,6 -n 32 --palindrome",
        "solve -l 3,6 -n 32 --forbid 00",
        "number -l 3,6 --no-leader",
        "estimate -l 3,6 -n 32 --seconds 0.1 --no-leader",
    ],
)
def test_other_questions_have_none(command, run, always_a_leader):
    assert run(command).json["leader"] is None


def test_a_small_tree_gets_none_and_a_large_one_the_same_each_time():
    assert leading.best_question(Instance(Problem((3, 10)), 97), Stop()).leader is None
    first, second = (leading.best_question(Instance(Problem((6, 5)), 206), Stop()) for _ in range(2))
    assert first == second and first.leader.order == "10"
    with pytest.raises(Stopped):
        leading.best_question(Instance(Problem((6, 5)), 206), Stop(0))


def test_a_rival_that_is_far_cheaper_wins(monkeypatch):
    monkeypatch.setattr(leading, "LIKELY_WORD_SIZE", 1)
    monkeypatch.setattr(leading, "PROBING_SHARE", 0.05)
    monkeypatch.setattr(leading, "RIVAL_FACTORS", ())
    assert leading.best_question(Instance(Problem((5, 6)), 206), Stop()).leader.size > 1


def test_a_stop_during_the_choice_stores_none(run, always_a_leader):
    stopped = run("solve -l 3,7 -n 46 --ledger l --timeout 0")
    assert (stopped.status, stopped.json["status"], overview("l").campaigns) == (3, "unknown", ())
    assert run("solve -l 3,7 -n 46 --ledger l").json["leader"]


def test_a_ledger_that_began_without_a_leader_goes_on_without(run, always_a_leader):
    run("solve -l 3,7 -n 46 --ledger plain :1 --no-leader")
    assert run("solve -l 3,7 -n 46 --ledger plain").json["leader"] is None


def test_a_ledger_that_began_with_a_leader_goes_on_with_it(run):
    shutil.copy(FIXTURES / "solve-leader-v1.db", "led")
    assert overview("led").campaigns[0].waiting
    resumed = run("solve -l 3,10 -n 97 --ledger led --no-leader").json
    assert (resumed["status"], resumed["leader"]) == ("unsat", {"order": "01", "size": 9, "rim": 42})
    assert run("certify led").json["certified"] is True


def a_place_too_many(patch):
    honest = Leader.readings
    patch.setattr(Leader, "readings", lambda leader, n: honest(replace(leader, rim=leader.rim - 1), n))


def places_that_are_not_their_mirror_image(patch):
    honest = Leader.readings

    def readings(leader, n):
        return np.concatenate([honest(leader, n), honest(leader, n + 1)])

    patch.setattr(Leader, "readings", readings)


def a_window_one_cell_too_wide(patch):
    honest = Window.halves

    def halves(window):
        wider = (half._replace(cells=half.cells + ".", slack=half.slack - 1) for half in honest(window))
        return [half for half in wider if half.slack >= 0]

    patch.setattr(Window, "halves", halves)


def a_half_lost(patch):
    honest = Window.halves
    patch.setattr(Window, "halves", lambda window: honest(window)[1:])


def clear_caches():
    clauses.encode_window.cache_clear()
    hints._node.cache_clear()


@pytest.mark.parametrize(
    ("plant", "lengths", "n", "leader"),
    [
        (a_place_too_many, "3,6", 31, Leader("10", 9, 12)),
        (places_that_are_not_their_mirror_image, "4,4", 34, Leader("01", 9, 16)),
        (a_window_one_cell_too_wide, "3,6", 31, Leader("01", 9, 8)),
        (a_half_lost, "3,5", 21, Leader("01", 9, 5)),
    ],
)
def test_a_false_refutation_is_rejected(plant, lengths, n, leader, run, small_pieces, monkeypatch):
    """The fault stays in place while the checker runs, so it spoils the hints as well."""
    monkeypatch.setattr(leading, "best_question", lambda instance, _: replace(instance, leader=leader))
    assert run(f"solve -l {lengths} -n {n}").json["status"] == "sat"
    try:
        with monkeypatch.context() as patch:
            clear_caches()
            plant(patch)
            assert run(f"solve -l {lengths} -n {n} --ledger l").json["status"] == "unsat"
            result = run("certify l")
    finally:
        clear_caches()
    assert (result.status, result.json["certified"]) == (1, False)
    assert f"found a good coloring of {n} cells" in result.json["failure"]


@pytest.mark.parametrize(
    "spoil",
    [
        lambda leader: replace(leader, rim=leader.rim - 1),
        lambda leader: replace(leader, slack=max(leader.slack - 1, 0)),
        lambda leader: replace(leader, order=leader.order[::-1]),
    ],
)
def test_a_job_that_is_changed_on_its_way_to_the_checker_certifies_nothing(
    spoil, run, always_a_leader, monkeypatch
):
    run("solve -l 3,6 -n 32 --ledger l")
    honest = checking.from_state

    def from_state(model, state):
        job = honest(model, state)
        return replace(job, question=replace(job.question, leader=spoil(job.question.leader)))

    monkeypatch.setattr(checking, "from_state", from_state)
    assert run("certify l").json["certified"] is False


@pytest.mark.parametrize("leader", [Leader("0", 3, 5), Leader("01", 12, 5), Leader("01", 3, 29)])
def test_the_checker_refuses_a_leader_that_does_not_fit(leader):
    with pytest.raises(CheckFailed, match="no leader"):
        with_leader(refutation(Problem((3, 8)), 58), **vars(leader))
