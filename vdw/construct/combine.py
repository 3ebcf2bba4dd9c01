"""The best coloring that products, palettes and longer ends make of the cycles at hand."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from functools import cache

import numpy as np

from vdw.colorings.progressions import CheckStopped
from vdw.construct.cycles import Cycle
from vdw.construct.periods import Periods
from vdw.construct.recipe_file import MAX_START_CELLS
from vdw.construct.steps import Ends, Palettes, Product, Start, Step
from vdw.core.coloring import to_text
from vdw.core.control import Control
from vdw.core.problem import SYMBOLS

MAX_END_CELLS = 200
_TRIALS_PER_END = 1000
# Longer ends can make up for a period that is this much shorter.
_CONTENDER = 0.95


def combine(
    colors: int, length: int, cycles: Mapping[int, Cycle], control: Control, *, overhang: bool
) -> Step:
    """When the stop signal comes, the ends stay as they are and the rest is done at once."""
    periods = Periods(colors, length, {r: cycle.period for r, cycle in cycles.items()})

    @cache
    def best(k: int) -> Step:
        if k == 1:
            return Start(1, "0" * (length - 1))
        moves = sorted(periods.moves(k), key=periods.after, reverse=True)
        steps = (
            Product(best(move.source), cycles[move.cycle_colors])
            if move.cycle_colors
            else Palettes(best(move.source), k, move.factor)
            for move in moves
            if periods.after(move) >= _CONTENDER * periods.longest[k]
        )
        longest = max((extend(step, k, length, control) for step in steps), key=lambda step: step.n)
        if overhang and k - 1 in cycles:
            cycle, inner = cycles[k - 1], best(min(k, length) - 1)
            if longest.n < (length - 1) * cycle.period + _overhang_cells(cycle, inner) <= MAX_START_CELLS:
                return overhanging(cycle, length, inner)
        return longest

    return best(colors)


def overhanging(cycle: Cycle, length: int, inner: Step) -> Start:
    """L - 1 copies of the cycle and the beginning of one more, for one more color.

    The cells i, i + M, ... of each i in that beginning would be a progression, so the new color takes the
    one in copy inner[i]. Within a copy it is good as `inner` is, and the copies are too few and too far apart
    for any other progression.
    """
    extra = _overhang_cells(cycle, inner)
    cells = cycle.colors_at(np.arange((length - 1) * cycle.period + extra))
    cells[np.arange(extra) + cycle.period * inner.cells()[:extra].astype(np.int64)] = cycle.colors
    return Start(cycle.colors + 1, to_text(cells))


def _overhang_cells(cycle: Cycle, inner: Step) -> int:
    return min(inner.n, (cycle.period + 1) // 2)


def extend(inner: Step, colors: int, length: int, control: Control) -> Step:
    """Add cells on the right, then on the left, each by a short depth-first search."""
    best = Ends(inner, colors, "", "")
    with suppress(CheckStopped):
        for on_right in (True, False):
            pending, trials = [best], 0
            while pending and trials < _TRIALS_PER_END:
                current = pending.pop()
                if len(current.right if on_right else current.left) == MAX_END_CELLS:
                    break
                for symbol in reversed(SYMBOLS[:colors]):
                    trials += 1
                    if longer := _grown(current, symbol, on_right, length, control):
                        pending.append(longer)
                        best = longer if longer.n > best.n else best
    return best if best.n > inner.n else inner


def _grown(ends: Ends, symbol: str, on_right: bool, length: int, control: Control) -> Ends | None:
    if on_right:
        longer = replace(ends, right=ends.right + symbol)
        return None if longer.line_from(ends.n, -1, length, control) else longer
    longer = replace(ends, left=symbol + ends.left)
    return None if longer.line_from(0, 1, length, control) else longer
