"""Conditions on a window of cells beyond being good. Tunnels state them; the kernel and the CNF read them."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

from vdw.core.errors import InputError, counted
from vdw.core.problem import SYMBOLS, Problem


class Reflection(NamedTuple):
    """If cell first + i has color c, cell last - i has color `partners[c]`. A middle cell is not tied."""

    first: int
    last: int
    partners: tuple[int, ...]

    def pairs(self) -> Iterator[tuple[int, int]]:
        return ((self.first + i, self.last - i) for i in range((self.last - self.first + 1) // 2))


class Word(NamedTuple):
    """Colors that must not occur in this order on a progression whose gap is at most `max_gap`."""

    colors: tuple[int, ...]
    max_gap: int


@dataclass(frozen=True)
class Constraints:
    """`fixed` holds (cell, color) pairs. Cells count from 0."""

    fixed: tuple[tuple[int, int], ...] = ()
    reflection: Reflection | None = None
    words: tuple[Word, ...] = ()

    @classmethod
    def fixing(cls, partial: str) -> Constraints:
        """The cells of a partial coloring that are not dots."""
        return cls(tuple((cell, SYMBOLS.index(text)) for cell, text in enumerate(partial) if text != "."))

    def __and__(self, other: Constraints) -> Constraints:
        if self.reflection and other.reflection:
            raise InputError("a window takes only one mirror")
        reflection = self.reflection or other.reflection
        return Constraints(self.fixed + other.fixed, reflection, self.words + other.words)

    def check(self, problem: Problem, n: int) -> None:
        """Refuse cells and colors that the problem does not have."""
        cells = [cell for cell, _ in self.fixed]
        colors = [color for _, color in self.fixed] + [color for word in self.words for color in word.colors]
        if self.reflection:
            first, last, partners = self.reflection
            cells += [first, last]
            every = list(range(problem.colors))
            if sorted(partners) != every or [partners[color] for color in partners] != every:
                raise InputError("a reflection must keep each color or swap it with one other")
        if not all(0 <= cell < n for cell in cells):
            raise InputError(f"a constraint lies outside the {counted(n, 'cell')}")
        if not all(0 <= color < problem.colors for color in colors):
            raise InputError(f"a constraint names a color that {problem} does not have")
        if not all(word.colors and word.max_gap > 0 for word in self.words):
            raise InputError("a forbidden word needs a cell and a gap of at least 1")

    def interchangeable(self, problem: Problem) -> list[list[int]]:
        """The colors in groups, such that swapping two of a group keeps the problem and the constraints."""
        groups: list[list[int]] = []
        for color in range(problem.colors):
            group = next((group for group in groups if self._allows_swap(problem, group[0], color)), None)
            if group:
                group.append(color)
            else:
                groups.append([color])
        return groups

    def _allows_swap(self, problem: Problem, one: int, other: int) -> bool:
        if problem.lengths[one] != problem.lengths[other]:
            return False
        swap = list(range(problem.colors))
        swap[one], swap[other] = other, one
        partners = self.reflection.partners if self.reflection else ()
        words = set(self.words)
        return (
            all(swap[color] == color for _, color in self.fixed)
            and all(partners[swap[color]] == swap[partner] for color, partner in enumerate(partners))
            and all(Word(tuple(swap[color] for color in colors), gap) in words for colors, gap in words)
        )
