"""The claim that makes a search a proof, checked coloring by coloring."""

from dataclasses import replace

import pytest
from covers import CELLS, colorings, grown, plans, uncovered
from hypothesis import assume, given, settings
from reference import good_colorings

from vdw.core.coloring import to_text
from vdw.core.control import Stop
from vdw.core.problem import Problem
from vdw.preprocess.build import preprocess
from vdw.preprocess.cases import Step
from vdw.preprocess.cover import Cover
from vdw.solver.depth_first import explore
from vdw.solver.instance import Instance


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
