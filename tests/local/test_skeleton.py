"""Skeletons, and the bookkeeping of the search in one, against plain loops over every progression."""

from collections import Counter
from itertools import combinations, product
from random import Random

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from reference import is_good

from vdw.core.coloring import OPEN, to_cells, to_text
from vdw.core.problem import Problem
from vdw.local.effort import Effort
from vdw.local.skeleton.exchange import climb_in_skeleton, marks_with, search
from vdw.local.skeleton.marks import HEAVY, HIGH, LOW, VIOLATED, WORK
from vdw.local.skeleton.residues import dense_skeleton, moduli, modulus_of, skeleton_of
from vdw.local.tuning import SKELETON_BASE_WEIGHT


def is_free(residues, modulus, length):
    lines = ({(a + i * gap) % modulus for i in range(length)} for a in residues for gap in range(1, modulus))
    return not any(line <= set(residues) for line in lines)


@pytest.mark.parametrize(("length", "modulus"), [(3, 7), (3, 13), (3, 17), (4, 11), (5, 13)])
def test_a_skeleton_is_a_largest_set_without_a_progression(length, modulus):
    short, long = dense_skeleton(Problem((length, 20)), modulus, Random(0), Effort(1))
    assert long.all()
    assert is_free(np.flatnonzero(short).tolist(), modulus, length)
    assert not any(is_free(more, modulus, length) for more in combinations(range(modulus), short.sum() + 1))


@given(st.text("012", max_size=60), st.sampled_from([5, 7, 11, 13]))
def test_the_skeleton_of_any_coloring_holds_no_progression(coloring, modulus):
    three, four, _ = skeleton_of(Problem((3, 4, 5)), to_cells(coloring), modulus)
    assert is_free(np.flatnonzero(three).tolist(), modulus, 3)
    assert is_free(np.flatnonzero(four).tolist(), modulus, 4)


def test_moduli_are_primes_that_leave_no_residue_too_long():
    assert moduli(Problem((3, 25)), 600) == [29, 31, 37, 41, 43, 47]
    assert moduli(Problem((4, 4)), 30) == []


def assert_consistent(state, lengths):
    low, high, colors = int(state.counters[LOW]), int(state.counters[HIGH]), state.colors.tolist()
    scores, violated = Counter(), set()
    for gap in range(1, high - low):
        for first in range(low, high - state.steps * gap):
            cells = range(first, first + (state.steps + 1) * gap, gap)
            marks = [cell for cell in cells if colors[cell] != state.background]
            if len(marks) < 2:
                scores.update(
                    dict.fromkeys(marks or cells, SKELETON_BASE_WEIGHT + int(state.extra_weights[gap, first]))
                )
            if not marks:
                violated.add((gap, first))
    assert {cell: score for cell, score in enumerate(state.scores.tolist()) if score} == scores
    listed = state.violated[: state.counters[VIOLATED]].tolist()
    assert sorted(divmod(clause, 2**14) for clause in listed) == sorted(violated)
    assert np.count_nonzero(state.extra_weights) == state.counters[HEAVY]
    without_background = [
        high + 1 if color == state.background else each for color, each in enumerate(lengths)
    ]
    assert is_good(without_background, to_text(state.colors[low:high]))
    assert all(
        color == state.background or state.allowed[cell] >> color & 1 for cell, color in enumerate(colors)
    )


@given(
    st.sampled_from([(3, 7), (9, 3), (4, 6), (3, 3, 5), (3, 5, 4), (3, 5, 5)]),
    st.sampled_from([5, 7, 11, 13]),
    st.integers(0, 200),
    st.integers(0, 2**62),
)
def test_scores_are_those_of_all_clauses_and_marks_form_no_progression(lengths, modulus, cells, random_seed):
    skeleton = dense_skeleton(Problem(lengths), modulus, Random(random_seed), Effort(1))
    start = np.random.default_rng(random_seed).choice([*range(len(lengths)), OPEN], cells).astype(np.uint8)
    state = marks_with(lengths, start, skeleton, random_seed)
    for work in (0, 3_000, 300_000):
        search(state, int(state.counters[WORK]) + work, 2**40)
        assert_consistent(state, lengths)


@pytest.mark.parametrize(("lengths", "modulus"), [((3, 5), 5), ((3, 6), 7), ((3, 7), 7)])
def test_it_finds_the_longest_coloring_that_a_skeleton_allows(lengths, modulus):
    skeleton = dense_skeleton(Problem(lengths), modulus, Random(0), Effort(1))
    longest = 0
    for shift in range(modulus):
        colorings = [""]
        while colorings:
            longest = max(longest, n := len(colorings[0]))
            colors = "01" if skeleton[0, (n + shift) % modulus] else "1"
            colorings = [a + b for a, b in product(colorings, colors) if is_good(lengths, a + b)]
    found = (
        climb_in_skeleton(lengths, "", skeleton, Effort(1), random_seed=random_seed, patience=0.002)
        for random_seed in range(20)
    )
    assert max(map(len, found)) == longest


def test_a_long_coloring_keeps_to_its_skeleton_and_serves_as_a_start():
    problem = Problem((3, 25))
    skeleton = dense_skeleton(problem, 37, Random(1), Effort(1))
    found = climb_in_skeleton(problem.lengths, "", skeleton, Effort(0.1), random_seed=1, patience=0.02)
    assert len(found) > 550
    assert is_good(problem.lengths, found)
    assert modulus_of(problem, found) == 37
    assert modulus_of(problem, "".join(Random(0).choices("0111", k=600))) == 0
    own = skeleton_of(problem, to_cells(found), 37)
    assert any((np.roll(own, shift, axis=1) <= skeleton).all() for shift in range(37))
    assert len(climb_in_skeleton((3, 26), found, own, Effort(0.1), random_seed=1, patience=0.02)) > len(found)
