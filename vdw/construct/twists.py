"""The offsets worth laying over residues, and how large a prime each can hope for."""

from dataclasses import dataclass
from functools import cache, cached_property
from math import log

import numpy as np

from vdw.construct.primes import MAX_PRIME
from vdw.construct.tuning import HORIZON_MARGIN, MAX_OFFSET_WORDS, MIN_HORIZON
from vdw.core.coloring import Cells, to_cells, to_text

MAX_OFFSETS = 12


@dataclass(frozen=True)
class Twist:
    """A cyclically good word of offsets, which has `kinds` different progressions up to a shift of colors."""

    colors: int
    length: int
    offsets: str
    kinds: int
    for_block: bool = False
    """Then there are no offsets, and a progression is forbidden as soon as it lacks a color."""

    @cached_property
    def rarity(self) -> int:
        """Among this many progressions of random residues, each kind forbids one."""
        misses = self.colors - 1 if self.for_block else 1
        return int(self.colors ** (self.length - 1) // misses**self.length) + self.for_block

    @cached_property
    def forbidden(self) -> Cells:
        """The rows of colors that no progression of residues may have, as the offsets would even them."""
        m = len(self.offsets)
        shifts, starts, gaps, terms = np.ogrid[: self.colors, :m, :m, : min(self.length, m)]
        rows = (shifts - to_cells(self.offsets)[(starts + gaps * terms) % m]) % self.colors
        distinct = np.unique(rows.reshape(-1, terms.size), axis=0).astype(np.uint8)
        return np.ascontiguousarray(distinct[:, np.arange(self.length) % m])

    @cached_property
    def horizon(self) -> int:
        """If residues were random, a prime p would work with probability exp(-p / scale)."""
        # A forbidden window is often followed by another, and such a run counts once.
        ends_of_runs = 1 if self.for_block else self.colors - 1
        scale = min(2 * self.colors * self.rarity // (ends_of_runs * self.kinds), MAX_PRIME)
        return min(MAX_PRIME, max(MIN_HORIZON, int(scale * (log(scale + 1) + HORIZON_MARGIN))))


@cache
def twists(colors: int, length: int) -> tuple[Twist, ...]:
    """One word for each way to constrain a prime, longest first. The last is the plain "0"."""
    found = [twist for m in range(MAX_OFFSETS, 0, -1) for twist in _twists_of(colors, length, m)]
    return tuple(sorted(found, key=lambda twist: (-len(twist.offsets), twist.kinds)))


def _twists_of(colors: int, length: int, m: int) -> list[Twist]:
    words = _words(colors, m)
    # The differences along a progression mod m repeat after m terms.
    width = min(length - 1, m)
    codes = np.zeros((len(words), m, m), np.int64)
    starts, gaps = np.arange(m)[None, :], np.arange(m)[:, None]
    for term in range(width):
        steps = words[:, (starts + term * gaps) % m] - words[:, (starts + (term + 1) * gaps) % m]
        codes = codes * colors + steps % colors
    is_good = (codes[:, 1:] != 0).all(axis=(1, 2))
    first_word: dict[frozenset[int], Cells] = {}
    for word, own in zip(words[is_good], codes[is_good].reshape(-1, m * m).tolist(), strict=True):
        first_word.setdefault(frozenset(own), word)
    return [Twist(colors, length, to_text(word), len(own)) for own, word in first_word.items()]


def _words(colors: int, m: int) -> np.ndarray:
    """The words that start with 0, over the largest subgroup of the colors that leaves few enough."""
    size = max(
        size for size in range(1, colors + 1) if colors % size == 0 and size ** (m - 1) <= MAX_OFFSET_WORDS
    )
    words = np.arange(size ** (m - 1))[:, None] // size ** np.arange(m - 1, -1, -1) % size * (colors // size)
    if colors % m == 0:
        words = np.vstack([words, np.outer(np.arange(m), np.arange(m)) % m * (colors // m)])
    return words.astype(np.int8)
