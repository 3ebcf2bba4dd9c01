"""Finding the first forbidden progression of a coloring."""

from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass

from vdw.core.control import Control, Progress
from vdw.core.errors import CheckFailed, Exit, InputError, VdwError
from vdw.core.problem import SYMBOLS, Problem

# Up to here, Python's integers finish before numba would have loaded.
SMALL_CELLS = 30_000
_TERMS_PER_PIECE = 2 * 10**10
_CELLS_SHOWN = 12


class CheckStopped(VdwError):
    """The stop signal came before the verdict."""

    exit_status = Exit.UNDECIDED


@dataclass(frozen=True)
class Progression:
    """Equally spaced cells of one color. Cells count from 1."""

    color: int
    start: int
    gap: int
    length: int

    @property
    def cells(self) -> range:
        return range(self.start, self.start + self.length * self.gap, self.gap)

    @property
    def end(self) -> int:
        return self.cells[-1]

    def __str__(self) -> str:
        shown = self.cells if self.length <= _CELLS_SHOWN else [*self.cells[:3], "...", self.end]
        return f"color {self.color} holds cells {', '.join(map(str, shown))} (gap {self.gap})"


def first_progression(problem: Problem, coloring: str, control: Control | None = None) -> Progression | None:
    """The forbidden progression that ends first, with the smallest gap among those. None means good.

    Raises CheckStopped if `control` stops it, so that None is never said of a part of the work.
    """
    if stray := _stray_symbol(problem, coloring):
        raise InputError(stray)
    control = control or Control()
    first = None
    for color, length in enumerate(problem.lengths):
        if length == 1 and (cell := coloring.find(SYMBOLS[color])) >= 0:
            first = _earlier(first, Progression(color, cell + 1, 1, 1))
    # Most bad colorings fail early, and then need no kernel.
    for color, length in enumerate(problem.lengths):
        if length > 1:
            head = coloring[: min(SMALL_CELLS, first.end) if first else SMALL_CELLS]
            first = _earlier(first, _first_of_color(head, color, length))
    if len(coloring) <= SMALL_CELLS or (first and first.end <= SMALL_CELLS):
        return first
    return _first_of_many_cells(problem, coloring, first, control)


def require_good(problem: Problem, coloring: str, control: Control | None = None) -> None:
    """Raise CheckFailed unless every cell has a color of the problem and the coloring is good."""
    fault = _stray_symbol(problem, coloring) or first_progression(problem, coloring, control)
    if fault:
        raise CheckFailed(f"a coloring of {len(coloring):,} cells is not good for {problem}: {fault}")


def _stray_symbol(problem: Problem, coloring: str) -> str | None:
    rest = coloring.lstrip(SYMBOLS[: problem.colors])
    if not rest:
        return None
    return f"cell {len(coloring) - len(rest) + 1} holds {rest[0]!r}, which is no color of {problem}"


def _earlier(one: Progression | None, other: Progression | None) -> Progression | None:
    return min(filter(None, (one, other)), key=lambda found: (found.end, found.gap), default=None)


def _first_of_color(coloring: str, color: int, length: int) -> Progression | None:
    bits = {ord(symbol): "1" if own == color else "0" for own, symbol in enumerate(SYMBOLS)}
    members = int("0" + coloring.translate(bits)[::-1], 2)
    first, gap = None, 1
    while (length - 1) * gap < members.bit_length():
        # Bit i of `starts` says that `terms` cells from i on, `gap` apart, are all members.
        starts, terms = members, 1
        while starts and terms < length:
            more = min(terms, length - terms)
            starts &= starts >> (more * gap)
            terms += more
        if starts:
            first = Progression(color, (starts & -starts).bit_length(), gap, length)
            members &= (1 << (first.end - 1)) - 1
        gap += 1
    return first


def _first_of_many_cells(
    problem: Problem, coloring: str, first: Progression | None, control: Control
) -> Progression | None:
    from vdw.colorings.packed import bit_planes, earliest_end, members_of

    n, planes = len(coloring), bit_planes(coloring)
    classes = {problem.lengths[colors[0]]: members_of(coloring, colors) for colors in problem.color_classes}
    pieces = [(length, gaps) for length in classes if length > 1 for gaps in _pieces_of_gaps(n, length)]

    def examine(length: int, gaps: range) -> Progression | None:
        if control.stop:
            raise CheckStopped(f"stopped before all {n:,} cells were checked")
        cells = first.end if first else n
        start, gap = earliest_end(planes, classes[length], cells, length, gaps.start, gaps.stop)
        return Progression(SYMBOLS.index(coloring[start]), start + 1, gap, length) if gap else None

    pool = ThreadPoolExecutor(control.jobs)
    try:
        for done, found in enumerate(pool.map(lambda piece: examine(*piece), pieces), 1):
            first = _earlier(first, found)
            control.report(Progress("checking", done, len(pieces), {"cells": n}))
    finally:
        pool.shutdown(cancel_futures=True)
    return first


def _pieces_of_gaps(n: int, length: int) -> list[range]:
    """All gaps, cut into ranges that hold about equally many progressions."""
    pieces, gap, beyond = [], 1, (n - 1) // (length - 1) + 1
    while gap < beyond:
        count = max(1, _TERMS_PER_PIECE // length // (n - (length - 1) * gap))
        pieces.append(range(gap, min(gap + count, beyond)))
        gap += count
    return pieces
