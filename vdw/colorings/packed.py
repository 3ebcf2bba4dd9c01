"""The checker's inner loop for long colorings: every progression, 64 starting cells to a word."""

from collections.abc import Iterable
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from vdw.core.problem import SYMBOLS
from vdw.jit import helper, kernel

Words: TypeAlias = NDArray[np.uint64]

# The starts of one tile stay in the first-level cache while all terms are compared.
TILE_WORDS = 512


def members_of(coloring: str, colors: Iterable[int]) -> Words:
    """A bit for each cell, set where it has one of the colors. Spare words let loads run past the end."""
    wanted = np.zeros(256, np.bool_)
    wanted[[ord(SYMBOLS[color]) for color in colors]] = True
    bits = np.packbits(wanted[np.frombuffer(coloring.encode(), np.uint8)], bitorder="little")
    return np.pad(bits, (0, 24 - len(bits) % 8)).view("<u8").astype(np.uint64)


def bit_planes(coloring: str) -> Words:
    """Row b holds bit b of each cell's color, so two cells agree if they agree in every row."""
    colors = range(max(color for color, symbol in enumerate(SYMBOLS) if symbol in coloring) + 1)
    rows = range(max(1, colors[-1].bit_length()))
    return np.stack([members_of(coloring, (color for color in colors if color >> b & 1)) for b in rows])


@helper
def _keep_agreeing(starts: Words, count: int, plane: Words, word: int, distance: int) -> np.uint64:
    """Keep the starts, from `word` on, that agree with the cell `distance` further. Zero if none is left."""
    here, there = plane[word:], plane[word + distance // 64 :]
    shift = np.uint64(distance % 64)
    left = np.uint64(0)
    for i in range(count):
        shifted = there[i] >> shift | there[i + 1] << np.uint64(1) << (np.uint64(63) - shift)
        starts[i] &= ~(here[i] ^ shifted)
        left |= starts[i]
    return left


@helper
def _first_start(planes: Words, members: Words, starts: Words, beyond: int, length: int, gap: int) -> int:
    """The first cell that starts a progression with this gap, or at least `beyond` if none before does."""
    words = (beyond + 63) // 64
    for word in range(0, words, TILE_WORDS):
        count = min(TILE_WORDS, words - word)
        tile = members[word:]
        for i in range(count):
            starts[i] = tile[i]
        left, term = np.uint64(1), 1
        while left and term < length:
            for row in range(len(planes)):
                left = _keep_agreeing(starts, count, planes[row], word, term * gap)
            term += 1
        if left:
            i, bit = 0, 0
            while not starts[i]:
                i += 1
            while not starts[i] >> np.uint64(bit) & np.uint64(1):
                bit += 1
            return 64 * (word + i) + bit
    return beyond


@kernel
def earliest_end(
    planes: Words, members: Words, cells: int, length: int, low: int, high: int
) -> tuple[int, int]:
    """The 0-based start and the gap of the progression that ends first, or gap 0 if there is none.

    It must start at a member, lie within the first `cells` cells, and have a gap from `low` to `high` - 1.
    """
    starts = np.empty(TILE_WORDS, np.uint64)
    best_start = best_gap = 0
    for gap in range(low, high):
        span = (length - 1) * gap
        if span >= cells:
            break
        start = _first_start(planes, members, starts, cells - span, length, gap)
        if start + span < cells:
            best_start, best_gap, cells = start, gap, start + span
    return best_start, best_gap
