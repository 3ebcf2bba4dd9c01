"""A job in a board's terms: sets of cells as numbers, with cell i as bit i."""

from __future__ import annotations

from collections.abc import Collection
from dataclasses import dataclass
from itertools import cycle, islice
from typing import NamedTuple

from vdw.core.coloring import OPEN_SYMBOL
from vdw.hdl.layout import LETTERS, TURNS, Layout, central

_SWAP_COLORS = str.maketrans("01", "10")


class Word(NamedTuple):
    """The places that need the color in hand, and those that need the other."""

    own: int
    other: int


#: No cell has both colors.
NO_WORD = Word(2**LETTERS - 1, 2**LETTERS - 1)


@dataclass(frozen=True)
class BoardJob:
    """The good colorings that complete `state`, and hold no word of `avoid` outside the `rim` at each end.

    The window lies in the center of the board's cells. A board applies only some words, and each only
    now and then, so it may give windows that `admits` refuses. It never loses one that `admits` takes.
    """

    state: str
    avoid: tuple[str, ...] = ()
    rim: int = 0

    def admits(self, window: str) -> bool:
        zone = window[self.rim : len(window) - self.rim]
        return not any(word in zone for word in self.avoid)

    def cells_of(self, color: str, n: int) -> int:
        return cells_with(self.state, color) << self._window(n).start

    def inside(self, n: int) -> int:
        return mask_of(self._window(n))

    def zone(self, layout: Layout) -> int:
        window = self._window(layout.n)
        return mask_of(window[self.rim : len(window) - self.rim]) & mask_of(layout.zone)

    def words(self) -> list[Word]:
        """One for each turn: the shortest, repeated to fill the table."""
        usable = _with_both_colorings(self.avoid)
        words = [Word(cells_with(word, "0"), cells_with(word, "1")) for word in usable]
        return list(islice(cycle(words or [NO_WORD]), TURNS))

    def state_of(self, zeros: int, ones: int, n: int) -> str:
        symbols = OPEN_SYMBOL + "01?"
        return "".join(symbols[(zeros >> cell & 1) + 2 * (ones >> cell & 1)] for cell in self._window(n))

    def _window(self, n: int) -> range:
        return central(len(self.state), n)


def _with_both_colorings(avoid: Collection[str]) -> list[str]:
    """A board applies a word in both colorings. It infers only at zeros, so take the one with more."""
    pairs = ((word, word.translate(_SWAP_COLORS)) for word in avoid if len(word) <= LETTERS)
    chosen = {min(pair, key=lambda word: (word.count("1"), word)) for pair in pairs if pair[1] in avoid}
    return sorted(chosen, key=lambda word: (len(word), word))


def cells_with(coloring: str, color: str) -> int:
    return sum(1 << cell for cell, own in enumerate(coloring) if own == color)


def mask_of(cells: range) -> int:
    return (1 << len(cells)) - 1 << cells.start
