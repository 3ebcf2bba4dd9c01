"""Variations of a coloring, for a climb to start from."""

from math import gcd
from random import Random

import numpy as np

from vdw.core.coloring import Cells, to_cells, to_text

_MIN_PERIODIC_CELLS = 20


def stretch(coloring: str, cells: int, palindrome: bool, chance: Random) -> str:
    """About that many consecutive cells. The ends of a coloring are where it got stuck."""
    cut = max(0, len(coloring) - cells)
    left = cut // 2 if palindrome else chance.randint(0, cut)
    return coloring[left : len(coloring) - (left if palindrome else cut - left)]


def multiplied(coloring: str, palindrome: bool, chance: Random) -> str:
    """The central near-period, read at a random gap, and repeated to a little under the length.

    A unit mod the period takes progressions to progressions, so this is about as good as the original.
    """
    cells, n = to_cells(coloring), len(coloring)
    if n < _MIN_PERIODIC_CELLS:
        return coloring
    period = _near_period(cells)
    while gcd(unit := chance.randrange(1, 2 * period), 2 * period) > 1:
        pass
    # In half cells from the center. A periodic palindrome has a second axis, half a period on.
    shift = chance.randrange(2) * period if palindrome else 2 * chance.randrange(period)
    size = n - 2 * int(n * chance.uniform(0.02, 0.1)) + shift % 2
    sources = ((2 * np.arange(size) - (size - 1)) * unit + shift + n - 1) // 2
    first = (n - period) // 2
    return to_text(cells[first + (sources - first) % period])


def _near_period(cells: Cells) -> int:
    """The shift, from a sixth to three fifths of the length, under which the cells agree best."""
    n = len(cells)
    spectra = np.fft.rfft(cells == np.unique(cells)[:, None], 2 * n)
    agreeing = np.rint(np.fft.irfft((np.abs(spectra) ** 2).sum(axis=0)))
    shifts = np.arange(n // 6, 3 * n // 5)
    return int(shifts[np.argmax(agreeing[shifts] / (n - shifts))])
