"""The state of a search in a skeleton, and the steps that keep it up to date.

The longest color is the background, and a cell of any other is a mark. Marks never form a progression. A
clause is a progression of the background's length, and is violated while it holds no mark.
"""

from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from vdw.core.coloring import Cells
from vdw.jit import helper
from vdw.local.skeleton.residues import Skeleton, background
from vdw.local.state import CELL_BITS, Numbers, u
from vdw.local.tuning import SKELETON_BASE_WEIGHT, SKELETON_MAX_HEAVY

LOW, HIGH, BEST_LOW, BEST_HIGH, VIOLATED, HEAVY, MOVES, WORK, GREW_AT, COUNTERS = range(10)
"""The counters. Cells LOW to HIGH - 1 are in play, and so are the clauses within them."""


_MAX_ROWS = 63
_SPARE_ROWS = 8
_ONE_MARK = 1 << 20
_OUT_OF_PLAY = 2 * _ONE_MARK


class Marks(NamedTuple):
    """Cell x lies in row x // q of residue x % q. A clause is gap << CELL_BITS | first cell."""

    counters: Numbers
    background: int
    steps: int
    """The length of the background, less 1."""
    colors: Cells
    best: Cells
    allowed: Numbers
    """For each cell, the bit set of the colors that may mark it."""
    rows: Numbers
    """For each color and residue, the bit set of the rows that it marks."""
    rivals: Numbers
    """For each color and row, the other rows of each progression through it, as bit sets that end with 0."""
    scores: NDArray[np.int32]
    """For each cell, the weight of the clauses through it that hold no mark elsewhere."""
    held: NDArray[np.int32]
    """For each gap and first cell, _ONE_MARK times the marks of that clause, plus the sum of their cells."""
    extra_weights: NDArray[np.int32]
    places: NDArray[np.uint32]
    """For each violated clause, its index in `violated`."""
    violated: NDArray[np.uint32]
    heavy: NDArray[np.uint32]
    random: NDArray[np.uint64]


def room_for(lengths: tuple[int, ...], modulus: int) -> int:
    """Room for the longest coloring that a skeleton allows, and for that to slide."""
    return min(modulus * min(max(lengths) + _SPARE_ROWS, _MAX_ROWS), 2**CELL_BITS)


def new_marks(lengths: tuple[int, ...], skeleton: Skeleton, low: int, random_seed: int) -> Marks:
    """With no cell in play. The cell `low` has the skeleton's residue 0."""
    modulus, longest, steps = skeleton.shape[1], background(lengths), max(lengths) - 1
    cells = room_for(lengths, modulus)
    clauses = (cells // steps + 1, cells)
    counters = np.zeros(COUNTERS, np.int64)
    counters[[LOW, HIGH]] = low
    allowed = (1 << np.arange(len(lengths))) @ skeleton & ~(1 << longest)
    return Marks(
        counters=counters,
        background=longest,
        steps=steps,
        colors=np.full(cells, longest, np.uint8),
        best=np.zeros(cells, np.uint8),
        allowed=allowed[(np.arange(cells) - low) % modulus],
        rows=np.zeros((len(lengths), modulus), np.int64),
        rivals=_rivals(lengths, -(-cells // modulus)),
        scores=np.zeros(cells, np.int32),
        held=np.empty(clauses, np.int32),
        extra_weights=np.zeros(clauses, np.int32),
        places=np.empty(clauses, np.uint32),
        violated=np.empty(clauses[0] * cells, np.uint32),
        heavy=np.empty(clauses[0] * cells + 1, np.uint32),
        random=np.array([random_seed], np.uint64),
    )


@lru_cache(maxsize=8)
def _rivals(lengths: tuple[int, ...], rows: int) -> Numbers:
    rivals = np.zeros((len(lengths), rows, 2 * rows), np.int64)
    for color, length in enumerate(lengths):
        counts = [0] * rows
        for gap in range(1, rows):
            for first in range(rows - (length - 1) * gap):
                members = range(first, first + length * gap, gap)
                for row in members:
                    rivals[color, row, counts[row]] = sum(1 << other for other in members if other != row)
                    counts[row] += 1
    return rivals


@helper
def split_clause(clause: int) -> tuple[int, int]:
    """Its gap and its first cell."""
    return clause >> CELL_BITS, clause & (1 << CELL_BITS) - 1


@helper
def quotient(number: int, divisor: int) -> int:
    """Narrow and unsigned, since that is several times as fast."""
    return int(np.int64(np.uint32(number) // np.uint32(divisor)))


@helper
def recolor(state: Marks, cell: int, color: int) -> None:
    """A mark comes or goes: one of the two colors is the background."""
    sign, modulus = -1 if color == state.background else 1, state.rows.shape[1]
    row = quotient(cell, modulus)
    state.rows[u(color if sign > 0 else int(state.colors[u(cell)])), u(cell - row * modulus)] ^= 1 << row
    state.colors[u(cell)] = color
    own, score = _ONE_MARK + cell, state.scores[u(cell)]
    behind, ahead, work = cell - state.counters[LOW], state.counters[HIGH] - 1 - cell, 0
    for gap in range(1, quotient(behind + ahead, state.steps) + 1):
        marks = state.held[u(gap)]
        first = cell - gap * min(quotient(behind, gap), state.steps)
        last = cell - gap * max(state.steps - quotient(ahead, gap), 0)
        while first <= last:
            others = marks[u(first)] - (own if sign < 0 else 0)
            marks[u(first)] += sign * own
            if others < 2 * _ONE_MARK:
                work += _charge(state, gap, first, others, -sign * _weight(state, gap, first))
                if not others:
                    _set_violated(state, gap, first, sign < 0)
            first += gap
            work += 1
    state.scores[u(cell)] = score  # It does not depend on the cell's own color.
    state.counters[WORK] += work
    state.counters[MOVES] += 1


@helper
def admit(state: Marks, cell: int) -> None:
    """Bring into play a cell next to those that are, and its clauses."""
    counters, steps = state.counters, state.steps
    counters[LOW], counters[HIGH] = min(counters[LOW], cell), max(counters[HIGH], cell + 1)
    for gap in range(1, quotient(counters[HIGH] - 1 - counters[LOW], steps) + 1):
        first, marks = cell if cell == counters[LOW] else cell - steps * gap, 0
        for term in range(steps + 1):
            member = first + term * gap
            marks += (_ONE_MARK + member) * (state.colors[u(member)] != state.background)
        state.held[u(gap), u(first)] = marks
        counters[WORK] += steps + _charge(state, gap, first, marks, _weight(state, gap, first))
        if not marks:
            _set_violated(state, gap, first, True)


@helper
def retire(state: Marks, cell: int) -> None:
    """Take an end cell out of play, and its clauses. They keep their weights."""
    counters, steps = state.counters, state.steps
    if state.colors[u(cell)] != state.background:
        recolor(state, cell, state.background)
    for gap in range(1, quotient(counters[HIGH] - 1 - counters[LOW], steps) + 1):
        first = cell if cell == counters[LOW] else cell - steps * gap
        marks, state.held[u(gap), u(first)] = state.held[u(gap), u(first)], _OUT_OF_PLAY
        counters[WORK] += _charge(state, gap, first, marks, -_weight(state, gap, first))
        if not marks:
            _set_violated(state, gap, first, False)
    counters[LOW], counters[HIGH] = (
        (cell + 1, counters[HIGH]) if cell == counters[LOW] else (counters[LOW], cell)
    )


@helper
def reweigh(state: Marks) -> None:
    """Each violated clause gains 1."""
    counters = state.counters
    for index in range(counters[VIOLATED]):
        clause = int(state.violated[u(index)])
        state.heavy[u(counters[HEAVY])] = clause
        counters[HEAVY] += _add_weight(state, clause, 1) == 1
    if counters[HEAVY] >= SKELETON_MAX_HEAVY:
        kept = 0
        for index in range(counters[HEAVY]):
            state.heavy[u(kept)] = clause = int(state.heavy[u(index)])
            kept += _add_weight(state, clause, -1) > 0
        counters[HEAVY] = kept


@helper
def _add_weight(state: Marks, clause: int, change: int) -> int:
    """Returns by how much it is now above the base."""
    gap, first = split_clause(clause)
    state.extra_weights[u(gap), u(first)] += change
    state.counters[WORK] += _charge(state, gap, first, state.held[u(gap), u(first)], change)
    return int(state.extra_weights[u(gap), u(first)])


@helper
def _weight(state: Marks, gap: int, first: int) -> int:
    return SKELETON_BASE_WEIGHT + int(state.extra_weights[u(gap), u(first)])


@helper
def _charge(state: Marks, gap: int, first: int, marks: int, weight: int) -> int:
    """Add to the scores of the cells that a clause with these marks depends on. Returns the work."""
    if marks:
        alone = marks < 2 * _ONE_MARK
        state.scores[u((marks - _ONE_MARK) * alone)] += weight * alone
        return 6
    for term in range(state.steps + 1):
        state.scores[u(first + term * gap)] += weight
    return 6 + state.steps


@helper
def _set_violated(state: Marks, gap: int, first: int, violated: bool) -> None:
    counters = state.counters
    if violated:
        state.places[u(gap), u(first)] = counters[VIOLATED]
        state.violated[u(counters[VIOLATED])] = gap << CELL_BITS | first
        counters[VIOLATED] += 1
    else:
        counters[VIOLATED] -= 1
        place, last = state.places[u(gap), u(first)], int(state.violated[u(counters[VIOLATED])])
        last_gap, last_first = split_clause(last)
        state.violated[place], state.places[u(last_gap), u(last_first)] = last, place
