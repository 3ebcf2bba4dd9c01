import pytest
from hypothesis import given
from hypothesis import strategies as st

from vdw.sat.formula import Cnf
from vdw.sat.settings import SPLITS
from vdw.sat.sharing import ClauseStore, Failures
from vdw.sat.splitting import Splitter, exactly_one_groups
from vdw.sat.tree import covering

LITERALS = st.integers(-6, 6).filter(bool)


@pytest.mark.parametrize("method", SPLITS)
@given(st.integers(0, 999), st.integers(0, 2), st.integers(1, 5), st.lists(LITERALS, max_size=2))
def test_each_model_of_a_cube_lies_in_exactly_one_part(formulas, method, seed, groups, depth, cube):
    formula = formulas.random(seed, ratio=2, groups=groups)
    parts = Splitter(formula, method, depth).split(tuple(cube))
    for model in formulas.models(formula):
        assert sum(map(model.issuperset, parts)) == model.issuperset(cube)


def test_the_shapes_of_the_two_splits(formulas):
    formula = formulas.random(1, variables=200)
    assert list(map(len, Splitter(formula, "equal", 4).split(()))) == [4] * 16
    assert list(map(len, Splitter(formula, "progressive", 4).split(()))) == [2, 3, 4, 4] * 2


def test_frequency_counts_only_in_what_the_cube_leaves():
    often = [[sign * 1, 9, other] for sign in (1, -1) for other in (3, 4, 5)]
    splitter = Splitter(Cnf.of([*often, [2, 6, 7], [2, 6, 8], [-2, 7, 8]]), "equal", 1)
    assert set(splitter.split(())) == {(1,), (-1,)}
    assert splitter.split((9,)) == [(9, 2), (9, -2)]


def test_an_exactly_one_group_splits_into_its_members():
    clauses = [[1, 2, -3], [-1, -2], [3, -1], [-2, 3]]
    assert sorted(Splitter(Cnf.of(clauses), "equal", 1).split(())) == [(-3,), (1,), (2,)]
    assert not list(exactly_one_groups(Cnf.of([*clauses[:-1], [-2, 4], [3, 4]])))


@given(st.lists(st.lists(LITERALS, max_size=4).map(tuple), max_size=6))
def test_any_cubes_are_completed_to_a_cover(formulas, cubes):
    cover = covering(tuple(cubes))
    assert all(any(map(model.issuperset, cover)) for model in formulas.models(Cnf.of([], 6)))


def test_a_complete_tree_needs_no_more_cubes():
    assert covering(((1, 2), (1, -2), (-1,))) == [(1, 2), (1, -2), (-1,)]


def test_the_store_keeps_the_shortest_and_then_the_newest():
    store = ClauseStore(capacity=8)
    store.add([(1, 2, 3), (4, 5), (5, 4), (1, 2, 3, 6)])
    store.add([(7, 8, 9), (-6,)])
    assert store.clauses() == [(-6,), (4, 5), (7, 8, 9)]
    store.add([(-6, 1), (6, 1, 2)])
    assert store.clauses() == [(-6,), (4, 5), (1, 2), (7, 8, 9)]


def test_only_a_cube_that_holds_all_failed_assumptions_is_pruned():
    failures = Failures()
    failures.add([(1, -3)])
    assert [failures.rule_out(cube) for cube in [(-3, 2, 1), (1, 2), (1, 3), ()]] == [
        True,
        False,
        False,
        False,
    ]
