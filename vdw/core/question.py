"""The question that searches answer and formulas state: which good colorings of n cells are there?

The checker has its own copy, on purpose.
"""

from dataclasses import dataclass
from typing import NamedTuple

from vdw.core.errors import InputError
from vdw.core.problem import SYMBOLS, Problem


class Forbidden(NamedTuple):
    """Colors that must not occur in this order on a progression within `zone`, at gaps up to `max_gap`."""

    colors: tuple[int, ...]
    zone: range
    max_gap: int

    @property
    def gaps(self) -> range:
        """Those that fit. A single cell is one progression, not one for each gap."""
        steps = len(self.colors) - 1
        return range(1, min(self.max_gap, max(len(self.zone) - 1, 0) // steps) + 1 if steps > 0 else 2)

    def starts(self, gap: int) -> range:
        """The first cells of the progressions with this gap."""
        return range(self.zone.start, self.zone.stop - (len(self.colors) - 1) * gap)

    @property
    def progression_count(self) -> int:
        gaps = len(self.gaps)
        return gaps * len(self.zone) - (len(self.colors) - 1) * gaps * (gaps + 1) // 2


@dataclass(frozen=True)
class Question:
    """Its solutions are the good colorings of n cells that hold no word of `avoid` in consecutive cells.

    A word that reaches into the first or the last `avoid_rim` cells is allowed. With `palindrome`, a
    solution equals its reversal.
    """

    problem: Problem
    n: int
    avoid: tuple[str, ...] = ()
    palindrome: bool = False
    avoid_rim: int = 0

    def __post_init__(self) -> None:
        object.__setattr__(self, "avoid", tuple(self.avoid))
        if self.n < 0:
            raise InputError(f"the number of cells must not be negative, as {self.n} is")

    @property
    def zone(self) -> range:
        """The cells in which words are avoided."""
        return range(self.avoid_rim, self.n - self.avoid_rim)

    @property
    def distinct_cells(self) -> int:
        """The first so many cells settle all."""
        return (self.n + 1) // 2 if self.palindrome else self.n

    def folded(self, cell: int) -> int:
        """The one of the distinct cells that stands for this cell."""
        return min(cell, self.n - 1 - cell) if self.palindrome else cell

    def progressions(self, color: int) -> Forbidden:
        return Forbidden((color,) * self.problem.lengths[color], range(self.n), self.n)

    def words(self) -> list[Forbidden]:
        return [Forbidden(tuple(map(SYMBOLS.index, word)), self.zone, 1) for word in self.avoid]


def progression_count(n: int, length: int) -> int:
    return Forbidden((0,) * length, range(n), n).progression_count
