"""Colorings and patterns: strings over 0-9a-z for people, arrays of bytes for kernels."""

from collections.abc import Sequence
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from vdw.core.errors import InputError, counted, excerpt
from vdw.core.problem import SYMBOLS, Problem

Cells: TypeAlias = NDArray[np.uint8]

OPEN_SYMBOL = "."
OPEN = 255

_CODES = bytes([*range(len(SYMBOLS)), OPEN])
_LETTERS = (SYMBOLS + OPEN_SYMBOL).encode()
_ENCODE = bytes.maketrans(_LETTERS, _CODES)
_DECODE = bytes.maketrans(_CODES, _LETTERS)


def to_cells(coloring: str) -> Cells:
    """The color of each cell of a well-formed string, with OPEN for a dot."""
    return np.frombuffer(bytearray(coloring, "ascii").translate(_ENCODE), np.uint8)


def to_text(cells: Cells) -> str:
    return np.asarray(cells, np.uint8).tobytes().translate(_DECODE).decode("ascii")


def parse_pattern(problem: Problem, text: str, *, allow_open: bool = False) -> str:
    """A pattern as a user typed it, checked against the problem and put in lower case."""
    pattern = text.strip().lower()
    if not pattern:
        raise InputError("the pattern is empty")
    colors = SYMBOLS[: problem.colors]
    stray = set(pattern) - set(colors + OPEN_SYMBOL * allow_open)
    if stray:
        raise InputError(
            f"pattern {excerpt(text)} holds {min(stray)!r}, but the colors of {problem} are 0 to {colors[-1]}"
        )
    return pattern


def parse_forbidden(problem: Problem, n: int, words: Sequence[str], rim: int) -> tuple[str, ...]:
    """Words that are forbidden in n cells, but for `rim` cells at each end."""
    if rim and not words:
        raise InputError("--rim needs --forbid")
    if rim and not 0 < 2 * rim <= n:
        raise InputError(f"a rim of {counted(rim, 'cell')} at each end does not fit in {n}")
    return tuple(parse_pattern(problem, word) for word in words)


def centered(pattern: str, n: int) -> str:
    """The partial coloring of n cells that holds the pattern from cell (n - len(pattern)) // 2 on."""
    if len(pattern) > n:
        raise InputError(f"a pattern of {len(pattern)} cells does not fit in {n}")
    return (OPEN_SYMBOL * ((n - len(pattern)) // 2) + pattern).ljust(n, OPEN_SYMBOL)


def completes(coloring: str, partial: str) -> bool:
    """Whether the coloring has the cells of the partial coloring, and its colors wherever it gives one."""
    return len(coloring) == len(partial) and all(
        given in (OPEN_SYMBOL, color) for given, color in zip(partial, coloring, strict=True)
    )
