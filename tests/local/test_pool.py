"""How the pool shares its effort between climbs in skeletons and outside them."""

from random import Random

import pytest

from vdw.core.problem import Problem
from vdw.local import tuning
from vdw.local.effort import Found
from vdw.local.pool import Pool

MORE, LESS = 1 - tuning.TRAILING_SHARE, tuning.TRAILING_SHARE


def share_of_skeletons(pool):
    trials = pool.trials(effort=5, limit=1)
    in_skeletons = [trial for trial in trials if trial.modulus or len(trial.start) >= 500]
    return sum(trial.expected for trial in in_skeletons) / sum(trial.expected for trial in trials)


def tell_of_new_skeletons(pool, cells, times):
    trials = pool.trials(effort=5, limit=1)
    fresh = [index for index, trial in enumerate(trials) if trial.modulus and not trial.start]
    for index in fresh[:times]:
        pool.learn(index, Found("1" * cells, ""), 0.0)


def test_the_side_that_leads_gets_most_effort_until_its_skeletons_keep_ending_alike():
    pool = Pool(Problem((3, 25)), Random(0))
    pool.offer("01" * 150)
    assert share_of_skeletons(pool) == pytest.approx(LESS, abs=0.03)
    tell_of_new_skeletons(pool, 500, 1)
    assert share_of_skeletons(pool) == pytest.approx(MORE, abs=0.03)
    tell_of_new_skeletons(pool, 500, tuning.REPEATS_TO_YIELD)
    assert share_of_skeletons(pool) == pytest.approx(LESS, abs=0.03)
    tell_of_new_skeletons(pool, 501, 1)
    assert share_of_skeletons(pool) == pytest.approx(MORE, abs=0.03)


def test_equal_lengths_have_no_skeletons():
    assert share_of_skeletons(Pool(Problem((5, 5)), Random(0))) == 0
