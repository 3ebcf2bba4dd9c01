"""The best coloring that products, blocks, palettes and longer ends make of the cycles at hand."""

from contextlib import suppress
from dataclasses import replace
from functools import cache

import numpy as np

from vdw.colorings.progressions import CheckStopped
from vdw.construct.cycles import Cycle
from vdw.construct.periods import Periods, Stock
from vdw.construct.recipe_file import MAX_START_CELLS
from vdw.construct.steps import Ends, Lengths, Start, Step
from vdw.construct.tuning import CONTENDER, TRIALS_PER_END
from vdw.core.coloring import to_text
from vdw.core.control import Control
from vdw.core.problem import SYMBOLS

MAX_END_CELLS = 200


def combine(stock: Stock, control: Control, *, overhang: bool) -> Step:
    """When the stop signal comes, the ends stay as they are and the rest is done at once."""
    periods, lengths, length = Periods(stock), stock.lengths, stock.lengths[0]

    @cache
    def best(k: int) -> Step:
        if k == 1:
            return Start(1, "0" * (length - 1))
        moves = sorted(periods.moves(k), key=periods.after, reverse=True)
        steps = (
            move.applied_to(best(move.source))
            for move in moves
            if periods.after(move) >= CONTENDER * periods.longest[k]
        )
        longest = max((extend(step, lengths[:k], control) for step in steps), key=lambda step: step.n)
        if overhang and k - 1 in stock.words and lengths[min(k, length) - 2] == length:
            cycle, inner = stock.words[k - 1], best(min(k, length) - 1)
            if longest.n < (length - 1) * cycle.period + _overhang_cells(cycle, inner) <= MAX_START_CELLS:
                return overhanging(cycle, length, inner)
        return longest

    return best(len(lengths))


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


def extend(inner: Step, lengths: Lengths, control: Control) -> Step:
    """Add cells on the right, then on the left, each by a short depth-first search."""
    best = Ends(inner, len(lengths), "", "")
    with suppress(CheckStopped):
        for on_right in (True, False):
            pending, trials = [best], 0
            while pending and trials < TRIALS_PER_END:
                current = pending.pop()
                if len(current.right if on_right else current.left) == MAX_END_CELLS:
                    break
                for symbol in reversed(SYMBOLS[: len(lengths)]):
                    trials += 1
                    if longer := _grown(current, symbol, on_right, lengths, control):
                        pending.append(longer)
                        best = longer if longer.n > best.n else best
    return best if best.n > inner.n else inner


def _grown(ends: Ends, symbol: str, on_right: bool, lengths: Lengths, control: Control) -> Ends | None:
    if on_right:
        longer = replace(ends, right=ends.right + symbol)
        return None if longer.line_from(ends.n, -1, lengths, control) else longer
    longer = replace(ends, left=symbol + ends.left)
    return None if longer.line_from(0, 1, lengths, control) else longer
