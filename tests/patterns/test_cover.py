"""The claim that makes a search a proof, checked coloring by coloring."""

from dataclasses import replace
from functools import cache

import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from reference import good_colorings
from symmetries import images

from vdw.coloring import to_text
from vdw.control import Control, Stop
from vdw.preprocess.build import preprocess
from vdw.preprocess.cases import Step, grow_cases
from vdw.preprocess.cover import Cover, Lemma
from vdw.problem import SYMBOLS, Problem
from vdw.solver.depth_first import explore
from vdw.solver.instance import Instance

# The most cells at which the colorings of each problem are worth listing.
CELLS = {(3, 3): 8, (3, 4): 17, (4, 4): 34, (3, 5): 21, (2, 3, 3): 13, (3, 3, 3): 9, (5, 5): 14, (6, 6): 13}


@cache
def colorings(lengths, n):
    return good_colorings(lengths, n)


@cache
def n0_of(lengths, seed):
    """By brute force, or None if it is beyond CELLS."""
    words = images(lengths, seed)
    for n in range(CELLS[lengths] + 1):
        if all(any(word in coloring for word in words) for coloring in colorings(lengths, n)):
            return n
    return None


def uncovered(patterns, n, among=None):
    """The good colorings of n cells, no image of which holds a pattern in the middle of a whole window."""
    cover, lengths = patterns.cover, patterns.cover.problem.lengths
    cases = [(case, set(words)) for case, words in zip(cover.cases, patterns.words, strict=True)]

    def holds_a_window(coloring):
        for case, words in cases:
            start = (case.window - case.size) // 2
            for at in range(n - case.window + 1):
                zone = coloring[at + case.rim : at + case.window - case.rim]
                if coloring[at + start :][: case.size] in words and not any(w in zone for w in case.avoid):
                    return True
        return False

    excused = images(lengths, cover.avoided) if cover.avoided else ()
    return [
        coloring
        for coloring in (colorings(lengths, n) if among is None else among)
        if not any(word in coloring for word in excused)
        and not holds_a_window(coloring)
        and not any(map(holds_a_window, images(lengths, coloring)))
    ]


def grown(lengths, steps, size, avoided=None):
    seed = steps[-1].seed
    lemma = Lemma(seed, n0_of(lengths, seed)) if seed else None
    return grow_cases(steps, Cover(Problem(lengths), (), lemma, avoided), size, Control())


@st.composite
def plans(draw):
    lengths = draw(st.sampled_from(sorted(CELLS)))
    words = st.text(SYMBOLS[: len(lengths)], min_size=1, max_size=4)
    seeds = draw(st.lists(words, max_size=3))
    if not seeds or draw(st.booleans()):
        seeds.append("")
    steps = []
    for seed in seeds:
        zone = max(len(seed), 1) + draw(st.integers(0, CELLS[lengths] // (len(seeds) + 1)))
        rim = draw(st.integers(0, 2))
        steps.append(Step(seed, zone + 2 * rim, rim, draw(st.sampled_from([0, 1, 3, 64]))))
    return lengths, steps, draw(st.integers(1, 12)), draw(st.none() | st.none() | words)


@settings(max_examples=250)
@given(plans())
def test_every_good_coloring_of_n0_cells_holds_a_pattern_and_its_window(plan):
    patterns = grown(*plan)
    n = patterns.cover.covers_from
    assume(n is not None and n <= CELLS[plan[0]])
    assert uncovered(patterns, n) == []


@settings(max_examples=250)
@given(plans())
def test_each_case_covers_each_place_of_its_seed_within_its_reach(plan):
    """Sharper than the test above, in which another place of a seed can make up for a fault."""
    patterns = grown(*plan)
    for case, words in zip(patterns.cover.cases, patterns.words, strict=True):
        seed = case.seeds[0]
        partial = "." * case.reach + seed + "." * case.reach
        if len(partial) > CELLS[plan[0]]:
            continue
        n = len(partial)
        around = [
            coloring
            for coloring in good_colorings(plan[0], partial)
            if not any(word in coloring[case.rim : n - case.rim] for word in case.avoid)
        ]
        alone = replace(patterns, cover=Cover(patterns.cover.problem, (case,)), words=(words,))
        assert uncovered(alone, n, around) == []


@pytest.mark.parametrize(
    ("lengths", "choices"),
    [
        ((3, 3), {}),
        ((3, 4), {}),
        ((4, 4), {}),
        ((4, 4), {"size": 13}),
        ((4, 4), {"window": 12, "size": 9}),
        ((4, 4), {"window": 17, "split": True}),
        ((4, 4), {"seed": "001", "window": 15, "size": 11}),
        ((4, 4), {"seed": "0001", "size": 20}),
        ((4, 4), {"avoid": "000", "window": 13}),
        ((3, 3, 3), {"window": 9, "split": True}),
    ],
)
def test_what_preprocess_makes_covers_all_long_colorings(lengths, choices):
    patterns = preprocess(Problem(lengths), **choices)
    n = patterns.cover.covers_from
    assert colorings(lengths, n)
    assert uncovered(patterns, n) == []


@pytest.mark.parametrize(
    ("lengths", "steps"),
    [
        ((4, 4), [Step("00", 8)]),
        ((4, 4), [Step("", 9)]),
        ((6, 6), [Step("0000", 8), Step("", 7)]),
        ((6, 6), [Step("0000", 10), Step("", 9, rim=1)]),
    ],
)
def test_n0_is_exact_for_these_covers(lengths, steps):
    patterns = grown(lengths, steps, 6)
    n = patterns.cover.covers_from
    assert uncovered(patterns, n) == []
    assert uncovered(patterns, n - 1)


def test_the_check_notices_any_missing_pattern():
    patterns = grown((4, 4), [Step("", 10)], 6)
    (words,) = patterns.words
    needed = {coloring[2:8] for coloring in colorings((4, 4), 10)}.intersection(words)
    assert len(needed) > 10
    for missing in needed:
        assert uncovered(replace(patterns, words=([word for word in words if word != missing],)), 10)


@pytest.mark.slow
def test_the_default_patterns_of_w25_cover_all_its_extreme_colorings():
    problem, found = Problem((5, 5)), []
    explore(Instance(problem, 177), "." * 177, 600, Stop(), symmetry=False, on_solutions=found.extend)
    assert len(found) == 193_624
    assert uncovered(preprocess(problem), 177, list(map(to_text, found))) == []
