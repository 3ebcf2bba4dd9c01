"""What the cover checker passes does cover, by brute force; what the preprocessor makes, it passes."""

from dataclasses import replace

import pytest
from covers import CELLS, grown, n0_of, plans, uncovered
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from vdw.check.cover import margin
from vdw.core.control import Control, Stop, Stopped
from vdw.core.errors import CheckFailed
from vdw.core.problem import Problem
from vdw.pattern_search.covering import check_cover, checker_case
from vdw.preprocess.build import preprocess
from vdw.preprocess.cases import Step, regrow
from vdw.preprocess.cover import Lemma


def checked_margin(patterns, steps, turns=None):
    cover = patterns.cover
    cases = [
        checker_case(cover.problem, case, words, step.shifts, Control())
        for case, words, step in zip(cover.cases, patterns.words, steps, strict=True)
    ]
    cases = [replace(case, turns=turns or case.turns) for case in cases]
    return margin(cover.problem, cases, [cover.avoided] if cover.avoided else [])


@settings(max_examples=200)
@given(plans())
def test_growth_passes_with_no_more_than_its_own_margin(plan):
    patterns = grown(*plan)
    assert checked_margin(patterns, plan[1]) <= patterns.cover.margin


def damaged(patterns, chance):
    """With a pattern lost or turned, a word more forbidden, a zone changed, or a case left out."""
    cases, words = list(patterns.cover.cases), list(map(list, patterns.words))
    number = chance.randrange(len(cases))
    case, damage = cases[number], chance.randrange(6)
    if damage < 2 and words[number]:
        lost = words[number].pop(chance.randrange(len(words[number])))
        words[number] += [lost[::-1]] * damage
    elif damage == 2:
        cases[number] = replace(
            case, avoid=(*case.avoid, "".join(chance.choices("01", k=chance.randint(2, 5))))
        )
    elif damage == 3:
        cases[number] = replace(case, rim=chance.randint(0, case.window // 2), reach=0)
    elif damage == 4 and number < len(cases) - 1:
        cases[number], words[number] = replace(case, seeds=()), []
    return replace(patterns, cover=replace(patterns.cover, cases=tuple(cases)), words=tuple(words))


@settings(max_examples=250)
@given(plans(), st.randoms(use_true_random=False), st.booleans())
def test_whatever_passes_covers_from_the_margin_that_the_checker_derives(plan, chance, honest_hints):
    lengths, steps = plan[:2]
    patterns = damaged(grown(*plan), chance)
    n0 = n0_of(lengths, steps[-1].seed) if steps[-1].seed else steps[-1].window % 2
    assume(n0 is not None)

    def any_turns(words):
        return [chance.random() < 0.5 for _ in range(chance.choice([0, len(words), len(words) + 1]))]

    try:
        n = n0 + checked_margin(patterns, steps, None if honest_hints else any_turns)
    except CheckFailed:
        return
    assume(n <= CELLS[lengths])
    assert uncovered(patterns, n) == []


@pytest.mark.parametrize(
    ("lengths", "choices"),
    [
        ((4, 4), {}),
        ((4, 4), {"size": 50}),
        ((4, 4), {"window": 12, "size": 9}),
        ((4, 4), {"seed": "001", "window": 15, "size": 11}),
        ((4, 4), {"seed": "0001", "size": 20}),
        ((4, 4), {"avoid": "000", "window": 13}),
        ((3, 3, 3), {"size": 7}),
        ((3, 4), {"window": 13, "size": 7}),
        ((2, 2, 3, 3), {}),
        ((5, 5), {"seed": "00001", "size": 18}),
        ((6, 6), {"seed": "00001", "size": 16}),
    ],
)
def test_what_preprocess_makes_passes_and_can_be_grown_again(lengths, choices):
    patterns = preprocess(Problem(lengths), **choices)
    assert check_cover(patterns, Control()) <= patterns.cover.margin
    assert regrow(patterns.cover, Control()).digest == patterns.digest
    with pytest.raises(Stopped):
        check_cover(patterns, Control(stop=Stop(0)))


def test_the_default_file_of_w26_covers_from_1117_cells():
    patterns = preprocess(Problem((6, 6)))
    steps = [Step("", case.window) for case in patterns.cover.cases]
    assert patterns.cover.lemma.n0 + checked_margin(patterns, steps) == 1117


@pytest.mark.parametrize(
    ("lemma", "cause"),
    [
        (Lemma("0001", 20), "its lemma misses the good word [01]{20}$"),
        (Lemma("00", 7), "the word 00 is forbidden"),
        (Lemma("00", None), "the word 00 is forbidden"),
        (Lemma("", 1), "no case takes"),
    ],
)
def test_a_false_lemma_fails(lemma, cause):
    patterns = preprocess(Problem((4, 4)), seed="0001", size=6, window=8)
    with pytest.raises(CheckFailed, match=cause):
        check_cover(replace(patterns, cover=replace(patterns.cover, lemma=lemma)), Control())
