"""Which periods to try: all from the longest so far upward, again and again with more effort."""

from collections.abc import Iterator
from dataclasses import dataclass
from random import Random

import numpy as np

from vdw.core.coloring import Cells, to_text
from vdw.core.problem import Problem
from vdw.local import tuning
from vdw.local.climb import climb, neighbor
from vdw.local.cyclic.groups import Shape, shapes
from vdw.local.cyclic.period import find_period
from vdw.local.effort import Effort, Found
from vdw.local.starts import stretch

MAX_PERIOD = 4000

_MOST_VISITS = 20
_LISTING_EFFORT_PER_CELL = 2e-6


@dataclass(frozen=True)
class Visit:
    """A trial: the shapes of one period, those with the fewest orbits first."""

    period: int
    number: int
    slack: int
    random_seed: int
    limit: float

    @property
    def expected(self) -> float:
        return self.limit

    def words(self, problem: Problem, effort: Effort) -> Iterator[tuple[Cells, Shape]]:
        effort.spent += _LISTING_EFFORT_PER_CELL * self.period
        lengths = neighbor(problem, self.slack).lengths
        for orbits, shape in shapes(self.period):
            patience = tuning.PATIENCE_PER_PAIR * orbits**2 * tuning.PATIENCE_RATIO**self.number
            if (
                word := find_period(lengths, shape, effort, random_seed=self.random_seed, patience=patience)
            ) is not None:
                yield word, shape
            if not effort:
                return

    def run(self, problem: Problem, effort: Effort) -> Found:
        """The copies of the first word, with the tunnel dropped: local search mends and extends them."""
        chance = Random(self.random_seed)
        for word, shape in self.words(problem, effort):
            start = copies = to_text(np.tile(word, min(problem.lengths) - 1))
            if self.slack:
                start, copies = (
                    stretch(copies * 2, int(len(copies) * chance.uniform(0.6, 1)), False, chance),
                    "",
                )
            effort.limit = effort.spent + 10 * tuning.ENDS_PATIENCE
            grown = climb(problem, start, effort, random_seed=self.random_seed, patience=tuning.ENDS_PATIENCE)
            return Found(max(copies, grown, key=len), str(shape))
        return Found("", "")


class Sweep:
    def __init__(self, problem: Problem, chance: Random) -> None:
        self._copies, self._chance = min(problem.lengths) - 1, chance
        self._most_slack = 0 if problem.is_diagonal else int(tuning.MOST_SLACK * max(problem.lengths))
        self._shortest = 2
        self._visits = np.zeros(MAX_PERIOD + 1, np.int64)
        self._round: list[Visit] = []

    def offer(self, coloring: str) -> None:
        self.want(int(tuning.NEAR_ENOUGH * len(coloring) / max(1, self._copies)))

    def want(self, shortest: int) -> None:
        self._shortest = max(self._shortest, shortest)

    def trials(self, effort: float, limit: float) -> list[Visit]:
        periods = np.arange(self._shortest, min(tuning.REACH * self._shortest + 16, MAX_PERIOD) + 1)
        # Logarithms, since visits can go on for ever.
        ranks = self._visits[periods] * np.log(tuning.VISIT_RATIO) + tuning.FALLOFF * np.log(periods)
        self._round = []
        while effort > 0 and len(periods) and self._copies > 1:
            period = int(periods[ranks.argmin()])
            number = min(int(self._visits[period]), _MOST_VISITS)
            allowed = min(limit, tuning.EFFORT_PER_CELL * max(period, 50) * tuning.VISIT_RATIO**number)
            slack = max(0, self._chance.randint(-self._most_slack // 2, self._most_slack))
            self._round.append(Visit(period, number, slack, self._chance.getrandbits(63), allowed))
            self._visits[period] += 1
            ranks[period - self._shortest] += np.log(tuning.VISIT_RATIO)
            effort -= allowed + tuning.ENDS_PATIENCE / 4 * bool(slack)
        return self._round

    def learn(self, index: int, found: Found, spent: float) -> None:
        visit = self._round[index]
        if found.coloring and not visit.slack:
            self.want(visit.period + 1)
        self.offer(found.coloring)
