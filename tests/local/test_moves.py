"""The kernel's bookkeeping, against a count of every progression by plain loops."""

from collections import Counter

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from reference import good_colorings, is_good

from vdw.core.coloring import OPEN
from vdw.core.control import Stop
from vdw.core.problem import Problem
from vdw.local import state as layout
from vdw.local.clauses import COUNT_BITS, MAX_WEIGHT
from vdw.local.climb import MAX_CELLS, climb, state_with
from vdw.local.effort import Effort
from vdw.local.moves import OWN_COLOR, search
from vdw.local.state import HEAVY, HIGH, LOW, VIOLATED, WORK
from vdw.local.tuning import BASE_WEIGHT


def progressions(state, length):
    """First cell, gap, and the cells that stand for the members. A mirror image is left out."""
    high = int(state.counters[HIGH])
    low = state.mirror + 1 - high if state.mirror else int(state.counters[LOW])
    for gap in range(1, high - low):
        for start in range(low, high - (length - 1) * gap):
            if start >= state.mirror - start - (length - 1) * gap:
                cells = range(start, start + length * gap, gap)
                yield start, gap, {max(cell, state.mirror - cell) for cell in cells}


def assert_consistent(state, lengths):
    weights, colors = {}, state.colors.tolist()
    for clause in state.heavy[: state.counters[HEAVY]]:
        row = state.clauses[clause].tolist()
        assert BASE_WEIGHT < row[layout.WEIGHT] <= MAX_WEIGHT
        weights[row[layout.COLOR], row[layout.START], row[layout.GAP]] = row[layout.WEIGHT]
    assert len(weights) == state.counters[HEAVY]
    costs, gains, violated = Counter(), Counter(), 0
    for color, length in enumerate(lengths):
        for start, gap, members in progressions(state, length):
            weight = weights.get((color, start, gap), BASE_WEIGHT)
            lacking = [cell for cell in members if colors[cell] != color]
            if len(lacking) == 1:
                costs[color, lacking[0]] += weight
            elif not lacking:
                violated += 1
                gains.update(dict.fromkeys(members, (weight << COUNT_BITS) + 1))
    assert state.counters[VIOLATED] == violated
    assert {cell: gain for cell, gain in enumerate(state.gains) if gain} == gains
    for cell in range(state.counters[LOW], state.counters[HIGH]):
        expected = [costs[color, cell] + OWN_COLOR * (color == colors[cell]) for color in range(len(lengths))]
        assert state.costs[:, cell].tolist() == expected


@given(
    st.lists(st.integers(2, 7), min_size=2, max_size=3).map(tuple),
    st.integers(0, 150),
    st.booleans(),
    st.integers(0, 2**62),
)
def test_costs_and_gains_are_those_of_all_progressions(lengths, cells, palindrome, random_seed):
    wishes = (
        np.random.default_rng(random_seed).choice([*range(len(lengths)), OPEN, OPEN], cells).astype(np.uint8)
    )
    state = state_with(lengths, wishes, random_seed, palindrome)
    for work in (3_000, 300_000):
        search(state, int(state.counters[WORK]) + work, 2**40)
        assert_consistent(state, lengths)


@pytest.mark.parametrize("palindrome", [False, True])
@pytest.mark.parametrize("lengths", [(3, 17), (3, 64), (33, 2)])
def test_long_lengths_and_several_vectors_of_gaps(lengths, palindrome):
    for cells in (280, 281):
        state = state_with(lengths, np.full(cells, OPEN, np.uint8), 1, palindrome)
        search(state, 200_000, 2**40)
        assert_consistent(state, lengths)


@pytest.mark.parametrize(
    "lengths", [(3, 3), (4, 3), (3, 5), (2, 2), (2, 7), (3, 1, 3), (2, 3, 3), (2, 2, 2, 3)]
)
def test_a_climb_gets_to_the_top_of_small_problems(lengths):
    found = climb(Problem(lengths), "", Effort(1), random_seed=1, patience=0.01)
    assert is_good(lengths, found)
    assert not good_colorings(lengths, len(found) + 1)


@pytest.mark.parametrize("lengths", [(3, 3), (3, 4), (3, 5), (2, 3, 3)])
@pytest.mark.parametrize("parity", [0, 1])
def test_palindromes_get_to_the_top_of_their_parity(lengths, parity):
    found = climb(Problem(lengths), "." * parity, Effort(1), random_seed=1, patience=0.01, palindrome=True)
    assert (found[::-1], len(found) % 2) == (found, parity)
    assert is_good(lengths, found)
    assert not any(each == each[::-1] for each in good_colorings(lengths, len(found) + 2))


@pytest.mark.parametrize("palindrome", [False, True])
def test_a_climb_outgrows_its_state_and_ends_at_the_limit(palindrome):
    found = climb(Problem((300,) * 3), "", Effort(20), random_seed=1, patience=0.1, palindrome=palindrome)
    assert MAX_CELLS <= len(found) <= MAX_CELLS + 2


def test_a_start_that_cannot_be_mended_gives_nothing():
    assert climb(Problem((3, 3)), "0" * 2000, Effort(1), random_seed=1, patience=0.01) == ""


def test_a_stop_ends_a_climb():
    effort = Effort(1e9, Stop(0.05))
    climb(Problem((3, 30)), "", effort, random_seed=1, patience=1e9)
    assert effort.spent < 5
