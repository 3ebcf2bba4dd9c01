"""The search for blocks beyond the power residues: which periods and symmetries to try, in what order.

A symmetry costs more the more atoms it leaves. It is the less likely to have a block the further its period
lies above that at which random classes stop working. The search takes the least cost per chance first.
"""

from dataclasses import dataclass, field, replace
from functools import cache
from heapq import heappop, heappush
from itertools import count
from math import exp, log, sqrt

import numpy as np

from vdw.construct.cycles import Word
from vdw.construct.hitting import MAX_ATOMS
from vdw.construct.periods import Periods, Stock
from vdw.construct.primes import prime_factors
from vdw.construct.steps import Lengths
from vdw.construct.symmetries import Symmetry, find_block, symmetries
from vdw.construct.tuning import CROWDING, FIXED_SECONDS, FREE_ATOMS, GROWTH_PER_ATOM, LONG_SHOT, MOST_FOR_ONE
from vdw.core.coloring import to_text
from vdw.core.control import Control, Progress
from vdw.local.effort import Effort

MAX_PERIOD = 10_000
MAX_TERMS = 64
"""A class for a longer length is made to meet this many terms, so that listing them stays quick."""

_LISTING_SECONDS = 3e-4
"""For the symmetries of one period and index."""


@dataclass(order=True)
class _Attempt:
    """Without a symmetry, it stands for all of this index and beyond, and with index 1 for longer periods."""

    price: float
    """The logarithm of the seconds that it is expected to take, divided by its chance."""
    number: int
    lengths: Lengths = field(compare=False)
    period: int = field(compare=False)
    index: int = field(compare=False)
    symmetry: Symmetry | None = field(compare=False)


class BlockSearch:
    """Adds to the `stock` each block that lengthens the result. The same effort gives the same blocks."""

    def __init__(self, stock: Stock, effort: float) -> None:
        self._stock, self._effort, self._numbers = stock, effort, count()
        self._to_beat = Periods(stock).blocks_to_beat()
        self._attempts: list[_Attempt] = []
        for lengths, period in self._to_beat.items():
            self._plan(lengths, period + 1 | 1, 1)

    def prepare(self) -> bool:
        """Whether there is anything to try. If so, the kernels are now loaded, or compiled."""
        if self._attempts:
            find_block((3, 3, 3), Symmetry(3, np.ones(1, np.int64)), Effort(1))
        return bool(self._attempts)

    def run(self, control: Control) -> None:
        effort, self._to_beat = Effort(self._effort, control.stop), Periods(self._stock).blocks_to_beat()
        while self._attempts and effort:
            attempt = heappop(self._attempts)
            figures = {"classes": len(attempt.lengths), "to beat": self._to_beat[attempt.lengths]}
            control.report(Progress("searching blocks", effort.spent, effort.limit, figures))
            if attempt.symmetry is None:
                self._unfold(attempt, effort)
            elif attempt.period > self._to_beat[attempt.lengths]:
                self._try(attempt.lengths, attempt.symmetry, effort)

    def _plan(self, lengths: Lengths, period: int, index: int, symmetry: Symmetry | None = None) -> None:
        atoms = len(lengths) * (len(symmetry.rings) if symmetry else index + 1)
        if atoms <= MAX_ATOMS and period <= MAX_PERIOD and self._effort:
            cost = log(FIXED_SECONDS * (1 + exp(GROWTH_PER_ATOM * (atoms - FREE_ATOMS))))
            obstacles, freedom = _odds(lengths)
            price = cost + index * max(0, period * obstacles - freedom)
            if price <= LONG_SHOT * sqrt(self._effort):
                # A copy has no orbits yet, which would fill the memory while it waits.
                waiting = symmetry and replace(symmetry)
                heappush(
                    self._attempts, _Attempt(price, next(self._numbers), lengths, period, index, waiting)
                )

    def _unfold(self, attempt: _Attempt, effort: Effort) -> None:
        lengths, period, index = attempt.lengths, attempt.period, attempt.index
        if index == 1:
            self._plan(lengths, period + 2, 1)
        # The progressions of gap period / p have only p different terms.
        if period > self._to_beat[lengths] and prime_factors(period)[0] >= len(lengths):
            self._plan(lengths, period, index + 1)
            effort.spent += _LISTING_SECONDS
            for turned in range(1, max(map(lengths.count, lengths)) + 1):
                for symmetry in symmetries(period, index, turned):
                    effort.spent += _LISTING_SECONDS
                    self._plan(lengths, period, index, symmetry)

    def _try(self, lengths: Lengths, symmetry: Symmetry, effort: Effort) -> None:
        own = Effort(min(MOST_FOR_ONE * effort.limit, effort.limit - effort.spent), effort.stop)
        terms = [min(length, MAX_TERMS) for length in lengths]
        # The commonest length goes first, where the symmetry turns its classes.
        order = sorted(range(len(terms)), key=lambda each: -terms.count(terms[each]))
        block = find_block(tuple(terms[each] for each in order), symmetry, own)
        effort.spent += own.spent
        if block is not None:
            self._stock.blocks[lengths] = Word(len(lengths), to_text(np.array(order, np.uint8)[block]))
            self._to_beat = Periods(self._stock).blocks_to_beat()


@cache
def _odds(lengths: Lengths) -> tuple[float, float]:
    """One variable's share in the logarithm of the number of blocks: its loss per residue, and its gain.

    The classes are taken to be random, and so dense that each is missed with the same chance.
    """
    chances = np.geomspace(1e-9, 1, 4000)
    densities = 1 - chances[:, None] ** (1 / np.array(lengths))
    best = int(np.argmax(densities.sum(axis=1) <= 1))
    shares = densities[best] / densities[best].sum()
    return CROWDING * float(chances[best]) / 2, float(-shares @ np.log(shares))
