from itertools import product
from math import gcd

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from reference import is_good

from vdw.core.coloring import to_text
from vdw.local.cyclic.groups import Shape, shapes
from vdw.local.cyclic.period import find_period
from vdw.local.effort import Effort


def group_of(shape):
    generators, group = (shape.multiplier, -1 if shape.mirrored else 1), {1}
    while (more := group | {x * g % shape.period for x in group for g in generators}) != group:
        group = more
    return frozenset(group)


@given(st.integers(2, 90))
def test_the_shapes_are_the_groups_of_one_unit_with_and_without_minus_one(period):
    units = [unit for unit in range(1, period) if gcd(unit, period) == 1]
    expected = {group_of(Shape(period, unit, mirrored)) for unit in units for mirrored in (False, True)}
    assert sorted(map(sorted, expected)) == sorted(sorted(group_of(shape)) for _, shape in shapes(period))
    for count, shape in shapes(period):
        group = group_of(shape)
        orbits = {frozenset(x * unit % period for unit in group) for x in range(period)}
        assert {frozenset(np.flatnonzero(shape.orbits() == i).tolist()) for i in range(count)} == orbits


@pytest.mark.parametrize("lengths", [(3, 3), (4, 4), (3, 5), (4, 6), (5, 5), (3, 3, 3), (4, 3, 3)])
def test_a_period_is_found_exactly_where_brute_force_finds_one(lengths):
    outcomes = set()
    for count, shape in (each for period in range(2, 24) for each in shapes(period)):
        if len(lengths) ** count <= 256:
            words = (
                np.array(colors)[shape.orbits()] for colors in product(range(len(lengths)), repeat=count)
            )
            good = {text for text in map(to_text, words) if is_good(lengths, text * (min(lengths) - 1))}
            word = find_period(lengths, shape, Effort(1), random_seed=1, patience=0.002)
            assert to_text(word) in good if good else word is None, shape
            outcomes.add(bool(good))
    assert outcomes == {False, True}


def test_a_shape_with_too_many_clauses_is_passed_over():
    assert find_period((9, 9), Shape(3001), Effort(1), random_seed=1, patience=1) is None
