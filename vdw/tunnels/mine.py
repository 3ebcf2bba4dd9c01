"""Mining a coloring for the words that it avoids, which make a patterns tunnel."""

from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from vdw.core.coloring import Cells, parse_pattern, to_cells, to_text
from vdw.core.errors import InputError
from vdw.core.problem import Problem
from vdw.tunnels.words import DEFAULT_MAX_GAP, MAX_WORDS, WordList

MAX_POSSIBLE_WORDS = 2**22
MAX_SIZE = 22


def mine(
    problem: Problem,
    coloring: str,
    *,
    max_size: int | None = None,
    max_gap: int = DEFAULT_MAX_GAP,
    symmetric: bool = True,
) -> WordList:
    """The words that occur at no gap up to `max_gap` although all their parts do, shortest first.

    With `symmetric`, a word also counts as occurring if it does so reversed or with colors renamed.
    `max_size` defaults to two more than the longest progression, within the limit.
    """
    cells = to_cells(parse_pattern(problem, coloring))
    limit = max(size for size in range(MAX_SIZE + 1) if problem.colors**size <= MAX_POSSIBLE_WORDS)
    if max_size is None:
        max_size = min(max(problem.lengths) + 2, limit)
    if not 1 <= max_size <= limit:
        raise InputError(f"with {problem.colors} colors, the largest word size is from 1 to {limit}")
    if max_gap < 1:
        raise InputError(f"the largest gap must be at least 1, not {max_gap}")
    progressions = [(color,) * length for color, length in enumerate(problem.lengths)]
    words: list[str] = []
    shorter = np.array(True)
    for size in range(1, min(max_size, len(cells)) + 1):
        occurs = _occurring(cells, problem.colors, size, max_gap)
        if symmetric:
            occurs = _closure(occurs, problem)
        minimal = np.argwhere(~occurs & shorter[..., None] & shorter[None, ...]).astype(np.uint8)
        if len(words) + len(minimal) > MAX_WORDS:
            raise InputError(f"the coloring avoids over {MAX_WORDS:,} words: give --max-size {size - 1}")
        words += [to_text(word) for word in minimal if tuple(word) not in progressions]
        shorter = occurs
    return WordList(tuple(words), max_gap)


def _occurring(cells: Cells, colors: int, size: int, max_gap: int) -> NDArray[np.bool_]:
    """A table with one axis for each letter."""
    occurs = np.zeros((colors,) * size, np.bool_)
    for gap in range(1, min(max_gap, (len(cells) - 1) // (size - 1)) + 1 if size > 1 else 2):
        starts = len(cells) - (size - 1) * gap
        occurs[tuple(cells[i * gap : i * gap + starts] for i in range(size))] = True
    return occurs


def _closure(occurs: NDArray[np.bool_], problem: Problem) -> NDArray[np.bool_]:
    occurs = occurs | occurs.T
    while True:
        before = np.count_nonzero(occurs)
        for one, other in (pair for group in problem.color_classes for pair in pairwise(group)):
            swap = np.arange(problem.colors)
            swap[[one, other]] = other, one
            occurs |= occurs[np.ix_(*[swap] * occurs.ndim)]
        if np.count_nonzero(occurs) == before:
            return occurs
