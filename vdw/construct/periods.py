"""How long a period the cycles at hand give when they are combined, before any ends are added."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property, lru_cache
from typing import NamedTuple

from vdw.construct.cycles import Cycle
from vdw.construct.primes import is_prime
from vdw.construct.steps import Block, Lengths, Palettes, Product, Step, palette_size
from vdw.core.problem import SYMBOLS

BLOCK_CLASSES = range(3, 9)
"""A block of two classes is a cyclically good word."""


@dataclass
class Stock:
    """The longest cycles so far, for a problem whose `lengths` ascend."""

    lengths: Lengths
    words: dict[int, Cycle] = field(default_factory=dict)
    """Cyclically good for the shortest length, by their number of colors."""
    blocks: dict[Lengths, Cycle] = field(default_factory=dict)
    """By the length of the progressions that each class meets."""


class Move(NamedTuple):
    """From a coloring with the first `source` colors to one with `colors` that is `factor` times as long."""

    source: int
    colors: int
    factor: int
    word: Cycle | None = None
    block: Cycle | None = None

    def applied_to(self, inner: Step) -> Step:
        if self.word:
            return Product(inner, self.word)
        if self.block:
            groups = _groups(self.colors, self.block.colors)
            palettes = ([SYMBOLS[c] for c in range(self.colors) if c not in group] for group in groups)
            return Block(inner, self.block, self.colors, tuple("".join(p[: self.source]) for p in palettes))
        return Palettes(inner, self.colors, self.factor)


class Periods:
    """`longest[k]` is the longest period with the first k colors."""

    def __init__(self, stock: Stock) -> None:
        self._stock, self._colors = stock, len(stock.lengths)
        # A larger prime both multiplies by more and costs fewer colors.
        self._prime = next(filter(is_prime, range(stock.lengths[0], 1, -1)))
        self.longest = {1: 1}
        for k in range(2, self._colors + 1):
            self.longest[k] = max(map(self.after, self.moves(k)))

    def moves(self, k: int) -> Iterator[Move]:
        """A block comes last, so that it loses a tie to what version 1 of recipes can say."""
        yield from (
            Move(k // r, k, word.period, word=word) for r, word in self._stock.words.items() if r <= k
        )
        yield Move(palette_size(k, self._prime), k, self._prime)
        for wanted in class_lengths(self._stock.lengths[:k]):
            if block := self._stock.blocks.get(wanted):
                yield Move(palette_size(k, len(wanted)), k, block.period, block=block)

    def after(self, move: Move) -> int:
        return self.longest[move.source] * move.factor

    def word_to_beat(self, colors: int) -> int:
        """The period that a new word must exceed to lengthen the result."""
        return self._to_beat({k: k // colors for k in range(colors, self._colors + 1)})

    def blocks_to_beat(self) -> dict[Lengths, int]:
        """The same for each kind of block that could be used."""
        uses: dict[Lengths, dict[int, int]] = {}
        for k in range(2, self._colors + 1):
            for wanted in class_lengths(self._stock.lengths[:k]):
                uses.setdefault(wanted, {})[k] = palette_size(k, len(wanted))
        return {wanted: self._to_beat(sources) for wanted, sources in uses.items()}

    def _to_beat(self, sources: dict[int, int]) -> int:
        """For a cycle that leads to each of these numbers of colors from its source."""
        most = max(self.longest[source] * self._gains[k] for k, source in sources.items())
        return self.longest[self._colors] // most

    @cached_property
    def _gains(self) -> dict[int, int]:
        """For each number of colors, the factor that the further colors bring."""
        gains = dict.fromkeys(range(1, self._colors + 1), 1)
        for k in range(self._colors, 1, -1):
            for move in self.moves(k):
                gains[move.source] = max(gains[move.source], gains[k] * move.factor)
        return gains


@lru_cache(maxsize=256)
def class_lengths(lengths: Lengths) -> list[Lengths]:
    """The kinds of block for these colors: for each class, the length that it must meet.

    A block for the shortest length serves too. It may have symmetries that mixed lengths rule out.
    """
    all_groups = (_groups(len(lengths), classes) for classes in BLOCK_CLASSES)
    mixed = [tuple(lengths[group[0]] for group in groups) for groups in all_groups if groups[0]]
    kinds = {each[:1] * len(each) for each in mixed}.union(mixed)
    return sorted(each for each in kinds if len(each) <= each[-1])


def _groups(colors: int, classes: int) -> list[range]:
    """The colors that each class lacks. The first group may be short, or empty if fewer classes do."""
    size = colors - palette_size(colors, classes)
    return [range(max(0, end - size), end) for end in range(colors - (classes - 1) * size, colors + 1, size)]
