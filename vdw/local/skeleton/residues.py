"""Skeletons: for each color, the residues mod q that it is confined to.

If a color's residues hold no progression mod q, all its progressions lie within one residue, which is a much
smaller problem. The longest colorings with a length of 3 are of this kind, and few are palindromes.
"""

from random import Random
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from vdw.core.coloring import Cells, to_cells
from vdw.core.problem import Problem
from vdw.jit import bare_kernel, helper
from vdw.local.effort import WORK_PER_SECOND, Effort
from vdw.local.state import MAX_LENGTH
from vdw.local.tuning import PACKINGS, STRAY_SHARE

Skeleton: TypeAlias = NDArray[np.bool_]
"""Whether each color may take the cells of each residue."""

MAX_MODULUS = 200
_MOST_OVERHANG = 0.05
"""Strays let a coloring outgrow the cells that its skeleton allows, by at most this share."""


def background(lengths: tuple[int, ...]) -> int:
    """The color that may take any cell."""
    return lengths.index(max(lengths))


def moduli(problem: Problem, cells: int) -> list[int]:
    """Primes, so large that no residue that is left to the longest color has as many cells as its length."""
    if not 2 < min(problem.lengths) < max(problem.lengths) <= MAX_LENGTH:
        return []
    least = max(3, cells // (max(problem.lengths) - 1) + 1)
    return [
        each for each in range(least, min(2 * least, MAX_MODULUS)) if all(each % d for d in range(2, each))
    ]


def dense_skeleton(problem: Problem, modulus: int, chance: Random, effort: Effort) -> Skeleton:
    """Each color but the background gets many residues without a progression."""
    skeleton = np.ones((problem.colors, modulus), np.bool_)
    orders = np.random.default_rng(chance.getrandbits(63))
    for color in _confined(problem):
        residues = orders.permuted(np.tile(np.arange(modulus), (PACKINGS, 1)), axis=1)
        _pack(skeleton[color], np.zeros(modulus, np.bool_), residues, problem.lengths[color])
        effort.spent += 2 * PACKINGS * modulus**2 / WORK_PER_SECOND
    return skeleton


def skeleton_of(problem: Problem, cells: Cells, modulus: int) -> Skeleton:
    """Each color takes the residues that it fills most, as far as they fit. The first cell has residue 0."""
    skeleton = np.ones((problem.colors, modulus), np.bool_)
    for color in _confined(problem):
        counts = np.bincount(np.flatnonzero(cells == color) % modulus, minlength=modulus)
        order = np.argsort(-counts, kind="stable")[None]
        _pack(skeleton[color], np.zeros(modulus, np.bool_), order, problem.lengths[color])
    return skeleton


def modulus_of(problem: Problem, coloring: str) -> int:
    """That of a skeleton which the coloring keeps to, but for a few strays, or else 0."""
    cells = to_cells(coloring)
    marked = np.flatnonzero(np.isin(cells, _confined(problem)))
    for modulus in moduli(problem, int(len(cells) * (1 - _MOST_OVERHANG))):
        strays = np.count_nonzero(~skeleton_of(problem, cells, modulus)[cells[marked], marked % modulus])
        if strays < STRAY_SHARE * len(marked):
            return modulus
    return 0


def _confined(problem: Problem) -> list[int]:
    return [color for color in range(problem.colors) if color != background(problem.lengths)]


@bare_kernel
def _pack(best: Skeleton, members: Skeleton, orders: NDArray[np.int64], length: int) -> None:
    """For each order, drop the first few members and add what fits. A set that is no smaller is kept."""
    most = 0
    for order in orders:
        size, kept = 0, most - 3
        for residue in order[::-1]:
            members[residue] = best[residue] and size < kept
            size += members[residue]
        for residue in order:
            if not members[residue] and _fits(members, residue, length):
                members[residue] = True
                size += 1
        if size >= most:
            most = size
            for residue in order:
                best[residue] = members[residue]


@helper
def _fits(members: Skeleton, residue: int, length: int) -> bool:
    modulus = len(members)
    for gap in range(1, modulus // 2 + 1):
        run = 1
        for step in (gap, modulus - gap):
            other = residue + step - modulus * (residue + step >= modulus)
            while run < length and members[other]:
                run += 1
                other += step - modulus * (other + step >= modulus)
        if run == length:
            return False
    return True
