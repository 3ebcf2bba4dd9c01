import itertools
import os
import re
import shutil
import sys
import threading
from collections import namedtuple
from dataclasses import dataclass
from functools import cache, cached_property
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from reference import good_colorings

from vdw import CheckFailed, Control, InputError, Problem, Stop, backtrack, merge, status
from vdw.campaign import pacing
from vdw.campaign.backtracking.backtrack_task import BacktrackTask
from vdw.campaign.backtracking.nodes import node_text, text_node
from vdw.campaign.backtracking.transport import Parcel
from vdw.campaign.work import Job

ROOT = Path(__file__).parents[3]
ONE = Control(jobs=1)
SPARE = 0


@pytest.fixture(autouse=True)
def in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def node_by_node(monkeypatch):
    """Every node is a job of its own, so all of them pass through text."""
    monkeypatch.setattr(pacing.Pacing, "slice", lambda *_: pacing.Slice(0))


@dataclass
class Covers:
    """The sets of places whose weights reach the target. Solutions have children that are solutions."""

    weights: tuple
    target: int

    def root(self):
        return frozenset()

    def children(self, node):
        return [node | {place} for place in range(max(node, default=-1) + 1, len(self.weights))]

    def is_solution(self, node):
        return self.cost(node) >= self.target + SPARE

    def cost(self, node):
        return sum(self.weights[place] for place in node)

    def lower_bound(self, node):
        return self.cost(node)

    def costs(self):
        subsets = (itertools.combinations(self.weights, size) for size in range(len(self.weights) + 1))
        return [sum(subset) for subset in itertools.chain(*subsets) if sum(subset) >= self.target]


COVERS = Covers((31, 27, 23, 19, 17, 13, 11, 7), 69)


def in_steps(tree, goal, path, nodes, monkeypatch):
    """A run that is stopped after about that many nodes."""
    stop, visits, run = Stop(), itertools.count(1), BacktrackTask.run

    def counted(*arguments):
        outcome = run(*arguments)
        if next(visits) >= nodes:
            stop.request()
        return outcome

    with monkeypatch.context() as patch:
        patch.setattr(BacktrackTask, "run", counted)
        return backtrack(tree, goal, Control(1, stop), ledger=path)


@given(st.lists(st.integers(0, 30), max_size=6).map(tuple), st.integers(0, 100))
def test_each_goal_agrees_with_brute_force(node_by_node, weights, target):
    tree = Covers(weights, target)
    costs = tree.costs()
    found, counted, least = (backtrack(tree, goal, ONE) for goal in ("find", "count", "minimize"))
    assert (counted.count, least.cost) == (len(costs), min(costs, default=None))
    for result in (found, counted, least):
        assert result.decided and result.status == ("sat" if costs else "unsat")
        assert tree.is_solution(result.solution) if costs else result.solution is None
    assert counted.nodes == 2 ** len(weights)


@pytest.mark.parametrize("goal", ["count", "minimize"])
def test_a_run_in_many_steps_visits_the_same_nodes(node_by_node, monkeypatch, goal):
    """For `minimize` that takes a bound which outlasts each resume."""
    whole = backtrack(COVERS, goal, ONE)
    steps = 0
    while not (result := in_steps(COVERS, goal, "l", 9, monkeypatch)).decided:
        assert result.count is None and result.waiting
        steps += 1
    assert steps > 5
    assert (result.count, result.cost) == (whole.count, whole.cost)
    assert result.nodes == whole.nodes if goal == "count" else result.nodes < 0.75 * 2**8


def test_a_resume_hands_out_the_stored_bound(node_by_node, monkeypatch):
    before = in_steps(COVERS, "minimize", "l", 20, monkeypatch)
    hints, run = [], BacktrackTask.run
    monkeypatch.setattr(
        BacktrackTask, "run", lambda task, job, *rest: hints.append(job.hints) or run(task, job, *rest)
    )
    assert backtrack(COVERS, "minimize", ONE, ledger="l").cost == min(COVERS.costs()) < before.cost
    assert hints[0] == before.cost and hints[-1] == min(COVERS.costs())


def test_a_job_that_runs_again_hands_in_its_solution_again():
    task = BacktrackTask(Parcel(COVERS, travels=False), {"goal": "minimize"})
    lost, again = (task.run(Job(0, node_text(frozenset())), 60, Stop()) for _ in range(2))
    assert again.witnesses == lost.witnesses != () and again.decisions < lost.decisions


def test_a_merge_keeps_the_cheapest_solution_and_goes_on(node_by_node, monkeypatch):
    early, late = (in_steps(COVERS, "minimize", path, n, monkeypatch) for path, n in (("a", 5), ("b", 60)))
    assert late.cost < early.cost
    for output, order in (("ab", "ab"), ("ba", "ba")):
        assert merge(list(order), output).cost == late.cost
        assert backtrack(COVERS, "minimize", ONE, ledger=output).cost == min(COVERS.costs())


def test_status_merge_and_certify(vdw, node_by_node, monkeypatch):
    in_steps(COVERS, "minimize", "l", 5, monkeypatch)
    assert "Covers: the least cost so far is 81" in vdw("status", "l").out
    backtrack(COVERS, "count", ONE, ledger="c")
    assert vdw("merge", "c", "-o", "d").out.startswith(f"Covers: {len(COVERS.costs())} solutions\n")
    data = vdw("status", "d", "--json").json
    assert (data["count"], data["certified"], data["parameters"]["target"]) == (len(COVERS.costs()), None, 69)
    assert COVERS.is_solution(data["solution"]["set"])
    vdw("certify", "c").assert_refused("certify cannot check")
    vdw("merge", "c", "l", "-o", "e").assert_refused("goal")
    vdw("status", "c", "-o", "coloring").assert_refused("holds no coloring")


def test_a_ledger_of_version_1_resumes():
    shutil.copy(ROOT / "tests" / "fixtures" / "backtrack-v1.ledger", "l")
    assert not status("l").decided and status("l").nodes
    assert backtrack(COVERS, "minimize", ONE, ledger="l", same_tree=True).cost == min(COVERS.costs())


@dataclass
class GoodWords:
    problem: Problem
    n: int

    def root(self):
        return ""

    def children(self, word):
        longer = (word + str(color) for color in range(self.problem.colors) if len(word) < self.n)
        return [each for each in longer if not self.ends_badly(each)]

    def ends_badly(self, word):
        run = word[-1] * self.problem.lengths[int(word[-1])]
        return any(word[::-step].startswith(run) for step in range(1, len(word)))

    def is_solution(self, word):
        return len(word) == self.n


def test_a_released_ledger_of_a_tree_that_holds_a_problem_resumes():
    """`Problem` lay in another module then. The digest of the code differs from Python to Python."""
    shutil.copy(ROOT / "tests" / "fixtures" / "backtrack-problem-v1.ledger", "l")
    assert not status("l").decided and status("l").nodes
    found = backtrack(GoodWords(Problem((3, 4)), 14), "count", ONE, ledger="l", same_tree=True)
    assert found.count == len(good_colorings((3, 4), 14)) > 0


def test_a_ledger_refuses_another_problem_goal_or_code(monkeypatch):
    backtrack(COVERS, "count", ONE, ledger="l")
    with pytest.raises(InputError, match='goal: "count", not "find"'):
        backtrack(COVERS, "find", ONE, ledger="l")
    with pytest.raises(InputError, match="target: 69, not 70"):
        backtrack(Covers(COVERS.weights, 70), "count", ONE, ledger="l", same_tree=True)
    with monkeypatch.context() as patch, pytest.raises(InputError, match="SPARE: 0, not 1"):
        patch.setitem(globals(), "SPARE", 1)
        backtrack(COVERS, "count", ONE, ledger="l")
    monkeypatch.setattr(Covers, "lower_bound", lambda self, node: 0)
    with pytest.raises(InputError, match="same_tree=True"):
        backtrack(COVERS, "count", ONE, ledger="l")
    for same_tree in (True, False):
        assert backtrack(COVERS, "count", ONE, ledger="l", same_tree=same_tree).decided


def test_arrays_sets_and_caches_as_attributes():
    class Cached(Covers):
        @cached_property
        def table(self):
            return dict(enumerate(self.weights))

        def cost(self, node):
            return sum(map(self.table.get, node))

    tree = Cached(np.arange(6), 4)
    tree.names = {"a", "b", frozenset("cd")}
    assert [backtrack(tree, "minimize", ONE, ledger="l").cost for _ in range(2)] == [4, 4]
    tree.weights = tree.weights + 1
    with pytest.raises(InputError, match="weights"):
        backtrack(tree, "minimize", ONE, ledger="l")


def test_an_attribute_that_cannot_be_recorded_or_sent():
    tree = Covers((1, 2), 3)
    tree.lock = threading.Lock()
    with pytest.raises(InputError, match=r"cannot record Covers\.lock.*describe"):
        backtrack(tree, "count", ONE, ledger="l")
    with pytest.raises(InputError, match="cannot be sent to other processes"):
        backtrack(tree, "count", Control(jobs=2))
    tree.describe = lambda: "three"
    assert backtrack(tree, "count", ONE, ledger="l").count == 1


NODES = st.recursive(
    st.none() | st.booleans() | st.integers() | st.floats(allow_nan=False) | st.text(),
    lambda inner: st.lists(inner, max_size=3).map(tuple) | st.frozensets(inner, max_size=3),
)


@given(NODES)
def test_nodes_come_back_as_they_were(node):
    assert text_node(node_text(node)) == node
    assert node_text(text_node(node_text(node))) == node_text(node)


@pytest.mark.parametrize(
    "node",
    [[1], (np.int64(1),), namedtuple("Pair", "a b")(1, 2), 10**5000],
    ids=lambda node: type(node).__name__,
)
def test_a_node_that_cannot_be_saved_is_refused(node_by_node, node):
    class Odd(Covers):
        def children(self, _):
            return [node]

    with pytest.raises(InputError, match="a node cannot be saved"):
        backtrack(Odd((1,), 5), "count", ONE)


@pytest.mark.parametrize(
    ("change", "goal", "cause"),
    [
        ({}, "maximize", "the goal is"),
        ({"children": None}, "find", "needs a method children"),
        ({"cost": None}, "minimize", "needs a method cost"),
        ({"lower_bound": lambda *_: 999}, "minimize", "lower_bound gives 999"),
        ({"cost": lambda *_: float("inf")}, "minimize", "finite float"),
    ],
)
def test_a_faulty_class_is_refused(change, goal, cause):
    with pytest.raises(InputError, match=cause):
        backtrack(type("Faulty", (Covers,), change)((1, 2), 3), goal, ONE)


def test_a_solution_is_tested_again():
    answers = iter([True, False])
    with pytest.raises(CheckFailed):
        backtrack(type("Fickle", (Covers,), {"is_solution": lambda *_: next(answers)})((), 0), "find", ONE)


class Trouble(Exception):
    def __init__(self, node, why):
        super().__init__(f"{why} at {sorted(node)}")


@cache
def triangle(n):
    return n and n + triangle(n - 1)


class Troubled(Covers):
    def children(self, node):
        if node == {3, 4} and Path("trouble").exists():
            raise Trouble(node, f"bad luck {triangle(3)}")
        return super().children(node)


@pytest.mark.parametrize("jobs", [1, 2])
def test_an_exception_comes_with_its_traceback_and_the_ledger_stays_whole(node_by_node, jobs):
    tree = Troubled(COVERS.weights, COVERS.target)
    Path("trouble").touch()
    with pytest.raises(Trouble, match=r"bad luck 6 at \[3, 4\]") as raised:
        backtrack(tree, "count", Control(jobs), ledger="l")
    assert 'raise Trouble(node, f"bad' in str(raised.getrepr(style="native"))
    assert 0 < status("l").nodes < 2**8
    Path("trouble").unlink()
    result = backtrack(tree, "count", Control(jobs), ledger="l")
    assert (result.count, result.nodes) == (len(COVERS.costs()), 2**8)


def test_jobs_are_processes_whose_prints_are_seen(node_by_node, capfd):
    class Telling(Covers):
        def children(self, node):
            sys.stdout.write(f"{os.getpid()}\n")
            return super().children(node)

    reports = []
    backtrack(Telling(COVERS.weights, 69), "minimize", Control(2, report=reports.append))
    assert len(set(capfd.readouterr().err.split()) - {str(os.getpid())}) == 2
    assert "nodes" in reports[0].figures and not any("longest" in report.figures for report in reports)


def test_the_example_of_the_manual_runs():
    page = (ROOT / "docs" / "backtrack.md").read_text(encoding="utf-8")
    exec(re.search(r"```python\n(.*?)```", page, re.DOTALL)[1], {"__name__": "a notebook"})
    assert status("queens.ledger").count == 92
