"""The search in a skeleton: mark a cell of a violated clause, in exchange for the marks in its way."""

import numpy as np

from vdw.core.coloring import Cells, to_cells, to_text
from vdw.jit import bare_kernel, helper
from vdw.jit.vector import lowest_bit
from vdw.local.effort import WORK_PER_CALL, WORK_PER_SECOND, Effort
from vdw.local.skeleton.marks import (
    BEST_HIGH,
    BEST_LOW,
    GREW_AT,
    HIGH,
    LOW,
    MOVES,
    VIOLATED,
    WORK,
    Marks,
    admit,
    new_marks,
    quotient,
    recolor,
    retire,
    reweigh,
    room_for,
    split_clause,
)
from vdw.local.skeleton.residues import Skeleton
from vdw.local.state import below, u
from vdw.local.tuning import SKELETON_SLIDE_PERCENT

_SETUP_SECONDS = 2e-4
_SALT_BITS, _ROW_BITS = 8, 6


def climb_in_skeleton(
    lengths: tuple[int, ...],
    start: str,
    skeleton: Skeleton,
    effort: Effort,
    *,
    random_seed: int,
    patience: float,
) -> str:
    """The longest good coloring on the way, which has at least the cells of `start`, or else is empty.

    The start loses what does not keep to the skeleton. The search ends when `patience` units of effort have
    brought no longer coloring.
    """
    state = marks_with(lengths, to_cells(start), skeleton, random_seed)
    counters, before, goes_on = state.counters, effort.spent + _SETUP_SECONDS, True
    while goes_on and effort:
        work = min(WORK_PER_CALL, (effort.limit - effort.spent) * WORK_PER_SECOND + 1)
        goes_on = search(state, int(counters[WORK] + work), int(patience * WORK_PER_SECOND))
        effort.spent = before + int(counters[WORK]) / WORK_PER_SECOND
    effort.moves += int(counters[MOVES])
    return to_text(state.best[counters[BEST_LOW] : counters[BEST_HIGH]])


def marks_with(lengths: tuple[int, ...], cells: Cells, skeleton: Skeleton, random_seed: int) -> Marks:
    """They are in play in its middle, as far as they fit."""
    size = room_for(lengths, skeleton.shape[1])
    state = new_marks(lengths, skeleton, (size - len(cells[:size])) // 2, random_seed)
    _begin(state, np.array(cells[:size]))
    return state


@bare_kernel
def _begin(state: Marks, cells: Cells) -> None:
    for color in cells:
        cell = state.counters[HIGH]
        admit(state, cell)
        if color < len(state.rows) and state.allowed[u(cell)] >> color & 1:
            _exchange(state, cell, int(np.int64(color)))
    state.counters[GREW_AT] = state.counters[WORK]


@bare_kernel
def search(state: Marks, until: int, patience: int) -> bool:
    """Go on until WORK reaches `until`. False once `patience` of it has brought no new cell."""
    counters = state.counters
    while counters[WORK] < until:
        if not counters[VIOLATED]:
            _record(state)
            if counters[HIGH] - counters[LOW] == len(state.colors):
                return False
            admit(state, _new_end(state, below(state.random, 2) == 0))
        elif counters[WORK] - counters[GREW_AT] > patience:
            return False
        else:
            gap, first = split_clause(int(state.violated[u(below(state.random, counters[VIOLATED]))]))
            gain, cell, color = _best_exchange(state, gap, first)
            if gain > 0:
                _exchange(state, cell, color)
            else:
                reweigh(state)
                _slide(state, first, first + state.steps * gap)
    return True


@helper
def _record(state: Marks) -> None:
    counters = state.counters
    counters[BEST_LOW], counters[BEST_HIGH] = counters[LOW], counters[HIGH]
    counters[GREW_AT] = counters[WORK]
    for cell in range(counters[LOW], counters[HIGH]):
        state.best[u(cell)] = state.colors[u(cell)]


@helper
def _new_end(state: Marks, prefers_high: bool) -> int:
    low, high = state.counters[LOW], state.counters[HIGH]
    return int(high if high < len(state.colors) and (prefers_high or low == 0) else low - 1)


@helper
def _slide(state: Marks, first: int, last: int) -> None:
    """Now and then, drop an end cell that is an end of this clause too, and add one opposite."""
    at_low, at_high = first == state.counters[LOW], last == state.counters[HIGH] - 1
    if (at_low or at_high) and below(state.random, 100) < SKELETON_SLIDE_PERCENT:
        retire(state, first if at_low else last)
        admit(state, _new_end(state, at_low))


@helper
def _best_exchange(state: Marks, gap: int, first: int) -> tuple[int, int, int]:
    """The gain, the cell and the color of the best for this clause. Ties fall at random."""
    best, best_cell, best_color = 0, 0, 0
    for term in range(state.steps + 1):
        cell = first + term * gap
        colors = state.allowed[u(cell)]
        while colors:
            color = lowest_bit(colors)
            colors &= colors - 1
            gain = state.scores[u(cell)] - _in_the_way(state, cell, color)[1]
            salted = gain << _SALT_BITS | below(state.random, 1 << _SALT_BITS)
            if salted > best:
                best, best_cell, best_color = salted, cell, color
    state.counters[WORK] += 4 * state.steps
    return best >> _SALT_BITS, best_cell, best_color


@helper
def _in_the_way(state: Marks, cell: int, color: int) -> tuple[int, int]:
    """The cheapest mark of each progression that the cell would complete: their rows, and their scores."""
    modulus = state.rows.shape[1]
    row = quotient(cell, modulus)
    residue = cell - row * modulus
    marked, dropped, cost = state.rows[u(color), u(residue)], 0, 0
    for others in state.rivals[u(color), u(row)]:
        state.counters[WORK] += 1
        if not others:
            break
        if others & marked & ~dropped == others:
            cheapest = _cheapest_row(state, residue, others)
            dropped |= 1 << cheapest
            cost += state.scores[u(residue + cheapest * modulus)]
    return dropped, cost


@helper
def _cheapest_row(state: Marks, residue: int, rows: int) -> int:
    cheapest = 1 << 62
    while rows:
        row = lowest_bit(rows)
        rows &= rows - 1
        cheapest = min(cheapest, state.scores[u(residue + row * state.rows.shape[1])] << _ROW_BITS | row)
    state.counters[WORK] += 10
    return cheapest & (1 << _ROW_BITS) - 1


@helper
def _exchange(state: Marks, cell: int, color: int) -> None:
    modulus, dropped = state.rows.shape[1], _in_the_way(state, cell, color)[0]
    recolor(state, cell, color)
    while dropped:
        recolor(state, cell % modulus + lowest_bit(dropped) * modulus, state.background)
        dropped &= dropped - 1
