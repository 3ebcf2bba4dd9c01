"""How long a period the cycles at hand give when they are combined, before any ends are added."""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

from vdw.construct.primes import is_prime
from vdw.construct.steps import palette_size


class Move(NamedTuple):
    """From a coloring with `source` colors to one `factor` times as long, by a cycle or else by palettes."""

    source: int
    factor: int
    cycle_colors: int | None


class Periods:
    """`longest[k]` is the longest period with k colors, given the period of the best cycle for each count."""

    def __init__(self, colors: int, length: int, cycles: Mapping[int, int]) -> None:
        self._colors, self._cycles = colors, cycles
        # A larger prime both multiplies by more and costs fewer colors.
        self._prime = next(filter(is_prime, range(length, 1, -1)))
        self.longest = {1: 1}
        for k in range(2, colors + 1):
            self.longest[k] = max(map(self.after, self.moves(k)))

    def moves(self, colors: int) -> Iterator[Move]:
        yield from (Move(colors // r, period, r) for r, period in self._cycles.items() if r <= colors)
        yield Move(palette_size(colors, self._prime), self._prime, None)

    def after(self, move: Move) -> int:
        return self.longest[move.source] * move.factor

    def to_beat(self, cycle_colors: int) -> int:
        """The period that a new cycle must exceed to lengthen the result."""
        gain = dict.fromkeys(range(1, self._colors + 1), 1)
        for k in range(self._colors, 1, -1):
            for move in self.moves(k):
                gain[move.source] = max(gain[move.source], gain[k] * move.factor)
        uses = range(cycle_colors, self._colors + 1)
        return self.longest[self._colors] // max(self.longest[k // cycle_colors] * gain[k] for k in uses)
