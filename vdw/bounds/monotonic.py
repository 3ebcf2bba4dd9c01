"""Colorings of other problems, put to use: what is good for some lengths is good for longer ones."""

import stat
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

import numpy as np

from vdw.bounds.verify.read_file import read_coloring
from vdw.colorings.formats.reader import parse_coloring
from vdw.colorings.formats.reading import Hints, Reading
from vdw.colorings.progressions import first_progression
from vdw.construct.best import Construction, best_construction
from vdw.core.coloring import to_cells, to_text
from vdw.core.control import Control
from vdw.core.errors import InputError, counted
from vdw.core.files import PathLike
from vdw.core.outputs import file_mode
from vdw.core.problem import SYMBOLS, Problem
from vdw.local.climb import MAX_CELLS
from vdw.local.state import MAX_LENGTH

MAX_WRITTEN_CELLS = 1_000_000
"""A longer construction stays a recipe, since checking its cells would take minutes."""


@dataclass(frozen=True)
class Adapted:
    """`cells` has the colors of the problem, and may hold progressions. `good` is what is sure of it."""

    cells: str
    good: str


def constructions(problem: Problem, control: Control, seconds: float, **settings: Any) -> list[Construction]:
    """For each length from 3 on, the best by algebra for all colors that have at least this length."""
    ascending = sorted(problem.lengths)
    tails = [ascending[ascending.index(length) :] for length in sorted(set(ascending)) if length > 2]
    # It takes three colors for a block to use the longer lengths.
    parts = [Problem(tuple(tail if len(tail) > 2 else tail[:1] * 2)) for tail in tails if len(tail) > 1]
    return [best_construction(part, control, seconds=seconds / len(parts), **settings) for part in parts]


def widened(problem: Problem, coloring: str, ranking: Sequence[int]) -> str:
    """`ranking` lists the colors of the coloring, the one in most need of a long length first.

    They get the longest lengths of the problem. Each color left over adds one cell less than its length.
    """
    targets = sorted(range(problem.colors), key=lambda color: -problem.lengths[color])
    renamed = np.zeros(len(SYMBOLS), np.uint8)
    renamed[list(ranking)] = targets[: len(ranking)]
    added = (SYMBOLS[color] * (problem.lengths[color] - 1) for color in sorted(targets[len(ranking) :]))
    return to_text(renamed[to_cells(coloring)]) + "".join(added)


def read_start(path: PathLike, problem: Problem) -> Reading:
    """Any file that vdw reads. One that cannot be read alone is taken for a coloring of this problem."""
    try:
        reading = _as_verify_reads(read_coloring(path), problem)
    except InputError as error:
        try:
            if not stat.S_ISREG(file_mode(path)):
                raise
            reading = read_coloring(path, hints_of(problem))
        except InputError:
            # The reader asks for flags that only `vdw convert` has.
            raise InputError(f"{error}{' to vdw convert first' * ('give -' in str(error))}") from None
    try:
        _colors_used(problem, reading.coloring)
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
    return reading


def _as_verify_reads(alone: Reading, problem: Problem) -> Reading:
    """Only the lengths show that a 0 stands for each color of length 2."""
    if alone.problem is None and 2 in problem.lengths:
        with suppress(InputError):
            if (own := parse_coloring(alone.text, hints_of(problem))).has_shared_mark:
                return alone if first_progression(problem, own.coloring) else own
    return alone


def hints_of(problem: Problem) -> Hints:
    return Hints(length=",".join(map(str, problem.lengths)), colors=problem.colors)


def _colors_used(problem: Problem, coloring: str) -> list[int]:
    symbols = set(coloring)
    if stray := symbols - set(SYMBOLS):
        raise InputError(f"a coloring cannot hold {min(stray)!r}")
    if len(symbols) > problem.colors:
        raise InputError(
            f"the coloring has {counted(len(symbols), 'color')}, but {problem} has only {problem.colors}"
        )
    if len(coloring) > MAX_WRITTEN_CELLS:
        raise InputError(f"a start has at most {MAX_WRITTEN_CELLS:,} cells, not {len(coloring):,}")
    return sorted(map(SYMBOLS.index, symbols))


def adapted(problem: Problem, start: str | Reading, control: Control) -> Adapted:
    """A coloring of this problem or of another, good or not."""
    coloring, source = (start, None) if isinstance(start, str) else (start.coloring, start.problem)
    used = _colors_used(problem, coloring)
    if len(used) == problem.colors == used[-1] + 1 and not first_progression(problem, coloring, control):
        return Adapted(coloring, coloring)

    def need(color: int) -> tuple[int, int]:
        length = source.lengths[color] if source else _length_avoided(coloring[:MAX_CELLS], color)
        return -length, -coloring.count(SYMBOLS[color])

    cells = widened(problem, coloring, sorted(used, key=need))
    fault = first_progression(problem, cells, control)
    return Adapted(cells, cells[: fault.end - 1] if fault else cells)


def _length_avoided(coloring: str, color: int) -> int:
    """The least length of which the color holds no progression, up to MAX_LENGTH."""
    members = int("0" + "".join("01"[symbol == SYMBOLS[color]] for symbol in coloring), 2)
    longest, gap = 1, 1
    while gap * longest < len(coloring) and longest < MAX_LENGTH:
        starts, terms = members, 0
        while starts and terms < MAX_LENGTH:
            starts, terms = starts & starts >> gap, terms + 1
        longest, gap = max(longest, terms), gap + 1
    return longest + 1
