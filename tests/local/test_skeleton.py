"""Skeletons, and the bookkeeping of the search in one, against plain loops over every progression."""

from collections import Counter
from itertools import combinations, groupby, product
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
from vdw.local.skeleton.marks import HEAVY, PHASE, SIZE, VIOLATED, WORK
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


def minimal_clauses(allowed, length):
    """Along each line, the allowed cells of each progression, unless a neighbor has only some of them."""
    for gap in range(1, len(allowed)):
        for origin in range(gap):
            line = range(origin, len(allowed), gap)
            windows = (line[first : first + length] for first in range(len(line) - length + 1))
            sets = [
                key for key, _ in groupby(frozenset(filter(allowed.__getitem__, each)) for each in windows)
            ]
            yield from (
                each for i, each in enumerate(sets) if not any(map(each.__gt__, sets[max(i - 1, 0) : i + 2]))
            )


def assert_consistent(state, lengths, skeleton):
    size, phase, listed = int(state.counters[SIZE]), int(state.counters[PHASE]), state.clauses
    colors, background = state.colors[:size].tolist(), state.background
    residues = [(cell + phase) % skeleton.shape[1] for cell in range(size)]
    assert all(skeleton[color, residue] for color, residue in zip(colors, residues, strict=True))
    allowed = [skeleton[:, residue].sum() > 1 for residue in residues]
    clauses, scores, violated = list(minimal_clauses(allowed, max(lengths))), Counter(), []
    for index, clause in enumerate(clauses):
        assert set(listed.members[slice(*listed.member_starts[index : index + 2])]) == clause
        marks = [cell for cell in clause if colors[cell] != background]
        if len(marks) < 2:
            scores.update(dict.fromkeys(marks or clause, int(state.weights[index])))
        if not marks:
            violated.append(index)
    assert {cell: score for cell, score in enumerate(state.scores[:size].tolist()) if score} == scores
    assert sorted(state.violated[: state.counters[VIOLATED]]) == violated
    assert np.count_nonzero(state.weights[: len(clauses)] - SKELETON_BASE_WEIGHT) == state.counters[HEAVY]
    without_background = [size + 1 if color == background else each for color, each in enumerate(lengths)]
    assert is_good(without_background, to_text(state.colors[:size]))
    assert is_good(lengths, to_text(state.colors[:size])) == (not violated)


@pytest.mark.parametrize(("lengths", "modulus", "cells"), [((3, 5), 5, 17), ((3, 6), 7, 24), ((4, 5), 5, 16)])
def test_the_listed_clauses_admit_as_many_colorings_as_all_progressions(lengths, modulus, cells):
    skeleton = dense_skeleton(Problem(lengths), modulus, Random(0), Effort(1))
    choices = ["01" if skeleton[0, cell % modulus] else "1" for cell in range(cells)]
    colorings = [each for each in map("".join, product(*choices)) if is_good((lengths[0], cells + 1), each)]
    admitted = sum(
        not marks_with(lengths, to_cells(each), skeleton, 0).counters[VIOLATED] for each in colorings
    )
    assert 0 < admitted == sum(is_good(lengths, each) for each in colorings) < len(colorings)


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
        assert_consistent(state, lengths, skeleton)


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
