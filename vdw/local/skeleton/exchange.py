"""The search in a skeleton: mark a cell of a violated clause, in exchange for the marks in its way."""

import numpy as np

from vdw.core.coloring import Cells, to_cells, to_text
from vdw.jit import bare_kernel, helper
from vdw.jit.vector import lowest_bit
from vdw.local.effort import WORK_PER_CALL, WORK_PER_SECOND, Effort
from vdw.local.skeleton.marks import (
    BEST_SIZE,
    GREW_AT,
    MOVES,
    SIZE,
    STRIDE,
    VIOLATED,
    WORK,
    Marks,
    move_window,
    new_marks,
    quotient,
    recolor,
    reweigh,
)
from vdw.local.skeleton.minimal import members_of
from vdw.local.skeleton.residues import Skeleton
from vdw.local.state import below, u
from vdw.local.tuning import (
    CELLS_PER_STRIDE,
    EASY_WORK_PER_CELL,
    MAX_SLIDE,
    SKELETON_SLIDE_PERCENT,
    VIOLATED_TO_SLIDE,
)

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
    return to_text(state.best[: counters[BEST_SIZE]])


def marks_with(lengths: tuple[int, ...], cells: Cells, skeleton: Skeleton, random_seed: int) -> Marks:
    """They are its window, as far as they fit."""
    state = new_marks(lengths, skeleton, random_seed)
    _begin(state, np.array(cells[: len(state.colors)]))
    return state


@bare_kernel
def _begin(state: Marks, cells: Cells) -> None:
    move_window(state, 0, len(cells))
    for cell, color in enumerate(cells):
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
            if counters[SIZE] == len(state.colors):
                return False
            _grow(state)
        elif counters[WORK] - counters[GREW_AT] > patience:
            return False
        else:
            clause = int(state.violated[u(below(state.random, counters[VIOLATED]))])
            gain, cell, color = _best_exchange(state, clause)
            if gain > 0:
                _exchange(state, cell, color)
            else:
                _escape(state, clause)
    return True


@helper
def _record(state: Marks) -> None:
    state.counters[BEST_SIZE] = state.counters[SIZE]
    for cell in range(state.counters[SIZE]):
        state.best[u(cell)] = state.colors[u(cell)]


@helper
def _grow(state: Marks) -> None:
    """At a random end. Listing the clauses again is costly, so the stride doubles while cells come easily."""
    counters, size = state.counters, state.counters[SIZE]
    was_easy = counters[WORK] - counters[GREW_AT] <= EASY_WORK_PER_CELL * size
    stride = max(1, min(2 * counters[STRIDE] * was_easy, size // CELLS_PER_STRIDE, len(state.colors) - size))
    move_window(state, -stride * below(state.random, 2), size + stride)
    counters[STRIDE], counters[GREW_AT] = stride, counters[WORK]


@helper
def _escape(state: Marks, clause: int) -> None:
    """From a local minimum."""
    shift = _slide_past(state, clause)
    if shift:
        move_window(state, shift, state.counters[SIZE])
    else:
        reweigh(state)


@helper
def _slide_past(state: Marks, clause: int) -> int:
    """Now and then, a small shift of the window that cuts the clause's unmarked run short. Otherwise 0."""
    counters, gap = state.counters, int(np.int64(state.clauses.gaps[u(clause)]))
    if counters[VIOLATED] > VIOLATED_TO_SLIDE or below(state.random, 100) >= SKELETON_SLIDE_PERCENT:
        return 0
    span, first = (state.clauses.length - 1) * gap, int(np.int64(state.clauses.firsts[u(clause)]))
    up = _end_of_run(state, first, gap) - span + 1
    down = counters[SIZE] - _end_of_run(state, first, -gap) - span
    return 0 if min(up, down) > MAX_SLIDE else up if up < down else int(-down)


@helper
def _end_of_run(state: Marks, cell: int, step: int) -> int:
    while 0 <= cell + step < state.counters[SIZE] and state.colors[u(cell + step)] == state.background:
        cell += step
    return cell


@helper
def _best_exchange(state: Marks, clause: int) -> tuple[int, int, int]:
    """The gain, the cell and the color of the best for this clause. Ties fall at random."""
    best, best_cell, best_color = 0, 0, 0
    for member in state.clauses.members[members_of(state.clauses, clause)]:
        cell, colors = int(np.int64(member)), state.allowed[member]
        while colors:
            color = lowest_bit(colors)
            colors &= colors - 1
            gain = state.scores[u(cell)] - _in_the_way(state, cell, color)[1]
            salted = gain << _SALT_BITS | below(state.random, 1 << _SALT_BITS)
            if salted > best:
                best, best_cell, best_color = salted, cell, color
    state.counters[WORK] += 10
    return best >> _SALT_BITS, best_cell, best_color


@helper
def _in_the_way(state: Marks, cell: int, color: int) -> tuple[int, int]:
    """The cheapest mark of each progression that the cell would complete: their rows, and their scores."""
    modulus = len(state.skeleton)
    row = quotient(cell, modulus)
    column = cell - row * modulus
    dropped = cost = 0
    for others in state.completed[: _list_completed(state, color, row, column)]:
        if not others & dropped:
            cheapest = _cheapest_row(state, column, others)
            dropped |= 1 << cheapest
            cost += state.scores[u(column + cheapest * modulus)]
    return dropped, cost


@helper
def _list_completed(state: Marks, color: int, row: int, column: int) -> int:
    """Put the rivals that are all marked into `completed`, without a branch on each. Returns their number."""
    marked, count, seen = state.rows[u(color), u(column)], 0, 0
    while state.rivals[u(color), u(row), u(seen)] <= marked:
        state.completed[u(count)] = others = state.rivals[u(color), u(row), u(seen)]
        count += others & marked == others
        seen += 1
    state.counters[WORK] += seen // 2 + 4 * count
    return count


@helper
def _cheapest_row(state: Marks, column: int, rows: int) -> int:
    cheapest = 1 << 62
    while rows:
        row = lowest_bit(rows)
        rows &= rows - 1
        cheapest = min(cheapest, state.scores[u(column + row * len(state.skeleton))] << _ROW_BITS | row)
    return cheapest & (1 << _ROW_BITS) - 1


@helper
def _exchange(state: Marks, cell: int, color: int) -> None:
    modulus, dropped = len(state.skeleton), _in_the_way(state, cell, color)[0]
    recolor(state, cell, color)
    while dropped:
        recolor(state, cell % modulus + lowest_bit(dropped) * modulus, state.background)
        dropped &= dropped - 1
