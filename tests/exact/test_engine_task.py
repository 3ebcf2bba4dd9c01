import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from reference import good_colorings, is_good

from vdw.campaign.loop import run_campaign
from vdw.campaign.work import Campaign, Job, Outcome
from vdw.core.control import Control
from vdw.core.errors import CheckFailed
from vdw.core.problem import Problem
from vdw.exact import tuning
from vdw.exact.engine_task import EngineTask
from vdw.sat.dimacs import parse_dimacs
from vdw.sat.engines import ENGINES
from vdw.sat.tree import branchings, covering
from vdw.solver.instance import Instance


def run(task, state):
    return run_campaign(Campaign(task, 1, lambda _: state, keep=None), Control(jobs=1))


@settings(max_examples=30)
@given(
    st.sampled_from([((3, 3), 8), ((3, 4), 14), ((4, 4), 11), ((2, 3, 3), 9), ((3, 3, 3), 6), ((3,), 2)]),
    st.sampled_from([(), ("00",), ("0", "000")]),
    st.integers(0, 3),
    st.booleans(),
    st.text("0.", max_size=2),
)
def test_counts_equal_brute_force(size, avoid, rim, palindrome, start):
    lengths, n = size
    state = start.ljust(n, ".")
    expected = [
        coloring
        for coloring in good_colorings(lengths, state)
        if not any(word in coloring[rim : max(n - rim, 0)] for word in avoid)
        and (coloring == coloring[::-1] or not palindrome)
    ]
    instance = Instance(Problem(lengths), n, avoid, palindrome, avoid_rim=rim)
    report = run(EngineTask(instance, count=True, listing=True, budget=2), state)
    assert (report.complete, report.count, list(report.witnesses)) == (True, len(expected), expected)
    assert bool(run(EngineTask(instance, budget=2), state).witnesses) == bool(expected)


@pytest.mark.parametrize("engine", ENGINES)
def test_every_engine_counts_across_splits(monkeypatch, engine):
    monkeypatch.setattr(tuning, "COLORINGS_PER_CUBE", 5)
    report = run(EngineTask(Instance(Problem((4, 4)), 34), engine=engine, count=True, budget=100), "." * 34)
    assert (report.complete, report.count) == (True, 28)


@pytest.mark.parametrize("witnesses", [(), ("0001",), ("1001",)])
def test_a_count_needs_a_good_coloring_from_its_cube(witnesses):
    task = EngineTask(Instance(Problem((3, 3)), 4), count=True)
    with pytest.raises(CheckFailed):
        task.check(Job(0, "0..."), Outcome(count=1, witnesses=witnesses))


def test_solve_and_number_take_an_engine(vdw):
    found = vdw("solve", "-l", "3,5", "-n", 21, "--engine", "kissat", "--json").json
    assert found["status"] == "sat" and is_good((3, 5), found["coloring"])
    assert vdw("solve", "-l", 4, "-n", 34, "--count", "--engine", "cadical", "--json").json["count"] == 28
    assert vdw("number", "-l", "3,4", "--engine", "glucose", "--json").json["value"] == 18
    vdw("solve", "-l", 3, "-n", 8, "--engine", "oracle").assert_refused("no solver 'oracle'")


@pytest.mark.parametrize(("lengths", "n", "status"), [("4", 35, 20), ("4", 34, 10), ("3,3,3", 27, 20)])
def test_exported_cubes_form_a_complete_tree(vdw, tmp_path, lengths, n, status):
    plain = parse_dimacs(vdw("cnf", "-l", lengths, "-n", n).out)
    vdw("cnf", "-l", lengths, "-n", n, "--cubes", 20, "-o", "f.icnf")
    exported = parse_dimacs((tmp_path / "f.icnf").read_text())
    assert list(exported.formula) == list(plain.formula)
    assert 20 <= len(exported.cubes) <= 22
    if lengths == "4":
        assert covering(exported.cubes) == list(exported.cubes)
    else:
        assert all(list(branches) in list(plain.formula) for branches in branchings(exported.cubes).values())
    assert vdw("sat", "f.icnf", "-j", 1).status == status
