"""All progressions through one cell, listed or not, for 64 gaps at a time."""

from typing import NamedTuple

import numpy as np

from vdw.jit import helper
from vdw.local.board import COLOR, GAP, HIGH, LENGTH, LOW, START, VIOLATED, WORK, Board, u
from vdw.local.clauses import add_member, new_clause, violate
from vdw.local.lanes import LANES, filled, halved, kept_below, least, minus, nonzero, plus, reversed_lanes
from vdw.solver.vector import Vector, bit_count, load, lowest_bit, store


class Lines(NamedTuple):
    """The lines through a cell with 64 gaps from `gap` on, along which a progression takes `steps` steps."""

    cell: int
    color: int
    gap: int
    steps: int


class Run(NamedTuple):
    """For each gap, how many cells in a row on one side have the color; `loose` lets one of them lack it."""

    strict: Vector
    loose: Vector


@helper
def mark(board: Board, cell: int, color: int, state: int) -> None:
    places, steps = board.places[u(color)], board.traits[u(color), LENGTH] - 1
    for stride in range(steps):
        board.planes[places[u(cell), u(stride)]] = state
    for stride in range(steps if board.mirror else 0):
        board.planes[places[u(board.mirror - cell), u(stride)]] = state


@helper
def completions(board: Board, cell: int, color: int) -> int:
    """How many progressions lack only this cell."""
    steps, total = board.traits[u(color), LENGTH] - 1, 0
    for gap in range(1, _widest_gap(board, steps) + 1, LANES):
        left, right = _runs(board, Lines(cell, color, gap, steps))
        store(board.scratch, 0, _filled_windows(left, right, steps))
        for lane in range(LANES):
            total += board.scratch[lane]
    return total


@helper
def update_lines(board: Board, cell: int, color: int, sign: int) -> bool:
    """The cell takes the color if `sign` is 1, or gives it up. False if a violated clause found no room."""
    steps, fits = board.traits[u(color), LENGTH] - 1, True
    for gap in range(1, _widest_gap(board, steps) + 1, LANES):
        lines = Lines(cell, color, gap, steps)
        left, right = _runs(board, lines)
        _charge_side(board, lines, -1, left, right, sign)
        _charge_side(board, lines, 1, right, left, sign)
        violated = nonzero(_filled_windows(left, right, steps)) if sign > 0 else 0
        store(board.scratch, 0, left.strict)
        store(board.scratch, LANES, right.strict)
        while violated:
            lane = lowest_bit(violated)
            violated &= violated - 1
            for before in range(steps - board.scratch[u(LANES + lane)], board.scratch[u(lane)] + 1):
                fits &= _list_violated(board, lines, cell - before * (gap + lane), gap + lane)
    return fits


@helper
def _widest_gap(board: Board, steps: int) -> int:
    low = board.mirror + 1 - board.counters[HIGH] if board.mirror else board.counters[LOW]
    return int(np.uint32(board.counters[HIGH] - low - 1) // np.uint32(steps))


@helper
def _runs(board: Board, lines: Lines) -> tuple[Run, Run]:
    """To the left, and to the right."""
    places, one = board.places[u(lines.color), u(lines.cell)], filled(1)
    # Each lane has two lives. The sum of its lives is the strict run plus the loose one.
    left_lives = right_lives = filled(2)
    left_sum = left_loose = right_sum = right_loose = filled(0)
    for stride in range(lines.steps):
        place = int(places[u(stride)])
        left_lives = minus(left_lives, load(board.planes, place - lines.gap - LANES + 1))
        right_lives = minus(right_lives, load(board.planes, place + lines.gap))
        left_sum, left_loose = plus(left_sum, left_lives), plus(left_loose, least(left_lives, one))
        right_sum, right_loose = plus(right_sum, right_lives), plus(right_loose, least(right_lives, one))
    board.counters[WORK] += 3 * lines.steps + 20
    left = Run(reversed_lanes(minus(left_sum, left_loose)), reversed_lanes(left_loose))
    return _folded(board, lines, left), Run(minus(right_sum, right_loose), right_loose)


@helper
def _folded(board: Board, lines: Lines, left: Run) -> Run:
    """On a line that is its own reflection, the cells beyond the center only repeat those before it.

    So a run that gets to the center goes on, as far as half of a progression. The rest are mirror images.
    """
    if not board.mirror:
        return left
    axis = load(board.axes, (lines.cell - (board.mirror + 1) // 2) * board.axes.shape[1] + lines.gap - 1)
    center, steps = halved(axis), filled(lines.steps)
    beyond = least(halved(plus(axis, steps)), steps)
    return Run(kept_below(left.strict, center, beyond), kept_below(left.loose, center, beyond))


@helper
def _filled_windows(left: Run, right: Run, steps: int) -> Vector:
    return minus(plus(left.strict, right.strict), filled(steps - 1))


@helper
def _charge_side(board: Board, lines: Lines, direction: int, run: Run, opposite: Run, sign: int) -> None:
    """Charge the cell that ends each strict run, once for every progression that lacks it alone."""
    steps, one = filled(lines.steps), filled(1)
    counts = minus(least(plus(opposite.strict, one), minus(steps, run.strict)), minus(steps, run.loose))
    store(board.scratch, 0, counts)
    store(board.scratch, LANES, plus(run.strict, one))
    costs, lanes, weight = board.costs[u(lines.color)], nonzero(counts), sign * board.unlisted
    board.counters[WORK] += bit_count(lanes)
    while lanes:
        lane = lowest_bit(lanes)
        lanes &= lanes - 1
        other = lines.cell + direction * board.scratch[u(LANES + lane)] * (lines.gap + lane)
        costs[u(other if direction > 0 else max(other, board.mirror - other))] += (
            weight * board.scratch[u(lane)]
        )


@helper
def _list_violated(board: Board, lines: Lines, start: int, gap: int) -> bool:
    start = max(start, board.mirror - start - lines.steps * gap)
    for index in range(board.counters[VIOLATED]):
        row = board.clauses[board.violated[u(index)]]
        if (row[START] == start) & (row[GAP] == gap) & (row[COLOR] == lines.color):
            return True
    board.counters[WORK] += board.counters[VIOLATED] + 3 * lines.steps + 20
    clause = new_clause(board, lines.color)
    if clause < 0:
        return False
    board.clauses[u(clause), START], board.clauses[u(clause), GAP] = start, gap
    for term in range(lines.steps + 1):
        add_member(board, clause, max(start + term * gap, board.mirror - start - term * gap))
    violate(board, clause, lines.cell)
    return True
