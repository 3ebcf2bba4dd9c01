"""Growing seeds into start patterns, cell by cell, keeping one minimal form of each.

A step replaces a word by all its extensions on one side, so a coloring that holds the word holds one of them.
Words that differ by a shift of the seed merge. The price is that a pattern may lie off center from the seed,
so each word carries how far it may stand out beyond its seed on either side.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from vdw.core.problem import Problem
from vdw.preprocess import tuning
from vdw.preprocess.words import MAX_CELLS, Flags, Words
from vdw.solver.symmetry import forbidding

_RIGHT = 1


@dataclass(frozen=True)
class Level:
    """The words of one length. `overhang[side, i]` bounds the cells of word i beyond the seed.

    `explored` bounds the overhang of every word so far, also of those that died: to show that a coloring
    does not take a dead branch, the cell that kills it must exist.
    """

    words: Words
    overhang: NDArray[np.uint8]
    explored: int

    def reach(self, window: int) -> int:
        """The cells needed on either side of a seed for its pattern's whole window to exist."""
        if not len(self.words):
            return self.explored
        spare = window - self.words.length
        left, right = map(int, self.overhang.max(axis=1))
        return max(self.explored, left + spare // 2, right + spare - spare // 2)


def levels(
    problem: Problem, seeds: Sequence[str], avoid: Sequence[str], size: int, shifts: int
) -> Iterator[Level]:
    """Ever longer sets of patterns from seeds of one length, up to `size` cells.

    The first `shifts` steps add a cell on the side nearest to making a palindrome. Later steps add a cell on
    both sides, which costs no margin. `avoid` must be closed under reversal and renaming.
    """
    level = _start(problem, seeds, avoid)
    yield level
    for _ in range(min(shifts, size - level.words.length)):
        if not len(level.words):
            return
        level = _merged(_appended(_turned(level, level.words.nearer_to_palindrome_on_left()), avoid))
        yield level
    while len(level.words) and level.words.length + 2 <= size:
        half = _appended(level, avoid)
        level = _merged(_appended(_turned(half, np.ones(len(half.words), np.bool_)), avoid))
        yield level


def turns(problem: Problem, words: Sequence[str], step: int, shifts: int) -> Flags:
    """Which words `levels` would reverse, once it has added `step` cells, before it adds one on the right."""
    if step > shifts and (step - shifts) % 2:
        return np.ones(len(words), np.bool_)
    minimal, turned = Words.of(problem, words).minimal()
    return turned ^ minimal.nearer_to_palindrome_on_left() if step < shifts else turned


def cells_to_reach(problem: Problem, pattern: str, seed: str) -> int | None:
    """How many cells on either side of `pattern` make a good coloring hold an image of `seed`, if few do."""
    if len(pattern) > MAX_CELLS:
        return None
    size = min(len(pattern) + 2 * tuning.NEARBY_CELLS, MAX_CELLS)
    for level in levels(problem, [pattern], forbidding(problem, [seed]), size, 0):
        if not len(level.words):
            return level.explored
        if len(level.words) > tuning.NEARBY_WORDS:
            break
    return None


def _start(problem: Problem, seeds: Sequence[str], avoid: Sequence[str]) -> Level:
    bad = np.zeros(len(seeds), np.bool_)
    for end in range(1, len(seeds[0]) + 1):
        bad |= Words.of(problem, [seed[:end] for seed in seeds]).end_badly(avoid)
    words = Words.of(problem, seeds).select(~bad)
    return _merged(Level(words, np.zeros((2, len(words)), np.uint8), 0))


def _turned(level: Level, which: Flags) -> Level:
    overhang = np.where(which, level.overhang[::-1], level.overhang)
    return replace(level, words=level.words.reversed_where(which), overhang=overhang)


def _appended(level: Level, avoid: Sequence[str]) -> Level:
    words = level.words.with_each_color_appended()
    overhang = np.tile(level.overhang, words.problem.colors)
    overhang[_RIGHT] += 1
    alive = ~words.end_badly(avoid)
    return Level(words.select(alive), overhang[:, alive], int(overhang.max(initial=level.explored)))


def _merged(level: Level) -> Level:
    words, turned = level.words.minimal()
    order, starts = words.sorted_classes()
    overhang = np.where(turned, level.overhang[::-1], level.overhang)[:, order]
    return Level(words.select(order[starts]), np.maximum.reduceat(overhang, starts, axis=1), level.explored)
