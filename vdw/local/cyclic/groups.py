"""The shapes of periods: a number of cells, and the multipliers under which the colors stay the same."""

from dataclasses import dataclass
from functools import lru_cache
from math import gcd

import numpy as np

from vdw.jit import kernel
from vdw.local.state import Numbers


@dataclass(frozen=True)
class Shape:
    """Cells x and `multiplier` * x mod `period` have one color, and so do x and -x if it is `mirrored`."""

    period: int
    multiplier: int = 1
    mirrored: bool = False

    def orbits(self) -> Numbers:
        """For each cell, the number of its orbit."""
        return _orbits(self.period, self.multiplier, self.mirrored)

    def __str__(self) -> str:
        multipliers = [*[self.multiplier] * (self.multiplier > 1), *[-1] * self.mirrored]
        return f"period {self.period:,}, multipliers {' and '.join(map(str, multipliers)) or 'none'}"


@lru_cache(maxsize=4096)
def shapes(period: int) -> tuple[tuple[int, Shape], ...]:
    """Each group that one unit generates, alone and with -1, with its number of orbits, the fewest first."""
    found = []
    known: set[int] = set()
    for unit in range(1, max(2, period - 1)):
        if unit not in known and gcd(unit, period) == 1:
            powers = [unit]
            while powers[-1] > 1:
                powers.append(powers[-1] * unit % period)
            known.update(power for exponent, power in enumerate(powers, 1) if gcd(exponent, len(powers)) == 1)
            found.append((frozenset(powers), Shape(period, unit)))
    groups = dict(found)
    for group, shape in found:
        groups.setdefault(group | {-unit % period for unit in group}, Shape(period, shape.multiplier, True))
    counted = ((int(shape.orbits().max()) + 1, shape) for shape in groups.values())
    return tuple(sorted(counted, key=lambda pair: pair[0]))


@kernel
def _orbits(period: int, multiplier: int, mirrored: bool) -> Numbers:
    orbits, count = np.empty(period, np.int64), 0
    for cell in range(period):
        orbits[cell] = -1
    for first in range(period):
        cell = first
        count += orbits[first] < 0
        while orbits[cell] < 0:
            orbits[cell] = count - 1
            if mirrored and cell:
                orbits[period - cell] = count - 1
            cell = cell * multiplier % period
    return orbits
