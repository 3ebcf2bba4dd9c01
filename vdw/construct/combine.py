"""The best coloring that products, palettes and longer ends make of the cycles at hand."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from functools import cache

from vdw.checker import CheckStopped
from vdw.construct.cycles import Cycle
from vdw.construct.periods import Periods
from vdw.construct.steps import Ends, Palettes, Product, Start, Step
from vdw.control import Control
from vdw.problem import SYMBOLS

MAX_END_CELLS = 200
_TRIALS_PER_END = 1000
# Longer ends can make up for a period that is this much shorter.
_CONTENDER = 0.95


def combine(colors: int, length: int, cycles: Mapping[int, Cycle], control: Control) -> Step:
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
        return max((extend(step, k, length, control) for step in steps), key=lambda step: step.n)

    return best(colors)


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
