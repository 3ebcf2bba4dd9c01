"""The tasks, run in this process so that thousands of jobs stay cheap."""

from dataclasses import replace

import pytest
from pysat.solvers import Solver

from vdw.campaign.loop import run_campaign
from vdw.campaign.work import Campaign, Job, Outcome
from vdw.core.cnf import Formula
from vdw.core.control import Control, Stop
from vdw.core.errors import CheckFailed
from vdw.core.problem import Problem
from vdw.sat import oracle
from vdw.sat.cnf_task import REFUTED
from vdw.sat.engines import ENGINES
from vdw.sat.formula import Cnf, negated
from vdw.sat.portfolio_task import PortfolioTask
from vdw.sat.settings import SatSettings
from vdw.sat.sharing import Lessons, SharingAdvisor
from vdw.sat.split_task import SplitTask

VARIANTS = {
    "equal": SatSettings(budget=3, share=0),
    "progressive": SatSettings(budget=3, split="progressive", depth=4, share=0),
    "unpruned": SatSettings(budget=3, prune=False, share=0),
    "sharing": SatSettings(budget=3, share=12),
    "portfolio": SatSettings("portfolio", budget=10, share=30),
    "lonely portfolio": SatSettings("portfolio", budget=10, share=0),
}


def task_for(formula, settings):
    return (SplitTask if settings.strategy == "split" else PortfolioTask)(formula, settings)


def decide(formula, settings):
    """Whether it is satisfiable, and all that was shared. Each step is a job, so all goes by the advisor."""
    task, advisor, lessons = task_for(formula, settings), SharingAdvisor(10_000), Lessons()
    waiting = [""]
    while waiting:
        job = Job(0, waiting.pop())
        if advisor.pointless(job):
            lessons.pruned += 1
            continue
        outcome = task.run(replace(job, hints=advisor.hints(job)), 0, Stop())
        task.check(job, outcome)
        advisor.observe(job, outcome)
        if outcome.lessons:
            lessons.clauses += outcome.lessons.clauses
            lessons.failures += outcome.lessons.failures
        if task.settles(outcome):
            return outcome.witnesses != (REFUTED,), lessons
        waiting += outcome.remaining
    return False, lessons


def single_solver(formula, cube=()):
    return Solver(name="glucose4", bootstrap_with=formula).solve(list(cube))


@pytest.mark.parametrize("variant", VARIANTS)
def test_each_strategy_agrees_with_a_single_solver(formulas, variant):
    cases = [formulas.random(seed, 70, 4.2 - seed % 3 * 0.3, groups=seed % 3 * 2) for seed in range(24)]
    expected = list(map(single_solver, cases))
    assert 6 <= sum(expected) <= 18
    assert [decide(formula, VARIANTS[variant])[0] for formula in cases] == expected


@pytest.mark.parametrize("solver", ENGINES)
@pytest.mark.parametrize("variant", ["sharing", "portfolio"])
def test_each_engine_agrees_and_shares_only_what_follows_from_the_formula(formulas, variant, solver):
    cases = [formulas.random(seed, 60, 4.25) for seed in range(6)]
    assert set(map(single_solver, cases)) == {True, False}
    for formula in cases:
        satisfiable, lessons = decide(formula, replace(VARIANTS[variant], solver=solver))
        judge = Solver(name="glucose4", bootstrap_with=formula)
        assert satisfiable == judge.solve()
        assert not any(judge.solve(cube) for cube in [*map(negated, lessons.clauses), *lessons.failures])


@pytest.mark.parametrize("solver", ["ergo", "cadical300"])
@pytest.mark.parametrize("variant", ["sharing", "portfolio"])
def test_shared_clauses_hold_in_every_good_coloring(variant, solver):
    formula = Cnf.of(Formula(Problem((3, 7)), 45).clauses())
    settings = replace(VARIANTS[variant], solver=solver, budget=1)
    clauses = [
        clause for seed in range(3) for clause in decide(formula, replace(settings, seed=seed))[1].clauses
    ]
    with Solver(name="glucose4", bootstrap_with=formula) as judge:
        models = list(map(set, judge.enum_models()))
    assert len(clauses) > 10 and models
    assert not any(model.isdisjoint(clause) for model in models for clause in clauses)


def test_failed_assumptions_prune_waiting_cubes(formulas):
    cases = (formulas.random(seed, 70, 4.6) for seed in range(10))
    assert sum(decide(formula, VARIANTS["equal"])[1].pruned for formula in cases) > 0


def test_a_false_lemma_in_the_trace_is_not_shared(monkeypatch):
    monkeypatch.setattr(oracle, "take_lemmas", lambda *_: [(1,), (2,), (), (3,)])
    solver = oracle.Oracle(ENGINES["ergo"], Cnf.of([[1, 2], [-1, 2]]), traced=True)
    assert solver.learned(longest=5, most=5) == [(2,)]


@pytest.mark.parametrize("solver", ENGINES)
@pytest.mark.parametrize("strategy", ["split", "portfolio"])
def test_degenerate_formulas(strategy, solver):
    settings = SatSettings(strategy, solver, share=5)
    for clauses, variables, satisfiable in [
        ([], 0, True),
        ([], 3, True),
        ([[]], 0, False),
        ([[1], []], 1, False),
        ([[1], [-1]], 1, False),
        ([[2, -2], [4, 4], [-4, 5, 5]], 7, True),
    ]:
        assert decide(Cnf.of(clauses, variables), settings)[0] == satisfiable


@pytest.mark.parametrize("engine", ENGINES.values(), ids=ENGINES)
def test_the_table_of_engines_is_true(engine):
    solver = oracle.Oracle(engine, Cnf.of(Formula(Problem((5, 5)), 178).clauses()), traced=True)
    if engine.budgets:
        assert not solver.solve((), 100).decided
        assert bool(solver.lemmas(178)) == (engine.trace is not None)
    assert solver.solve((1, 2, 3, 4, 5), 100).refuted


@pytest.mark.parametrize("witness", ["m00", "m1", "m111", "u?"])
def test_a_wrong_model_fails_the_check(witness):
    with pytest.raises(CheckFailed):
        SplitTask(Cnf.of([[1, 2]]), SatSettings()).check(Job(0, ""), Outcome(witnesses=(witness,)))


def test_threads_may_share_a_task():
    task = SplitTask(Cnf.of(Formula(Problem((3, 9)), 77).clauses()), SatSettings(budget=100))
    report = run_campaign(Campaign(task, 1, lambda _: "", advisor=SharingAdvisor(100)), Control(jobs=2))
    assert report.witnesses == (REFUTED,) or (report.complete and not report.witnesses)
