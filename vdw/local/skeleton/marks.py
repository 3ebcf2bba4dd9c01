"""The state of a search in a skeleton, and the steps that keep it up to date.

The longest color is the background, and a cell of any other is a mark. Marks never form a progression. A
clause is violated while it holds no mark.
"""

from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from vdw.core.coloring import Cells
from vdw.jit import helper
from vdw.local.climb import MAX_CELLS
from vdw.local.skeleton.minimal import (
    MinimalClauses,
    list_clauses,
    members_of,
    room_for_clauses,
)
from vdw.local.skeleton.residues import Skeleton, background
from vdw.local.state import Numbers, u
from vdw.local.tuning import SKELETON_BASE_WEIGHT, SKELETON_MAX_HEAVY

SIZE, PHASE, BEST_SIZE, STRIDE, VIOLATED, HEAVY, MOVES, WORK, GREW_AT, COUNTERS = range(10)
"""The counters. The window has SIZE cells, of which the first has the residue PHASE in the skeleton."""

_MAX_ROWS = 63
_ONE_MARK = 1 << 20
_WORK_PER_MEMBER = 4
"""Of listing the clauses."""


class Marks(NamedTuple):
    """Cell x of the window lies in row x // q of column x % q."""

    counters: Numbers
    background: int
    colors: Cells
    best: Cells
    skeleton: Numbers
    """For each residue, the bit set of the colors that may mark it."""
    allowed: Numbers
    """The same for each cell."""
    rows: Numbers
    """For each color and column, the bit set of the rows that it marks."""
    rivals: Numbers
    """For each color and row, the other rows of each progression through it, as ascending bit sets."""
    completed: Numbers
    """Room for some of those."""
    scores: NDArray[np.int32]
    """For each cell, the weight of the clauses through it that hold no mark elsewhere."""
    clauses: MinimalClauses
    held: NDArray[np.int32]
    """For each clause, _ONE_MARK times its marks, plus the sum of their cells."""
    weights: NDArray[np.int32]
    places: NDArray[np.uint32]
    """For each violated clause, its index in `violated`."""
    violated: NDArray[np.uint32]
    heavy: NDArray[np.uint32]
    touched: NDArray[np.uint32]
    """Room for the clauses whose scores one move changes."""
    random: NDArray[np.uint64]


def new_marks(lengths: tuple[int, ...], skeleton: Skeleton, random_seed: int) -> Marks:
    """With an empty window, and room until a column without marks would be a progression."""
    modulus, longest, rows = skeleton.shape[1], background(lengths), min(max(lengths), _MAX_ROWS)
    cells = min(modulus * rows, MAX_CELLS)
    clauses = room_for_clauses(max(lengths), cells)
    most = len(clauses.gaps)
    return Marks(
        counters=np.zeros(COUNTERS, np.int64),
        background=longest,
        colors=np.empty(cells, np.uint8),
        best=np.empty(cells, np.uint8),
        skeleton=(1 << np.arange(len(lengths))) @ skeleton & ~(1 << longest),
        allowed=np.empty(cells, np.int64),
        rows=np.zeros((len(lengths), modulus), np.int64),
        rivals=_rivals(lengths, rows),
        completed=np.empty(2 * rows, np.int64),
        scores=np.empty(cells, np.int32),
        clauses=clauses,
        held=np.empty(most, np.int32),
        weights=np.empty(most, np.int32),
        places=np.empty(most, np.uint32),
        violated=np.empty(most, np.uint32),
        heavy=np.empty(most + 1, np.uint32),
        touched=np.empty(most + 1, np.uint32),
        random=np.array([random_seed], np.uint64),
    )


@lru_cache(maxsize=8)
def _rivals(lengths: tuple[int, ...], rows: int) -> Numbers:
    """Each list ends with a bit set that is above all marks without a progression."""
    rivals = np.full((len(lengths), rows, 2 * rows), 2**_MAX_ROWS - 1, np.int64)
    for color, length in enumerate(lengths):
        lines = [
            range(first, first + length * gap, gap)
            for gap in range(1, rows)
            for first in range(rows - (length - 1) * gap)
        ]
        for row in range(rows):
            others = [sum(1 << each for each in line) - (1 << row) for line in lines if row in line]
            rivals[color, row, : len(others)] = sorted(others)
    return rivals


@helper
def quotient(number: int, divisor: int) -> int:
    """Narrow and unsigned, since that is several times as fast."""
    return int(np.int64(np.uint32(number) // np.uint32(divisor)))


@helper
def move_window(state: Marks, shift: int, size: int) -> None:
    """It then has `size` cells, from its cell `shift` on. New cells are unmarked, and weights start anew."""
    counters, modulus = state.counters, len(state.skeleton)
    for index in range(size):
        cell = index if shift > 0 else size - 1 - index
        stays = 0 <= cell + shift < counters[SIZE]
        state.colors[u(cell)] = state.colors[u(cell + shift)] if stays else state.background
    counters[SIZE], counters[PHASE] = size, (counters[PHASE] + shift) % modulus
    state.rows.fill(0)
    for column in range(modulus):
        allowed = state.skeleton[u((column + counters[PHASE]) % modulus)]
        for row, cell in enumerate(range(column, size, modulus)):
            state.allowed[u(cell)], state.scores[u(cell)] = allowed, 0
            state.rows[state.colors[u(cell)], u(column)] |= 1 << row
    _take_in(state, list_clauses(state.clauses, state.allowed[:size]))


@helper
def _take_in(state: Marks, count: int) -> None:
    """Clauses that have just been listed."""
    state.counters[VIOLATED] = state.counters[HEAVY] = 0
    for clause in range(count):
        marks = 0
        for member in state.clauses.members[members_of(state.clauses, clause)]:
            marks += (_ONE_MARK + member) * (state.colors[member] != state.background)
        state.held[u(clause)], state.weights[u(clause)] = marks, SKELETON_BASE_WEIGHT
        _charge(state, clause, marks, SKELETON_BASE_WEIGHT)
        if not marks:
            _set_violated(state, clause, True)
    state.counters[WORK] += _WORK_PER_MEMBER * (state.clauses.member_starts[u(count)] + state.counters[SIZE])


@helper
def recolor(state: Marks, cell: int, color: int) -> None:
    """A mark comes or goes: one of the two colors is the background."""
    comes, modulus = color != state.background, len(state.skeleton)
    row = quotient(cell, modulus)
    state.rows[u(color if comes else int(state.colors[u(cell)])), u(cell - row * modulus)] ^= 1 << row
    state.colors[u(cell)] = color
    sign, own, score = 1 if comes else -1, _ONE_MARK + cell, state.scores[u(cell)]
    starts, count = state.clauses.through_starts, 0
    through = state.clauses.through[starts[u(cell)] : starts[u(cell + 1)]]
    # The few clauses that depend on the cell cannot be predicted, so they are collected without a branch.
    for clause in through:
        state.held[clause] += sign * own
        state.touched[u(count)] = clause
        count += state.held[clause] < 2 * _ONE_MARK + comes * own
    for clause in state.touched[:count]:
        others = state.held[clause] - comes * own
        _charge(state, clause, others, -sign * state.weights[clause])
        if not others:
            _set_violated(state, clause, not comes)
    state.scores[u(cell)] = score  # It does not depend on the cell's own color.
    state.counters[WORK] += len(through) + 4 * count
    state.counters[MOVES] += 1


@helper
def reweigh(state: Marks) -> None:
    """Each violated clause gains 1. If too many others are heavy, all heavy ones lose 1."""
    counters = state.counters
    for clause in state.violated[: counters[VIOLATED]]:
        state.heavy[u(counters[HEAVY])] = clause
        counters[HEAVY] += _add_weight(state, clause, 1) == 1
    if counters[HEAVY] >= counters[VIOLATED] + SKELETON_MAX_HEAVY:
        kept = 0
        for clause in state.heavy[: counters[HEAVY]]:
            state.heavy[u(kept)] = clause
            kept += _add_weight(state, clause, -1) > 0
        counters[HEAVY] = kept


@helper
def _add_weight(state: Marks, clause: int, change: int) -> int:
    """Returns by how much it is now above the base."""
    state.weights[u(clause)] += change
    _charge(state, clause, state.held[u(clause)], change)
    state.counters[WORK] += 5
    return int(state.weights[u(clause)] - SKELETON_BASE_WEIGHT)


@helper
def _charge(state: Marks, clause: int, marks: int, weight: int) -> None:
    """Add to the scores of the cells that a clause with these marks depends on."""
    if marks:
        alone = marks < 2 * _ONE_MARK
        state.scores[u((marks - _ONE_MARK) * alone)] += weight * alone
    else:
        for member in state.clauses.members[members_of(state.clauses, clause)]:
            state.scores[member] += weight


@helper
def _set_violated(state: Marks, clause: int, violated: bool) -> None:
    counters = state.counters
    if violated:
        state.places[u(clause)] = counters[VIOLATED]
        state.violated[u(counters[VIOLATED])] = clause
        counters[VIOLATED] += 1
    else:
        counters[VIOLATED] -= 1
        place, last = state.places[u(clause)], state.violated[u(counters[VIOLATED])]
        state.violated[place], state.places[last] = last, place
