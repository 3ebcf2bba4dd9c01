from itertools import combinations
from random import Random

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from reference import is_good

from vdw.coloring import to_cells
from vdw.local.climb import climb
from vdw.local.effort import Effort
from vdw.local.skeletons import dense_skeleton, moduli, skeleton_of
from vdw.local.starts import multiplied, stretch
from vdw.problem import Problem


def is_free(residues, modulus, length):
    lines = ({(a + i * gap) % modulus for i in range(length)} for a in residues for gap in range(1, modulus))
    return not any(line <= set(residues) for line in lines)


@pytest.mark.parametrize(("length", "modulus"), [(3, 7), (3, 13), (3, 17), (4, 11), (5, 13)])
def test_a_skeleton_is_a_largest_set_without_a_progression(length, modulus):
    short, long = dense_skeleton(Problem((length, 20)), modulus, Random(0), Effort(1))
    assert long.all()
    assert is_free(np.flatnonzero(short).tolist(), modulus, length)
    assert not any(is_free(more, modulus, length) for more in combinations(range(modulus), short.sum() + 1))


def test_a_climb_keeps_to_its_skeleton():
    problem = Problem((3, 25))
    skeleton = dense_skeleton(problem, 37, Random(1), Effort(1))
    found = climb(problem, "", Effort(0.1), seed=1, patience=0.02, skeleton=skeleton)
    assert len(found) > 450
    assert is_good(problem.lengths, found)
    own = skeleton_of(problem, to_cells(found), 37)
    assert any((np.roll(own, shift, axis=1) <= skeleton).all() for shift in range(37))


def test_moduli_are_primes_that_leave_no_residue_too_long():
    assert moduli(Problem((3, 25)), 600) == [29, 31, 37, 41, 43, 47]
    assert moduli(Problem((4, 4)), 30) == []


@given(st.text("012", max_size=40), st.integers(0, 50), st.integers())
def test_a_stretch_is_consecutive_and_keeps_a_palindrome(half, cells, seed):
    whole = half + half[::-1]
    plain, central = (stretch(whole, cells, palindrome, Random(seed)) for palindrome in (False, True))
    assert plain in whole
    assert len(plain) == min(cells, len(whole))
    assert central in whole
    assert central == central[::-1]


@given(st.integers())
def test_multiplying_keeps_a_periodic_coloring_good(seed):
    period = "".join("01"[x in {y * y % 11 for y in range(11)}] for x in range(11))
    varied = multiplied(period * 3, False, Random(seed))
    assert 26 <= len(varied) <= 33
    assert is_good((4, 4), varied)
