"""Many words of one length at once, as one bit set per color, and their minimal forms."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from vdw.core.coloring import to_cells
from vdw.core.problem import SYMBOLS, Problem

Planes: TypeAlias = NDArray[np.uint64]
Flags: TypeAlias = NDArray[np.bool_]

MAX_CELLS = 64

_REVERSED_BYTE = np.array([int(f"{byte:08b}"[::-1], 2) for byte in range(256)], np.uint8)


@dataclass(frozen=True)
class Words:
    """`planes[c, i]` holds the cells of color c in word i. The last cell is bit 0."""

    problem: Problem
    length: int
    planes: Planes

    @classmethod
    def of(cls, problem: Problem, words: Sequence[str]) -> Words:
        length = len(words[0])
        cells = to_cells("".join(words)).reshape(len(words), length)
        bits = np.uint64(1) << np.arange(length, dtype=np.uint64)[::-1]
        return cls(problem, length, np.array([(cells == color) @ bits for color in range(problem.colors)]))

    def __len__(self) -> int:
        return int(self.planes.shape[1])

    def select(self, which: Flags | NDArray[np.intp]) -> Words:
        return Words(self.problem, self.length, self.planes[:, which])

    def reversed(self) -> Words:
        mirrored = _REVERSED_BYTE[np.ascontiguousarray(self.planes).view(np.uint8)].view(np.uint64)
        return Words(self.problem, self.length, mirrored.byteswap() >> np.uint64(MAX_CELLS - self.length))

    def reversed_where(self, which: Flags) -> Words:
        return Words(self.problem, self.length, np.where(which, self.reversed().planes, self.planes))

    def with_each_color_appended(self) -> Words:
        """All words followed by color 0, then all followed by color 1, and so on."""
        planes = np.tile(self.planes << np.uint64(1), self.problem.colors)
        for color, plane in enumerate(planes):
            plane[color * len(self) : (color + 1) * len(self)] |= np.uint64(1)
        return Words(self.problem, self.length + 1, planes)

    def end_badly(self, avoid: Sequence[str]) -> Flags:
        """Which words have a progression, or a word of `avoid`, that ends in their last cell."""
        bad = np.zeros(len(self), np.bool_)
        for plane, terms in zip(self.planes, self.problem.lengths, strict=True):
            for gap in range(1, (self.length - 1) // (terms - 1) + 1 if terms > 1 else 2):
                bad |= _holds(plane, sum(1 << step * gap for step in range(terms)))
        for word in avoid:
            if len(word) <= self.length:
                colors = {SYMBOLS.index(symbol) for symbol in word}
                bad |= np.all([_holds(self.planes[c], _cells_of(c, word)) for c in colors], axis=0)
        return bad

    def minimal(self) -> tuple[Words, Flags]:
        """One form for all reversals and renamings of a word, and which words were reversed for it."""
        forward, backward = self._renamed(self.planes), self._renamed(self.reversed().planes)
        turned = np.zeros(len(self), np.bool_)
        for ahead, behind in zip(forward[::-1], backward[::-1], strict=True):
            turned = (behind > ahead) | (turned & (behind == ahead))
        return Words(self.problem, self.length, np.where(turned, backward, forward)), turned

    def nearer_to_palindrome_on_left(self) -> Flags:
        """Which words start with a longer palindrome, up to renaming, than they end with."""
        backward = self.reversed().planes
        on_left = np.zeros(len(self), np.bool_)
        for cells in range(2, self.length):
            rest, mask = np.uint64(self.length - cells), np.uint64((1 << cells) - 1)
            starts = self._alike(self.planes >> rest, backward & mask)
            ends = self._alike(self.planes & mask, backward >> rest)
            on_left = np.where(starts != ends, starts, on_left)
        return on_left

    def sorted_classes(self) -> tuple[NDArray[np.intp], NDArray[np.intp]]:
        """An order that brings equal words together, and where in it each new word starts."""
        order = np.lexsort(~self.planes[max(self.problem.colors - 2, 0) :: -1])
        ordered = self.planes[:, order]
        is_new = np.ones(len(self), np.bool_)
        is_new[1:] = (ordered[:, 1:] != ordered[:, :-1]).any(axis=0)
        return order, np.flatnonzero(is_new)

    def _alike(self, planes: Planes, others: Planes) -> Flags:
        alike: Flags = np.all(self._renamed(planes) == self._renamed(others), axis=0)
        return alike

    def _renamed(self, planes: Planes) -> Planes:
        """Sorting a class's bit sets names its colors in the order in which they first occur."""
        planes = planes.copy()
        for colors in self.problem.color_classes:
            for place, first in enumerate(colors):
                for second in colors[place + 1 :]:
                    larger = np.maximum(planes[first], planes[second])
                    np.minimum(planes[first], planes[second], out=planes[second])
                    planes[first] = larger
        return planes


def _cells_of(color: int, word: str) -> int:
    return sum(1 << place for place, symbol in enumerate(reversed(word)) if symbol == SYMBOLS[color])


def _holds(plane: Planes, cells: int) -> Flags:
    holds: Flags = plane & np.uint64(cells) == np.uint64(cells)
    return holds
